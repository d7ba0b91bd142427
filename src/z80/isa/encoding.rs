//! One form of an instruction: its bytes, where its values go, and how long it takes.

use std::fmt;
use std::ops::RangeInclusive;

use super::names::{Mnemonic, Shape};

/// Which processors have an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InstructionSet {
    Documented,
    /// Every Z80 runs it, though Zilog's manual leaves it out.
    Undocumented,
    Next,
}

/// T-states without contention. Shown as `7`, or as `12/7` where the two differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timing {
    /// When a branch is taken or a block instruction repeats.
    pub taken: u8,
    pub not_taken: u8,
}

impl fmt::Display for Timing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.taken == self.not_taken {
            self.taken.fmt(f)
        } else {
            f.pad(&format!("{}/{}", self.taken, self.not_taken))
        }
    }
}

/// How a value is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FieldKind {
    Byte,
    Word,
    /// The Next's `push nn`.
    BigEndianWord,
    /// A jump's distance from the end of its instruction, which is always two bytes long.
    Relative,
    /// The `d` of `(ix+d)`.
    Displacement,
    Bit,
    Restart,
    InterruptMode,
    /// The `0` of `out (c),0`, which is checked but not stored.
    Zero,
}

/// A value that its field cannot hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfRange;

impl FieldKind {
    /// The values that fit. A restart must also be a multiple of 8.
    pub const fn range(self) -> RangeInclusive<i32> {
        match self {
            Self::Byte => -128..=255,
            Self::Word | Self::BigEndianWord => -32768..=65535,
            Self::Relative | Self::Displacement => -128..=127,
            Self::Bit => 0..=7,
            Self::Restart => 0..=0x38,
            Self::InterruptMode => 0..=2,
            Self::Zero => 0..=0,
        }
    }

    /// Stores `value` at the start of `bytes`, which is the field's offset in its instruction.
    #[inline]
    pub fn put(self, bytes: &mut [u8], value: i32) -> Result<(), OutOfRange> {
        if !self.range().contains(&value) || (self == Self::Restart && value % 8 != 0) {
            return Err(OutOfRange);
        }
        match self {
            Self::Byte | Self::Relative | Self::Displacement => bytes[0] = value as u8,
            Self::Word => bytes[..2].copy_from_slice(&(value as u16).to_le_bytes()),
            Self::BigEndianWord => bytes[..2].copy_from_slice(&(value as u16).to_be_bytes()),
            Self::Bit => bytes[0] = bytes[0] & !0x38 | (value as u8) << 3,
            Self::Restart => bytes[0] = bytes[0] & !0x38 | value as u8,
            Self::InterruptMode => bytes[0] = [0x46, 0x56, 0x5e][value as usize],
            Self::Zero => {}
        }
        Ok(())
    }

    pub(super) fn get(self, bytes: &[u8]) -> i32 {
        match self {
            Self::Byte => bytes[0].into(),
            Self::Relative | Self::Displacement => (bytes[0] as i8).into(),
            Self::Word => u16::from_le_bytes([bytes[0], bytes[1]]).into(),
            Self::BigEndianWord => u16::from_be_bytes([bytes[0], bytes[1]]).into(),
            Self::Bit => (bytes[0] >> 3 & 7).into(),
            Self::Restart => (bytes[0] & 0x38).into(),
            Self::InterruptMode => [0, 0, 1, 2][usize::from(bytes[0] >> 3 & 3)],
            Self::Zero => 0,
        }
    }

    /// How many bytes follow the opcode for it.
    pub(super) const fn size(self) -> u8 {
        match self {
            Self::Byte | Self::Relative | Self::Displacement => 1,
            Self::Word | Self::BigEndianWord => 2,
            Self::Bit | Self::Restart | Self::InterruptMode | Self::Zero => 0,
        }
    }
}

/// Where one operand's value goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    /// Which operand, from 0.
    pub operand: u8,
    /// From the instruction's first byte.
    pub offset: u8,
    pub kind: FieldKind,
}

/// One row of the table. It is shown as a form, such as `ld (ix+d),n`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding {
    pub mnemonic: Mnemonic,
    pub set: InstructionSet,
    pub timing: Timing,
    pub(super) shapes: [Shape; 3],
    pub(super) shape_count: u8,
    pub(super) bytes: [u8; 4],
    pub(super) len: u8,
    pub(super) fields: [Field; 2],
    pub(super) field_count: u8,
}

impl Encoding {
    /// The instruction's bytes, with every value zero.
    #[inline]
    pub const fn bytes(&self) -> &[u8] {
        self.bytes.split_at(self.len as usize).0
    }

    /// The values that it takes, in the order of its operands.
    #[inline]
    pub const fn fields(&self) -> &[Field] {
        self.fields.split_at(self.field_count as usize).0
    }

    pub const fn shapes(&self) -> &[Shape] {
        self.shapes.split_at(self.shape_count as usize).0
    }

    pub(super) fn field_of(&self, operand: usize) -> Option<&Field> {
        self.fields().iter().find(|field| usize::from(field.operand) == operand)
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.mnemonic.name())?;
        for (position, &shape) in self.shapes().iter().enumerate() {
            let text = match (shape, self.field_of(position).map(|field| field.kind)) {
                (Shape::AtValue, Some(FieldKind::Word)) => "(nn)",
                (_, Some(FieldKind::Word | FieldKind::BigEndianWord | FieldKind::Relative)) => "nn",
                (_, Some(FieldKind::Bit)) => "0..7",
                (_, Some(FieldKind::InterruptMode)) => "0..2",
                (_, Some(FieldKind::Zero)) => "0",
                _ => shape.name(),
            };
            write!(f, "{}{text}", if position == 0 { ' ' } else { ',' })?;
        }
        Ok(())
    }
}
