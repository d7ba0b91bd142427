//! What a test comes to.

use crate::source::Diagnostic;

/// How one test went.
#[derive(Clone, Debug)]
pub struct TestResult {
    pub file: String,
    pub line: u32,
    pub name: String,
    pub failure: Option<Diagnostic>,
    /// What it printed.
    pub output: String,
    pub tstates: u64,
}
