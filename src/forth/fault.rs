//! The ways in which interpreting can be cut short.

use crate::machine::Stop;
use crate::source::Diagnostic;

/// A `THROW` code, as Forth 2012's table 9.1 has them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Throw(pub i16);

impl Throw {
    pub const ABORT: Self = Self(-1);
    pub const ABORT_WITH_TEXT: Self = Self(-2);
    pub const OVERFLOW: Self = Self(-3);
    pub const UNDERFLOW: Self = Self(-4);
    pub const RETURN_OVERFLOW: Self = Self(-5);
    pub const FULL: Self = Self(-8);
    pub const BAD_ADDRESS: Self = Self(-9);
    pub const OUT_OF_RANGE: Self = Self(-11);
    pub const UNDEFINED: Self = Self(-13);
    pub const COMPILE_ONLY: Self = Self(-14);
    pub const NO_NAME: Self = Self(-16);
    pub const TOO_LONG: Self = Self(-18);
    pub const UNSUPPORTED: Self = Self(-21);
    pub const STRUCTURE: Self = Self(-22);
    pub const NOT_CREATED: Self = Self(-31);
    pub const WRONG_NAME: Self = Self(-32);
    pub const NO_FILE: Self = Self(-38);
    /// A BASIC variable is missing.
    pub const TRANSFER: Self = Self(-256);
    /// A `DEFER` has run before it was given an action.
    pub const UNSET: Self = Self(-257);

    /// What the codes that the library throws mean.
    pub fn meaning(self) -> Option<&'static str> {
        Some(match self {
            Self::ABORT => "aborted",
            Self::UNDERFLOW => "stack underflow",
            Self::FULL => "the dictionary is full",
            Self::UNSET => "a deferred word has not been given an action",
            _ => return None,
        })
    }
}

/// Why the interpreter cannot go on to the next word.
#[derive(Clone, Debug)]
pub(super) enum Fault {
    /// An error that `CATCH` can catch.
    Error(Throw, Diagnostic),
    /// An error that nothing can catch, such as a limit.
    Fatal(Diagnostic),
    Stopped(Stop, Diagnostic),
    /// The program has left Forth, or errors already noted leave nothing more to do.
    Quit,
}

impl Fault {
    /// Adds to the diagnostic, if there is one.
    pub fn map(self, change: impl FnOnce(Diagnostic) -> Diagnostic) -> Self {
        match self {
            Self::Error(code, diagnostic) => Self::Error(code, change(diagnostic)),
            Self::Fatal(diagnostic) => Self::Fatal(change(diagnostic)),
            Self::Stopped(stop, diagnostic) => Self::Stopped(stop, change(diagnostic)),
            Self::Quit => Self::Quit,
        }
    }

    pub fn with_help(self, help: impl Into<String>) -> Self {
        self.map(|diagnostic| diagnostic.with_help(help))
    }
}

impl From<Diagnostic> for Fault {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Fatal(diagnostic)
    }
}

pub(super) type Outcome<T = ()> = Result<T, Fault>;
