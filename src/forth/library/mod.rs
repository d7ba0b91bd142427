//! The words of `stdlib/forth`, each compiled when something first needs it, and the search for a
//! name among the user's words, the library's and other modules'.
//!
//! An item is compiled with a reader and a definition of its own, and no Z80 code runs meanwhile,
//! so that can happen in the middle of anything. The library does not know the outer interpreter.

mod break_key;
mod index;
mod items;
mod phrases;
mod search;
pub mod skim;
mod transfer;
mod words;

pub use index::{Index, ItemId};
pub use phrases::pop_word_number;
pub use search::{find, find_defined, usable_names};
pub use transfer::Transfer;
pub use words::Library;
