//! What is known of a cell before the program runs: its range, and which bits are zero.

use smallvec::{SmallVec, smallvec};

use super::cell_op::{Binary, CellOp, Constant, Sign, Test, Width};
use crate::forth::ir::Symbol;

const LARGEST_SIGNED: u16 = i16::MAX as u16;

/// Knowledge of one cell, taken as unsigned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fact {
    pub min: u16,
    pub max: u16,
    /// The bits that may be set.
    pub bits: u16,
    /// Whether its bits are all alike.
    pub is_flag: bool,
}

pub type ResultFacts = SmallVec<[Fact; 3]>;

/// What is known of the results of a call.
pub type CallFacts<'a> = &'a dyn Fn(Symbol) -> ResultFacts;

impl Fact {
    pub const ANY: Self = Self { min: 0, max: u16::MAX, bits: u16::MAX, is_flag: false };
    const BYTE: Self = Self { min: 0, max: 0xff, bits: 0xff, is_flag: false };
    const FLAG: Self = Self { is_flag: true, ..Self::ANY };

    pub fn of(constant: Constant) -> Self {
        match constant {
            Constant::Number(n) => Self { min: n, max: n, bits: n, is_flag: n == 0 || n == !0 },
            Constant::Address(..) => Self::ANY,
        }
    }

    pub fn new(min: u16, max: u16, bits: u16) -> Self {
        let bits = bits & u16::MAX.checked_shr(max.leading_zeros()).unwrap_or(0);
        let max = max.min(bits);
        Self { min: min.min(max), max, bits, is_flag: false }
    }

    /// For bounds that may have wrapped: they hold if both did so alike.
    fn between(min: i64, max: i64, low_zeros: u32) -> Self {
        let bits = u16::MAX.checked_shl(low_zeros).unwrap_or(0);
        if min >> 16 == max >> 16 {
            Self::new(min as u16, max as u16, bits)
        } else {
            Self::new(0, !0, bits)
        }
    }

    pub fn exact(self) -> Option<u16> {
        (self.min == self.max).then_some(self.min)
    }

    pub fn is_byte(self) -> bool {
        self.max <= 0xff
    }

    pub fn is_natural(self) -> bool {
        self.max <= LARGEST_SIGNED
    }

    pub fn or(self, other: Self) -> Self {
        Self {
            min: self.min.min(other.min),
            max: self.max.max(other.max),
            bits: self.bits | other.bits,
            is_flag: self.is_flag && other.is_flag,
        }
    }

    /// This fact, for a cell that is known to have given `outcome` in a test against `number`.
    pub fn given(self, test: Test, number: u16, outcome: bool) -> Self {
        let (min, max) = match (test, outcome) {
            (Test::Equal, false) if number == self.min && !self.is_flag => {
                (number.saturating_add(1), !0)
            }
            (Test::Below, true) => (0, number.saturating_sub(1)),
            (Test::Below, false) => (number, !0),
            (Test::Less, false) if number <= LARGEST_SIGNED => (number, LARGEST_SIGNED),
            (Test::Less, true) if number == 0 => (LARGEST_SIGNED + 1, !0),
            _ => return self,
        };
        Self { is_flag: self.is_flag, ..Self::new(min.max(self.min), max.min(self.max), self.bits) }
    }

    /// One of a few coarse facts that covers this one, so that a loop's facts soon settle.
    pub(super) fn widened(self) -> Self {
        match self {
            Self { is_flag: true, .. } => Self::FLAG,
            _ if self.is_byte() => Self::BYTE,
            _ if self.is_natural() => Self::new(0, LARGEST_SIGNED, !0),
            _ => Self::ANY,
        }
    }

    pub fn binary(op: Binary, a: Self, b: Self) -> Self {
        let [a_min, a_max, b_min, b_max] = [a.min, a.max, b.min, b.max].map(i64::from);
        let (a_zeros, b_zeros) = (a.bits.trailing_zeros(), b.bits.trailing_zeros());
        let bitwise = |fact| Self { is_flag: a.is_flag && b.is_flag, ..fact };
        match (op, b.exact()) {
            (Binary::Add, _) if a.bits & b.bits == 0 => {
                Self::new(a.min + b.min, a.max + b.max, a.bits | b.bits)
            }
            (Binary::Add, _) => Self::between(a_min + b_min, a_max + b_max, a_zeros.min(b_zeros)),
            (Binary::Subtract, _) => {
                Self::between(a_min - b_max, a_max - b_min, a_zeros.min(b_zeros))
            }
            (Binary::Multiply, _) => Self::between(a_min * b_min, a_max * b_max, a_zeros + b_zeros),
            (Binary::And, _) => bitwise(Self::new(0, a.max.min(b.max), a.bits & b.bits)),
            (Binary::Or, _) => bitwise(Self::new(a.min.max(b.min), !0, a.bits | b.bits)),
            (Binary::Xor, _) => bitwise(Self::new(0, !0, a.bits | b.bits)),
            (Binary::ShiftLeft, Some(count @ 0..16)) => {
                let range = Self::between(a_min << count, a_max << count, 0);
                Self::new(range.min, range.max, a.bits << count)
            }
            (Binary::ShiftLeft, _) if b.max < 16 => Self::between(0, a_max << b.max, a_zeros),
            (Binary::ShiftRight, Some(count @ 0..16)) => {
                Self::new(a.min >> count, a.max >> count, a.bits >> count)
            }
            (Binary::ShiftRight, _) => Self::new(0, a.max, !0),
            (Binary::ShiftRightSigned, _) if a.is_natural() => {
                Self::binary(Binary::ShiftRight, a, b)
            }
            _ => Self::ANY,
        }
    }

    /// The outcome of a test, if the facts decide it.
    pub fn decide(test: Test, a: Self, b: Self) -> Option<bool> {
        let signed = |fact: Self| match (fact.min ^ 0x8000, fact.max ^ 0x8000) {
            (min, max) if min <= max => Self { min, max, ..Self::ANY },
            _ => Self::ANY,
        };
        let lacks = |a: Self, b: Self| b.exact().is_some_and(|number| number & !a.bits != 0);
        match test {
            Test::Equal if a.max < b.min || b.max < a.min || lacks(a, b) => Some(false),
            Test::Equal => (a.exact()? == b.exact()?).then_some(true),
            Test::Below if a.max < b.min => Some(true),
            Test::Below => (a.min >= b.max).then_some(false),
            Test::Less => Self::decide(Test::Below, signed(a), signed(b)),
        }
    }
}

/// Facts for the first few results of `op`; nothing is known of the rest.
pub fn results(op: CellOp, args: &[Fact], calls: CallFacts<'_>) -> ResultFacts {
    match (op, args) {
        (CellOp::Binary(op), &[a, b]) => smallvec![Fact::binary(op, a, b)],
        (CellOp::Flag(..), _) => smallvec![Fact::FLAG],
        (CellOp::Load(Width::Byte) | CellOp::PortIn, _) => smallvec![Fact::BYTE],
        (CellOp::Divide(sign), &[a, b])
            if sign == Sign::Unsigned || a.is_natural() && b.is_natural() =>
        {
            let remainder = if b.min == 0 { a.max } else { a.max.min(b.max - 1) };
            smallvec![Fact::new(0, remainder, !0), Fact::new(0, a.max / b.min.max(1), !0)]
        }
        (CellOp::MultiplyWide(Sign::Unsigned), &[a, b]) => {
            let high = (u32::from(a.max) * u32::from(b.max)) >> 16;
            smallvec![Fact::ANY, Fact::new(0, high as u16, !0)]
        }
        (CellOp::Call(symbol), _) => calls(symbol),
        _ => smallvec![],
    }
}
