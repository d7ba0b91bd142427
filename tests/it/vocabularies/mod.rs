//! Firth and v-Forth, cross-compiled and resident.

mod blocks;
mod glossary;
mod original;
mod programs;
mod resident;
mod table;
