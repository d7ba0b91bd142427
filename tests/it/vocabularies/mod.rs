//! Firth and v-Forth, cross-compiled and resident.

mod blocks;
mod glossary;
mod idioms;
#[cfg(feature = "checkout-tests")]
mod original;
#[cfg(feature = "checkout-tests")]
mod original_screens;
mod programs;
mod resident;
mod table;
mod threaded;
