//! Turns words into Z80 code.
//!
//! SP is the return stack. IX is the data stack: it points at the low byte of the top cell, and
//! the stack grows down. Every address that is handed out takes the stack so. Generated code
//! leaves IY and HL' alone, keeps nothing below SP, and never changes itself.
//!
//! [`Generator`] is the way in. It makes a unit of each word, by `optimised` or else by `plain`;
//! `gather` collects the units that are needed, and `encode` gives them addresses and bytes.
//!
//! It reads the IR and calls the optimiser. It must not know a vocabulary, the dictionary, a
//! machine's memory map, or whether its code is for build time or for the built program.

mod arrange;
mod byte_op;
mod code;
mod encode;
mod existing;
mod gather;
mod generator;
mod inst;
mod jumps;
mod lower;
mod optimised;
mod options;
mod peephole;
mod plain;
mod runtime;
mod select;
mod signature;
mod unit;

pub use code::{Code, Part};
pub use generator::Generator;
pub use options::{EmptyStack, Optimisation, Options, StackCheck};

pub use super::ir::EntryPoint;
