//! Improves words without regard to the Z80.
//!
//! For a program, [`CallGraph`] finds the words that are reached, and [`Summaries`] inlines their
//! calls and works out their effects on the stacks. For one word, [`optimise`] then makes a graph
//! of cells and simplifies it.
//!
//! It reads the IR alone. It must not know instructions, which register holds what, or where code
//! goes. What it needs to know of existing code, it asks the functions that it is given.

mod branches;
mod call_graph;
mod cell_op;
mod counters;
mod fact;
mod flatten;
mod fold;
pub mod graph;
mod hoist;
mod induction;
mod inlining;
mod origins;
mod passes;
mod ranges;
mod stack_use;
mod summary;
mod translate;

pub use call_graph::CallGraph;
pub use cell_op::{Binary, CellGraph, CellOp, Constant, Sign, Test, Width};
pub use fact::{Fact, ResultFacts};
pub use flatten::Flat;
pub use inlining::Inlining;
pub use passes::{Optimised, optimise};
pub use stack_use::Surroundings;
pub use summary::{Summaries, Summary};
pub use translate::{Subject, cells_in_memory};
