//! What sets one Forth apart from another, and the words that only the host can do, all as data.
//!
//! Nothing here has state, and nothing here knows how text is read or code is made.

pub mod builtin;
mod header;
mod numbers;
mod outer_returns;
mod rules;
mod throw;

pub use builtin::Builtin;
pub use header::{CodeField, Header, HeaderFormat, decode_name};
pub use numbers::{Number, NumberSyntax};
pub use outer_returns::OuterReturn;
pub use rules::{Rules, Vocabulary};
pub use throw::Throw;
