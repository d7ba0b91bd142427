//! Z80 instructions whose addresses are still symbols. Bytes and times come from `z80::isa`.

use crate::forth::ir::Symbol;
use crate::z80::isa::{self, Encoding, Mnemonic, Shape};

/// An 8-bit register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Reg { B, C, D, E, H, L, A }

impl Reg {
    pub const ALL: [Self; 7] = [Self::B, Self::C, Self::D, Self::E, Self::H, Self::L, Self::A];

    pub const fn pair(self) -> Option<Pair> {
        [Some(Pair::Bc), Some(Pair::De), Some(Pair::Hl), None][self as usize / 2]
    }

    /// The other half of its pair.
    pub fn mate(self) -> Option<Self> {
        Self::ALL.get(self as usize ^ 1).copied()
    }

    /// 0 for the high half of a pair, as A is, and 1 for the low half.
    pub const fn half(self) -> usize {
        self as usize & 1
    }
}

/// A set of registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Regs(u8);

impl Regs {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(0x7f);

    pub fn such_that(holds: impl Fn(Reg) -> bool) -> Self {
        Self(Reg::ALL.into_iter().fold(0, |bits, reg| bits | u8::from(holds(reg)) << reg as u8))
    }

    pub const fn len(self) -> u32 {
        self.0.count_ones()
    }

    pub const fn has(self, reg: Reg) -> bool {
        self.0 & 1 << reg as u8 != 0
    }

    pub fn with(self, other: impl Into<Self>) -> Self {
        Self(self.0 | other.into().0)
    }

    pub fn without(self, other: impl Into<Self>) -> Self {
        Self(self.0 & !other.into().0)
    }

    pub fn meets(self, other: impl Into<Self>) -> bool {
        self.0 & other.into().0 != 0
    }

    pub fn iter(self) -> impl Iterator<Item = Reg> {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let reg = Reg::ALL.get(rest.trailing_zeros() as usize)?;
            rest &= rest - 1;
            Some(*reg)
        })
    }
}

impl From<Reg> for Regs {
    fn from(reg: Reg) -> Self {
        Self(1 << reg as u8)
    }
}

impl From<Pair> for Regs {
    fn from(pair: Pair) -> Self {
        Self(3 << (2 * pair as u8))
    }
}

impl FromIterator<Reg> for Regs {
    fn from_iter<I: IntoIterator<Item = Reg>>(regs: I) -> Self {
        regs.into_iter().fold(Self::NONE, Self::with)
    }
}

/// A register pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Pair { Bc, De, Hl }

impl Pair {
    /// Where the top three cells are passed, from the top down.
    pub const ALL: [Self; 3] = [Self::Hl, Self::De, Self::Bc];

    /// The high register, then the low.
    pub const fn halves(self) -> [Reg; 2] {
        [Reg::ALL[2 * self as usize], Reg::ALL[2 * self as usize + 1]]
    }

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
    pub const fn opposite(self) -> Self {
        use Cond::*;
        [Z, Nz, C, Nc, Pe, Po, M, P][self as usize]
    }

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

    /// The registers that it changes, not counting what a call does.
    pub fn writes(&self) -> Regs {
        use Mnemonic::*;
        let regs = |operand| match operand {
            Operand::Reg(reg) => Regs::from(reg),
            Operand::Pair(pair) => pair.into(),
            Operand::Other(Shape::Af) => Reg::A.into(),
            _ => Regs::NONE,
        };
        match self.0 {
            Cp | Bit | Push | Out | Call | Jp | Ret | Ccf => Regs::NONE,
            Sub | And | Or | Xor | Cpl | Neg | Rla | Rra | Rlca | Rrca => Reg::A.into(),
            Set | Res | Ex => regs(self.1).with(regs(self.2)),
            Ldi | Ldir | Lddr => Regs::ALL.without(Reg::A),
            _ => regs(self.1),
        }
    }

    pub fn keeps_flags(&self) -> bool {
        match self.0 {
            Mnemonic::Inc | Mnemonic::Dec => matches!(self.1, Operand::Pair(_) | Operand::Other(_)),
            Mnemonic::Pop => self.1 != Shape::Af.into(),
            _ => matches!(self.0, Mnemonic::Ld | Mnemonic::Ex | Mnemonic::Push),
        }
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
