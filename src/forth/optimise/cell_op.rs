//! The operations on cells that a word's graph is made of.

use smallvec::{SmallVec, smallvec};

use super::graph::{Graph, Operation, Value};
use crate::forth::ir::{Primitive, Symbol};

pub type CellGraph = Graph<CellOp>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    Number(u16),
    /// An address plus an offset.
    Address(Symbol, u16),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    /// Copies the sign bit. The count is always a constant.
    ShiftRightSigned,
}

/// A test of two cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    Equal,
    Less,
    /// Unsigned.
    Below,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Signed,
    Unsigned,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Width {
    Byte = 1,
    Cell = 2,
}

/// Arguments and results are in the order of the stack, deepest first, as for the primitives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CellOp {
    Binary(Binary),
    /// All bits set if the test has this outcome, else 0.
    Flag(Test, bool),
    Divide(Sign),
    MultiplyWide(Sign),
    DivideWide(Sign),
    AddWide,
    SubtractWide,
    Load(Width),
    /// Loads a cell that nothing changes while the word runs.
    LoadFixed,
    Store(Width),
    Fill,
    CopyUp,
    CopyDown,
    PortIn,
    PortOut,
    /// To and from the stack in memory.
    Push,
    Pop,
    /// Up to three cells go each way, in registers.
    Call(Symbol),
    /// Calls its argument.
    Execute,
    /// Runs a primitive on the stack in memory.
    OnStack(Primitive),
}

impl Operation for CellOp {
    type Constant = Constant;
    type Test = Test;

    fn is_pure(&self) -> bool {
        use CellOp::*;
        matches!(self, Binary(_) | Flag(..) | Divide(_) | MultiplyWide(_) | DivideWide(_))
            || matches!(self, AddWide | SubtractWide | LoadFixed)
    }

    fn is_removable(&self) -> bool {
        self.is_pure() || matches!(self, Self::Load(_))
    }
}

impl CellGraph {
    pub fn number(&mut self, number: u16) -> Value {
        self.intern(Constant::Number(number))
    }

    pub fn as_number(&self, value: Value) -> Option<u16> {
        match self.constant(value)? {
            Constant::Number(number) => Some(number),
            Constant::Address(..) => None,
        }
    }
}

impl Binary {
    pub fn commutes(self) -> bool {
        matches!(self, Self::Add | Self::Multiply | Self::And | Self::Or | Self::Xor)
    }

    pub fn evaluate(self, a: u16, b: u16) -> u16 {
        match self {
            Self::Add => a.wrapping_add(b),
            Self::Subtract => a.wrapping_sub(b),
            Self::Multiply => a.wrapping_mul(b),
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::ShiftLeft => a.checked_shl(b.into()).unwrap_or(0),
            Self::ShiftRight => a.checked_shr(b.into()).unwrap_or(0),
            Self::ShiftRightSigned => (a as i16 >> b.min(15)) as u16,
        }
    }
}

impl Sign {
    fn cell(self, cell: u16) -> i64 {
        if self == Self::Signed { (cell as i16).into() } else { cell.into() }
    }

    fn double(self, low: u16, high: u16) -> i64 {
        self.cell(high) << 16 | i64::from(low)
    }
}

impl CellOp {
    /// The results for constant arguments, if they are fixed.
    pub fn evaluate(self, args: &[u16]) -> Option<SmallVec<[u16; 2]>> {
        let split = |double: i64| smallvec![double as u16, (double >> 16) as u16];
        let divide = |dividend: i64, divisor: i64| match dividend.checked_div(divisor) {
            Some(quotient) => smallvec![(dividend % divisor) as u16, quotient as u16],
            None => smallvec![dividend as u16, 0],
        };
        let double = |low, high| Sign::Unsigned.double(low, high);
        Some(match (self, args) {
            (Self::Binary(op), &[a, b]) => smallvec![op.evaluate(a, b)],
            (Self::Divide(sign), &[a, b]) => divide(sign.cell(a), sign.cell(b)),
            (Self::MultiplyWide(sign), &[a, b]) => split(sign.cell(a) * sign.cell(b)),
            (Self::DivideWide(sign), &[low, high, b]) => {
                let (dividend, divisor) = (sign.double(low, high), sign.cell(b));
                // What an overflow gives is the run-time routine's business.
                (dividend.abs() >> 16 < divisor.abs()).then(|| divide(dividend, divisor))?
            }
            (Self::AddWide, &[a, b, c, d]) => split(double(a, b) + double(c, d)),
            (Self::SubtractWide, &[a, b, c, d]) => split(double(a, b) - double(c, d)),
            _ => return None,
        })
    }
}
