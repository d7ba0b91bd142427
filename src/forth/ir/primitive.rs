//! The operations that the back end knows. Every other word is Forth source over these.

use super::effect::Effect;

macro_rules! primitives {
    ($($(#[$doc:meta])* $variant:ident $name:literal $inputs:literal $outputs:literal,)*) => {
        /// An operation that means the same in every vocabulary.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Primitive {
            $($(#[$doc])* $variant,)*
        }

        impl Primitive {
            pub fn named(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }

            /// What it always takes and leaves. `?dup`, `pick`, `roll`, `execute`, `sp@` and
            /// `sp!` do more than this says.
            pub fn effect(self) -> Effect {
                match self {
                    $(Self::$variant => Effect::new($inputs, $outputs),)*
                }
            }
        }
    };
}

primitives! {
    Dup "dup" 1 2,
    Drop "drop" 1 0,
    Swap "swap" 2 2,
    Over "over" 2 3,
    Rot "rot" 3 3,
    DupIfNonZero "?dup" 1 1,
    /// `0 pick` is `dup`.
    Pick "pick" 1 1,
    /// `1 roll` is `swap`.
    Roll "roll" 1 0,
    ToReturn ">r" 1 0,
    FromReturn "r>" 0 1,
    ReturnFetch "r@" 0 1,
    ReturnDrop "rdrop" 0 0,
    /// `0 rpick` is `r@`.
    ReturnPick "rpick" 1 1,
    Add "+" 2 1,
    Subtract "-" 2 1,
    Multiply "*" 2 1,
    Negate "negate" 1 1,
    And "and" 2 1,
    Or "or" 2 1,
    Xor "xor" 2 1,
    Invert "invert" 1 1,
    /// A shift of 16 or more gives 0.
    ShiftLeft "lshift" 2 1,
    ShiftRight "rshift" 2 1,
    Double "2*" 1 1,
    Halve "2/" 1 1,
    /// `( n1 n2 -- remainder quotient )`, cut toward zero. Like every division, by zero it gives
    /// a quotient of 0 and the dividend (its low cell) as the remainder.
    Divide "/mod" 2 2,
    /// `( u1 u2 -- remainder quotient )`
    DivideUnsigned "u/mod" 2 2,
    MultiplyWide "m*" 2 2,
    MultiplyWideUnsigned "um*" 2 2,
    /// If the quotient does not fit a cell, both results are unspecified.
    DivideWide "sm/rem" 3 2,
    DivideWideUnsigned "um/mod" 3 2,
    AddWide "d+" 4 2,
    SubtractWide "d-" 4 2,
    Fetch "@" 1 1,
    Store "!" 2 0,
    AddStore "+!" 2 0,
    FetchByte "c@" 1 1,
    StoreByte "c!" 2 0,
    Fill "fill" 3 0,
    /// Copies the lowest byte first.
    CopyUp "cmove" 3 0,
    /// Copies the highest byte first.
    CopyDown "cmove>" 3 0,
    /// `( port -- byte )`
    PortIn "p@" 1 1,
    /// `( byte port -- )`
    PortOut "p!" 2 0,
    /// Calls an address, with the stack in memory.
    Execute "execute" 1 0,
    /// Pushes the address of what was the top cell: IX.
    StackPointerFetch "sp@" 0 1,
    StackPointerStore "sp!" 1 0,
    /// Pushes the address of the return stack's top cell: SP.
    ReturnPointerFetch "rp@" 0 1,
    ReturnPointerStore "rp!" 1 0,
}

/// A test of the second cell against the top one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    Greater,
    /// Unsigned.
    Below,
    Above,
}

impl Comparison {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "=" => Self::Equal,
            "<>" => Self::NotEqual,
            "<" => Self::Less,
            ">" => Self::Greater,
            "u<" => Self::Below,
            "u>" => Self::Above,
            _ => return None,
        })
    }
}

/// The cell that a comparison leaves for true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Truth {
    One,
    AllBits,
}
