//! The ways in which interpreting can be cut short.
//!
//! A part that cannot go on gives a [`Fault`], which says only what that part knows. The outer
//! interpreter knows what was being read and run, and makes a [`Failure`] of it.

use super::vocabulary::Throw;
use crate::machine::Stop;
use crate::source::{Diagnostic, Span};

pub type Outcome<T = ()> = Result<T, Fault>;

/// An error that `CATCH` can catch. Unless it is given a place, it is at the word being read.
#[derive(Clone, Debug)]
pub struct Exception {
    pub code: Throw,
    pub diagnostic: Diagnostic,
}

impl Exception {
    pub fn new(code: Throw, message: impl Into<String>) -> Self {
        Self { code, diagnostic: Diagnostic::error(message) }
    }

    pub fn too_large(number: &str) -> Self {
        let bits = if number.contains('.') { 32 } else { 16 };
        Self::new(Throw::OUT_OF_RANGE, format!("{number} does not fit in {bits} bits"))
    }

    pub fn unforgettable(name: &str) -> Self {
        Self::new(Throw::NO_NAME, format!("`{name}` is the system's, and cannot be forgotten"))
    }

    pub fn no_address() -> Self {
        Self::new(Throw::UNSUPPORTED, "in a built program, only your own words have addresses")
    }

    pub fn at(self, span: impl Into<Option<Span>>) -> Self {
        Self { diagnostic: self.diagnostic.at(span), ..self }
    }

    pub fn with_related(self, span: Option<Span>, label: impl Into<String>) -> Self {
        Self { diagnostic: self.diagnostic.with_related(span, label), ..self }
    }

    pub fn with_note(self, note: impl Into<String>) -> Self {
        Self { diagnostic: self.diagnostic.with_note(note), ..self }
    }

    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { diagnostic: self.diagnostic.with_help(help), ..self }
    }
}

/// What went wrong, as the part that found it knows it.
#[derive(Clone, Debug)]
pub enum Fault {
    Exception(Exception),
    /// A limit of the compiler's, which no `CATCH` can lift.
    PastLimit(String),
    /// The data stack has run out, at this step of a definition if that is known.
    Underflow(Option<Span>),
    Undefined(String, Option<Span>),
    /// The word being read needs this many bytes of workspace to run in.
    NoWorkspace(usize),
    /// The machine has stopped for a reason of its own.
    Stopped(Stop),
    Explained(Failure),
}

impl Fault {
    pub const QUIT: Self = Self::Explained(Failure::Quit);

    /// Places a fault that was met in other text than the outer interpreter is reading.
    pub fn or_at(self, span: Option<Span>) -> Self {
        match self {
            _ if span.is_none() => self,
            Self::Exception(error) if error.diagnostic.span.is_none() => error.at(span).into(),
            Self::PastLimit(message) => Diagnostic::error(message).at(span).into(),
            placed => placed,
        }
    }
}

/// Why the interpreter cannot go on to the next word, as the user is to be told.
#[derive(Clone, Debug)]
pub enum Failure {
    Exception(Throw, Diagnostic),
    /// An error that nothing can catch.
    Fatal(Diagnostic),
    Stopped(Stop, Diagnostic),
    /// The program has left Forth, or errors already noted leave nothing more to do.
    Quit,
}

impl Failure {
    /// Adds to the diagnostic, if there is one.
    pub fn map(self, change: impl FnOnce(Diagnostic) -> Diagnostic) -> Self {
        match self {
            Self::Exception(code, diagnostic) => Self::Exception(code, change(diagnostic)),
            Self::Fatal(diagnostic) => Self::Fatal(change(diagnostic)),
            Self::Stopped(stop, diagnostic) => Self::Stopped(stop, change(diagnostic)),
            Self::Quit => Self::Quit,
        }
    }
}

impl From<Exception> for Fault {
    fn from(exception: Exception) -> Self {
        Self::Exception(exception)
    }
}

impl From<Failure> for Fault {
    fn from(failure: Failure) -> Self {
        Self::Explained(failure)
    }
}

impl From<Diagnostic> for Fault {
    fn from(diagnostic: Diagnostic) -> Self {
        Failure::Fatal(diagnostic).into()
    }
}
