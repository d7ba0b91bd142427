//! From characters to statements of tokens, with every name interned.

mod lexer;
mod literal;
mod names;
mod statement;

pub use lexer::{Kind, Lexer, Token};
pub use literal::{Unwritable, number, spectrum_text, string};
pub use names::{NameId, Names};
pub use statement::{Statement, split_commas};
