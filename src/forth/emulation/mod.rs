//! Runs words at build time: sets Forth up in a machine, gives a word code when it is first run,
//! and runs that until it needs the host.
//!
//! It says which trap was met, and leaves the builtin to its caller. It does not know what text is
//! being read or what definition is open, nor what will be shipped.

mod build_driver;
mod code_area;
mod code_store;
mod describe;
mod runner;
mod start;

pub use build_driver::BuildDriver;
pub use code_area::CodeArea;
pub use code_store::{CodeStore, DATA_WORD_CODE, checked_code};
pub use describe::describe;
pub use runner::{Event, Runner};
pub use start::{Beginning, add_first_variables, start_at};
