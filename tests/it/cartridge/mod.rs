//! BASIC listings and tapes with assembly and Forth in them, run and built.

mod building;
mod fixtures;
mod listings;
mod streams;
mod tapes;
