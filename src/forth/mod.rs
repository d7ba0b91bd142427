//! The Forth compiler, for every vocabulary.
//!
//! The outer interpreter is Rust, and every word runs as Z80 code on an emulated machine. It turns
//! definitions into [`ir`], which the [`backend`] compiles twice: piecemeal, for words that run at
//! build time, and as a whole for the built program. A vocabulary is a table of rules and a layer
//! of `stdlib/forth`, whose words are compiled only when something uses them.

mod assembly;
pub mod backend;
mod build;
mod builtins;
mod cells;
mod code_area;
mod define;
mod dictionary;
mod errors;
mod execute;
mod fault;
#[cfg(test)]
mod fuzz;
mod header;
mod input;
mod interpret;
pub mod ir;
mod layout;
mod lazy;
mod library;
mod links;
mod listing;
mod lookup;
mod number;
mod optimise;
mod options;
mod reach;
mod record;
mod resident;
mod ship;
mod start;
mod survey;
mod system;
mod testing;
mod text;
mod vocabulary;
mod workspace;

pub use backend::Optimisation;
pub use build::{compile, compile_blocks, run};
pub use listing::listing;
pub use options::{BLOCK_FILE, Compilation, Host, Interruption, Options};
pub use system::Forth;
pub use vocabulary::Vocabulary;
