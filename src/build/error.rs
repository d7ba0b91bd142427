//! The failure of a build as a whole.

use crate::source::{Diagnostic, Diagnostics, ReadError};

/// Why there is no program.
#[derive(Debug)]
pub enum LoadError {
    /// A file cannot be read or does not belong here.
    Call(String),
    /// The source is at fault.
    Source(Diagnostics),
}

impl From<ReadError> for LoadError {
    fn from(error: ReadError) -> Self {
        Self::Call(error.to_string())
    }
}

impl From<Diagnostic> for LoadError {
    fn from(error: Diagnostic) -> Self {
        let mut diagnostics = Diagnostics::default();
        diagnostics.push(error);
        Self::Source(diagnostics)
    }
}
