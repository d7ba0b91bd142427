//! Reads source text: the nested inputs, the word that was read last, names, comments and strings.
//!
//! It does not know what any word means, and never touches the machine.

mod input;
mod inputs;
mod text;

pub use input::{Input, Lexeme};
pub use inputs::Reader;
