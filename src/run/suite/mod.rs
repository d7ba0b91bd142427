//! `usrc test`: each test of a program on a machine of its own, several at a time.

mod batch;
mod case;
mod discover;
mod expectation;
mod junit;
mod result;
mod watch;

pub use batch::{Suite, TestOptions};
pub use discover::find_programs;
pub use junit::junit;
pub use result::TestResult;
