//! What each builtin does: a file for each family, which is lent only the parts that it needs.
//!
//! The interpreter calls a builtin directly, and Z80 code by a trap. No builtin runs a word: it
//! gives a [`Sequel`], and the interpreter does that.

pub mod compiling;
pub mod defining;
mod destination;
pub mod importing;
pub mod laid;
pub mod locating;
pub mod parsing;
mod prompting;
pub mod quoting;
pub mod reporting;
pub mod revising;
pub mod searching;
mod see;
mod sequel;
pub mod sourcing;
pub mod transferring;

pub use destination::Destination;
pub use prompting::{Prompt, ReadLine};
pub use sequel::Sequel;
