//! What the outer interpreter hands to the optimiser and the back end: words, as lists of
//! stack-machine steps.
//!
//! Cells are 16 bits. A [`WordId`] is an index into the slice of [`Word`]s that goes with it.
//!
//! This is plain data. It knows no vocabulary, no dictionary, and nothing of the stages that read it.

mod effect;
mod id;
mod primitive;
mod step;
mod symbol;
mod word;

pub use effect::Effect;
pub use id::{Label, WordId};
pub use primitive::{Comparison, Primitive, Truth};
pub use step::{LoopRule, Op, Step};
pub(super) use symbol::{Convention, Pool, Symbol};
pub use word::{Body, EntryPoint, Passing, Word};
