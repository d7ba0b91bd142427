//! The outer interpreter: it reads a word of the user's text, and runs it, compiles it or records
//! it for later.
//!
//! `interpreter` holds the parts of the compiler, and lends each of the `builtins` those that it
//! needs. It does not know what will be shipped, or where.

mod builtins;
mod errors;
mod interpreter;
mod returns;
mod top_level;
mod unread;

pub use builtins::locating::read_stack_top;
pub use interpreter::{Forth, Interpreted};
pub use top_level::{CompiledTest, Marks, renew_tokens, skip_test};
