//! How a command fails, which decides its exit status.

use crate::source::{Diagnostic, ReadError};

/// Why a command did not succeed.
#[derive(Debug)]
pub enum Failure {
    /// The program is at fault, and the user has been told how.
    Program,
    /// The call is at fault, as this says.
    Usage(Diagnostic),
}

impl Failure {
    pub fn usage(message: impl Into<String>) -> Self {
        Self::Usage(Diagnostic::error(message))
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        Self::usage(error.to_string())
    }
}
