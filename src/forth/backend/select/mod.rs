//! Chooses instructions and registers together, by searching for the cheapest code.
//!
//! The Z80's registers are too unlike each other to be assigned after the instructions are
//! chosen. So each node has several ways of being done, each way first moves its operands into
//! place, and a beam search keeps the best few sequences. Values that do not fit are pushed, or
//! if that would bury one that is needed sooner, stored in the word's own slots of RAM.
//!
//! It sees one word's bytes. It must not know the cells that they came from, other words, the
//! order of the blocks in memory, or any address.

mod costs;
mod search;
mod ways;

pub use costs::{Effort, Weights};
pub use search::{Selection, select};
