//! The ways of writing one node, test or move as instructions, and what each costs.
//!
//! A [`Draft`] is one attempt. It reads a [`Scene`], and changes only its own code and [`State`].
//! It must not know the other attempts, or the blocks and loops around it.

mod access;
mod arithmetic;
mod conditions;
mod draft;
mod moves;
mod nodes;
mod operands;
mod scene;
mod state;

pub use conditions::{Shortcuts, test_ways};
pub use draft::{Draft, Progress, SELDOM};
pub use nodes::{OPENINGS, node_ways};
pub use operands::Request;
pub use scene::{DEAD, Scene};
pub use state::{EMPTY, State, satisfies};
