//! Tests, and the checks that they make while the program runs. None of it costs any bytes.

use super::memory::{Location, Segment};
use super::source_map::ExpansionId;
use crate::source::Span;

/// A test: it is called at `entry` on a fresh machine, and is over when it reaches `end`.
#[derive(Clone, Debug, PartialEq)]
pub struct TestCase {
    pub name: String,
    /// From its first line to its last.
    pub span: Span,
    pub entry: Location,
    /// The address of a byte that belongs to this test alone.
    pub end: Location,
    /// Bytes stored before it starts: Forth's variables as they stood at its line.
    pub setup: Vec<Segment>,
}

/// Something to do just before the instruction at `at` runs. Those at one place keep their order.
#[derive(Clone, Debug, PartialEq)]
pub struct Check {
    pub at: Location,
    pub action: CheckAction,
    pub span: Span,
    pub expansion: Option<ExpansionId>,
    /// The index of the test that it stands in. One outside any test applies to them all.
    pub test: Option<usize>,
    /// The names of the labels that follow it at the same address. A jump to one goes past it.
    pub labels_after: Vec<Span>,
}

/// What a [`Check`] does.
#[derive(Clone, Debug, PartialEq)]
pub enum CheckAction {
    /// Fails the test unless the value is true.
    Expect(Probe),
    /// Starts a key script, written as for `--keys`.
    Press(String),
    /// Holds the program where it is for this many frames, while interrupts are served.
    Wait(u32),
}

/// A value read from the running machine. Labels and constants are already numbers.
#[derive(Clone, Debug, PartialEq)]
pub enum Probe {
    Number(i64),
    Text(Vec<u8>),
    Register(Register),
    /// 1 if set, else 0.
    Flag(Flag),
    /// The byte at an address.
    Byte(Box<Probe>),
    /// The little-endian word at an address.
    Word(Box<Probe>),
    /// A range of memory, as text.
    Bytes {
        start: Box<Probe>,
        len: Box<Probe>,
    },
    /// A Forth stack: the cells from just below `base` down to `top`.
    Cells {
        base: Box<Probe>,
        top: Box<Probe>,
    },
    /// Bytes given one by one, as text.
    List(Vec<Probe>),
    /// All that has been printed so far.
    Output,
    /// T-states since the test began.
    TStates,
    Unary(UnaryOp, Box<Probe>),
    Binary(BinaryOp, Box<Probe>, Box<Probe>),
}

/// A register that a [`Probe`] can read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Register {
    A, F, B, C, D, E, H, L, I, R, Ixh, Ixl, Iyh, Iyl,
    Af, Bc, De, Hl, Ix, Iy, Sp, Pc, AfAlt, BcAlt, DeAlt, HlAlt,
}

/// A bit of F.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flag {
    Carry = 0x01,
    Subtract = 0x02,
    ParityOverflow = 0x04,
    HalfCarry = 0x10,
    Zero = 0x40,
    Sign = 0x80,
}

/// An operator of one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Negate,
    Not,
    Complement,
}

/// An operator of two operands. Comparisons, `And` and `Or` give 1 or 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum BinaryOp {
    Add, Subtract, Multiply, Divide, Remainder, ShiftLeft, ShiftRight, BitAnd, BitOr, BitXor,
    Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual, And, Or,
    /// Whether the left text holds the right.
    Contains,
}
