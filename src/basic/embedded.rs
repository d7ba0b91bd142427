//! The assembly and Forth that REM lines hold.

use crate::source::Span;

/// What a REM can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// `REM !`
    Assembly,
    /// `REM #`
    Forth,
}

impl Language {
    pub(super) fn marked_by(remark: impl AsRef<[u8]>) -> Option<Self> {
        match remark.as_ref().first()? {
            b'!' => Some(Self::Assembly),
            b'#' => Some(Self::Forth),
            _ => None,
        }
    }
}

/// Source text in a REM.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Embedded {
    pub language: Language,
    /// To the end of the line: for assembly from the `!`, for Forth from after the `#`.
    pub text: Span,
}
