//! What becomes of top-level text that is to run later: a stand-alone µSource program, or a test.
//!
//! Cells that are known now stay on the real stack, so that defining words can use them. Any word
//! that must wait for run time turns them into literals first. Nothing here runs a word.

mod changes;
mod footprint;
mod influence;
mod interleaving;
mod recorder;
mod recording;
mod snapshot;
mod test_cases;

pub use changes::{Baseline, renew_tokens};
pub use interleaving::{Marks, Rehearsal};
pub use recorder::When;
pub use recording::TopLevel;
pub use test_cases::{CompiledTest, skip_test};
