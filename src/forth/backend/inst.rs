//! Z80 instructions whose addresses are still symbols. Bytes and times come from `z80::isa`.

use crate::forth::ir::Symbol;
use crate::z80::isa::{self, Encoding, Mnemonic, Shape};

/// An 8-bit register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Reg { B, C, D, E, H, L, A }

/// A register pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Pair { Bc, De, Hl }

impl Pair {
    /// Where the top three cells are passed, from the top down.
    pub const ALL: [Self; 3] = [Self::Hl, Self::De, Self::Bc];

    pub const fn name(self) -> &'static str {
        self.shape().name()
    }

    const fn shape(self) -> Shape {
        [Shape::Bc, Shape::De, Shape::Hl][self as usize]
    }
}

/// A state of the flags that a jump can test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Cond { Nz, Z, Nc, C, Po, Pe, P, M }

impl Cond {
    pub const fn suits_relative_jump(self) -> bool {
        matches!(self, Self::Nz | Self::Z | Self::Nc | Self::C)
    }
}

/// Which part of an address an operand is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Half {
    Whole,
    Low,
    High,
}

/// A number in an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Imm {
    Number(u16),
    /// An address plus an offset.
    Symbol(Symbol, u16, Half),
}

impl From<Symbol> for Imm {
    fn from(symbol: Symbol) -> Self {
        Self::Symbol(symbol, 0, Half::Whole)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    None,
    Reg(Reg),
    Pair(Pair),
    At(Pair),
    Imm(Imm),
    AtImm(Imm),
    /// `(ix+d)`
    Indexed(i8),
    Cond(Cond),
    /// Any other operand without a value.
    Other(Shape),
}

macro_rules! operand_from {
    ($($type:ty => $make:expr,)*) => {
        $(impl From<$type> for Operand {
            fn from(value: $type) -> Self {
                $make(value)
            }
        })*
    };
}

operand_from! {
    Reg => Operand::Reg,
    Pair => Operand::Pair,
    Cond => Operand::Cond,
    Shape => Operand::Other,
    Imm => Operand::Imm,
    u16 => |number| Operand::Imm(Imm::Number(number)),
    Symbol => |symbol| Operand::Imm(Imm::from(symbol)),
}

impl Operand {
    fn shape(self) -> Option<Shape> {
        use Shape::*;
        Some(match self {
            Self::None => return None,
            Self::Reg(reg) => [B, C, D, E, H, L, A][reg as usize],
            Self::Pair(pair) => pair.shape(),
            Self::At(pair) => [AtBc, AtDe, AtHl][pair as usize],
            Self::Imm(_) => Value,
            Self::AtImm(_) => AtValue,
            Self::Indexed(_) => AtIxOffset,
            Self::Cond(cond) => [Nz, Z, Nc, C, Po, Pe, P, M][cond as usize],
            Self::Other(shape) => shape,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Inst(pub Mnemonic, pub Operand, pub Operand);

/// Makes an [`Inst`] from a mnemonic and whatever converts to operands.
macro_rules! inst {
    ($mnemonic:expr) => {
        inst!($mnemonic, $crate::forth::backend::inst::Operand::None)
    };
    ($mnemonic:expr, $first:expr) => {
        inst!($mnemonic, $first, $crate::forth::backend::inst::Operand::None)
    };
    ($mnemonic:expr, $first:expr, $second:expr) => {
        $crate::forth::backend::inst::Inst($mnemonic, $first.into(), $second.into())
    };
}
pub(super) use inst;

impl Inst {
    pub fn encoding(&self) -> Encoding {
        let encoding = match (self.1.shape(), self.2.shape()) {
            (Some(first), Some(second)) => isa::encode(self.0, &[first, second]),
            (Some(first), None) => isa::encode(self.0, &[first]),
            (None, _) => isa::encode(self.0, &[]),
        };
        encoding.unwrap_or_else(|| unreachable!("the Z80 has no {self:?}"))
    }

    pub fn symbol(&self) -> Option<Symbol> {
        [self.1, self.2].into_iter().find_map(|operand| match operand {
            Operand::Imm(Imm::Symbol(symbol, ..)) | Operand::AtImm(Imm::Symbol(symbol, ..)) => {
                Some(symbol)
            }
            _ => None,
        })
    }
}
