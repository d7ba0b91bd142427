//! Where a value goes once it is known. A new use of a value that can wait is a variant here, and
//! an arm in `patch.rs`.

use std::ops::RangeInclusive;

use crate::asm::errors::{Fallible, out_of_range};
use crate::source::Span;
use crate::z80::isa::{FieldKind, Mnemonic};

#[derive(Clone, Copy, Debug)]
pub enum Target {
    /// A field of an instruction, or a byte or word of data.
    Field {
        offset: u32,
        kind: FieldKind,
    },
    /// The distance of a jump whose instruction ends at `from`.
    Jump {
        offset: u32,
        from: u32,
        mnemonic: Mnemonic,
    },
    /// Three or four bytes.
    Long {
        offset: u32,
        len: u8,
    },
    Entry,
    /// It must not be zero. With the number of its message, if it has one.
    Assertion(Option<u32>),
    /// Its names must still exist.
    Nothing,
}

impl Target {
    /// A little-endian number of `len` bytes.
    #[inline]
    pub fn number(offset: u32, len: u8) -> Self {
        match len {
            1 => Self::Field { offset, kind: FieldKind::Byte },
            2 => Self::Field { offset, kind: FieldKind::Word },
            _ => Self::Long { offset, len },
        }
    }

    /// Where its bytes start among those that have been made, if it has any.
    pub(super) fn offset(self) -> Option<u32> {
        match self {
            Self::Field { offset, .. } | Self::Jump { offset, .. } | Self::Long { offset, .. } => {
                Some(offset)
            }
            Self::Entry | Self::Assertion(_) | Self::Nothing => None,
        }
    }
}

#[inline]
pub fn in_range(value: i64, range: RangeInclusive<i64>, what: &str, span: Span) -> Fallible<i64> {
    if range.contains(&value) {
        return Ok(value);
    }
    Err(out_of_range(
        span,
        format!("{what} must be from {} to {}, not {value}", range.start(), range.end()),
    ))
}
