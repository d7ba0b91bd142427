//! The codes by which Forth tells its errors apart.

/// A `THROW` code, as Forth 2012's table 9.1 has them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Throw(pub i16);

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
    pub const PROTECTED: Self = Self(-15);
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
