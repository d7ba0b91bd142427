//! The errors that the interpreter has met and gone on from.

use crate::forth::vocabulary::Throw;
use crate::source::{Diagnostic, Diagnostics};

/// Errors that are still to be reported, or may be.
#[derive(Clone, Debug, Default)]
pub struct Errors {
    /// Whether to go on after an undefined word in a definition, to find more.
    finds_all: bool,
    noted: Diagnostics,
    /// The error that `CATCH` was last given, in case it is thrown on.
    caught: Option<(Throw, Diagnostic)>,
}

impl Errors {
    pub fn finding_all() -> Self {
        Self { finds_all: true, ..Self::default() }
    }

    pub fn finds_all(&self) -> bool {
        self.finds_all
    }

    pub fn note(&mut self, error: Diagnostic) {
        self.noted.push(error);
    }

    pub fn noted(&self) -> &Diagnostics {
        &self.noted
    }

    pub fn take_noted(&mut self) -> Diagnostics {
        std::mem::take(&mut self.noted)
    }

    pub fn note_caught(&mut self, code: Throw, error: Diagnostic) {
        self.caught = Some((code, error));
    }

    /// The error that was last caught, if it had this code.
    pub fn take_caught(&mut self, code: Throw) -> Option<Diagnostic> {
        self.caught.take().filter(|(caught, _)| *caught == code).map(|(_, error)| error)
    }
}
