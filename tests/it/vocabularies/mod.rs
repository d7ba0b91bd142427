//! Firth and v-Forth, cross-compiled and resident.

mod blocks;
mod glossary;
#[cfg(feature = "checkout-tests")]
mod original;
mod programs;
mod resident;
mod table;
