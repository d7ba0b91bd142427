//! The operations on bytes that a graph is lowered to. Each is a few Z80 instructions.
//!
//! A cell is two values, the high byte first, so that either can be a constant or unused.

use std::rc::Rc;

use super::inst::{Half, Imm, Inst, Reg, Regs};
use crate::forth::optimise::graph::{Graph, Loops, Operation, Value};

pub type ByteGraph = Graph<ByteOp>;

/// A high byte and a low byte.
pub type Cell = [Value; 2];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alu {
    Add,
    Subtract,
    And,
    Or,
    Xor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shift {
    Left,
    Right,
    RightSigned,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ByteTest {
    /// This bit of a byte is set.
    Bit(u8),
    /// The block's last node, which shifts a cell by one, has shifted out a set bit.
    Carry,
    Equal,
    Below,
    EqualCells,
    BelowCells,
    /// Signed, with the sign of the second cell if that is known.
    LessCells {
        is_negative: Option<bool>,
    },
}

/// Code that takes and leaves bytes in fixed registers: a call, or an instruction such as LDIR.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fixed {
    pub code: Inst,
    pub inputs: Vec<Reg>,
    pub outputs: Vec<Reg>,
    pub clobbers: Regs,
    pub is_pure: bool,
    /// Whether it may run this word again, which would overwrite its spilled cells.
    pub reenters: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ByteOp {
    Alu(Alu),
    /// The second operand is the byte at an address.
    AluMemory(Alu),
    RotateLeft(u8),
    Shift(Shift, u8),
    /// FFh if the test has this outcome, else 0.
    Flag(ByteTest, bool),
    /// Adds or subtracts cells. A fifth argument and a third result are carries, as 0 or FFh.
    Sum(Alu),
    ShiftCell(Shift, u8),
    /// Loads a byte or a cell, this far from the address.
    Load {
        offset: i8,
        is_fixed: bool,
    },
    /// The address comes first, and then a byte or a cell.
    Store {
        offset: i8,
    },
    Push,
    Pop,
    Fixed(Rc<Fixed>),
}

impl Operation for ByteOp {
    type Constant = Imm;
    type Test = ByteTest;

    fn is_pure(&self) -> bool {
        match self {
            Self::Load { is_fixed, .. } => *is_fixed,
            Self::Fixed(fixed) => fixed.is_pure,
            Self::AluMemory(_) | Self::Store { .. } | Self::Push | Self::Pop => false,
            _ => true,
        }
    }

    fn is_removable(&self) -> bool {
        self.is_pure() || matches!(self, Self::Load { .. } | Self::AluMemory(_))
    }
}

/// A word that is ready for registers.
pub struct Lowered {
    pub graph: ByteGraph,
    /// Each has a preheader.
    pub loops: Loops,
    /// Where the entry block's parameters arrive, and where returned values go.
    pub inputs: Vec<Reg>,
    pub outputs: Vec<Reg>,
    /// For a byte of a cell: the other byte, and 0 if this is the high one.
    pub mates: Vec<Option<(Value, usize)>>,
}

impl ByteGraph {
    pub fn byte(&mut self, byte: u8) -> Value {
        self.intern(Imm::Number(byte.into()))
    }

    pub fn as_byte(&self, value: Value) -> Option<u8> {
        match self.constant(value)? {
            Imm::Number(number) => Some(number as u8),
            Imm::Symbol(..) => None,
        }
    }

    /// The cell as one operand, if it is constant.
    pub fn as_word(&self, [high, low]: Cell) -> Option<Imm> {
        match (self.constant(high)?, self.constant(low)?) {
            (Imm::Number(high), Imm::Number(low)) => Some(Imm::Number(high << 8 | low)),
            (Imm::Symbol(symbol, offset, Half::High), low)
                if low == Imm::Symbol(symbol, offset, Half::Low) =>
            {
                Some(Imm::Symbol(symbol, offset, Half::Whole))
            }
            _ => None,
        }
    }
}
