//! A control-flow graph of values that are each assigned once. The optimiser uses it for cells
//! and the back end for bytes; the passes here serve both.
//!
//! Blocks take parameters from the edges that reach them. A constant is a value without a
//! definition. After [`Graph::tidy`], block 0 is the entry and only the edges that close a loop
//! lead to an earlier block or the same one.
//!
//! It must not know what a node does, beyond what [`Operation`] tells it.

mod block;
mod flow_graph;
mod loops;
mod motion;
mod tidy;

pub use block::{Block, Edge, Exit, Node, Operation, Site, Value, Values};
pub use flow_graph::Graph;
pub use loops::{Loop, Loops};
