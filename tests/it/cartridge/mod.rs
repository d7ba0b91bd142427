//! BASIC listings and tapes with assembly and Forth in them, run and built.

mod break_key;
mod building;
mod fixtures;
mod listings;
mod modules;
mod programs;
mod random;
mod streams;
mod tapes;
