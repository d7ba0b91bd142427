//! The Forth compiler, for every vocabulary.
//!
//! The outer interpreter is Rust, and every word runs as Z80 code on an emulated machine. It turns
//! definitions into [`ir`], which the [`backend`] compiles twice: piecemeal, for words that run at
//! build time, and as a whole for the built program. A vocabulary is a table of rules and a layer
//! of `stdlib/forth`, whose words are compiled only when something uses them.
//!
//! `docs/architecture.md` gives the order of the stages. Each opens with what it must not know.

mod backend;
mod compile;
mod definition;
mod dictionary;
mod emulation;
mod fault;
#[cfg(test)]
mod fuzz;
mod ir;
mod library;
mod memory;
mod optimise;
mod options;
mod outer;
mod reader;
mod ship;
mod standalone;
mod vocabulary;

pub use backend::Optimisation;
pub use compile::{compile, compile_blocks, run};
pub use library::skim::has_test;
pub use options::{BLOCK_FILE, BasicUse, Compilation, Host, Interruption, Options};
pub use outer::Forth;
pub use ship::listing;
pub use standalone::{Block, Blocks};
pub use vocabulary::Vocabulary;
