//! Says what a built file holds, as a description or as assembly source.

mod contents;
mod describe;
mod disassemble;
mod labels;
mod sweep;
mod tape;
mod words;

pub use contents::Contents;
pub use disassemble::disassemble;
