//! Replaces divisions and double-cell products with cheaper work, where the facts allow.

use super::simplifier::Simplifier;
use crate::forth::optimise::cell_op::Binary::*;
use crate::forth::optimise::cell_op::{CellOp, Sign, Test};
use crate::forth::optimise::graph::Value;

/// The remainder and the quotient, or the low cell and the high cell.
type Results = Option<[Value; 2]>;

impl Simplifier<'_> {
    fn pair(&mut self, op: CellOp, args: &[Value]) -> Results {
        let results = self.make(op, args, 2);
        Some([results[0], results[1]])
    }

    fn is_negative(&mut self, value: Value) -> Value {
        let zero = self.number(0);
        self.flag(Test::Less, true, value, zero)
    }

    /// `n` if `value` is 2 to the power `n`, and positive as `sign` sees it.
    fn exponent(&self, value: Value, sign: Sign) -> Option<u16> {
        let number = self.as_number(value).filter(|number| number.is_power_of_two())?;
        (sign == Sign::Unsigned || number < 0x8000).then_some(number.trailing_zeros() as u16)
    }

    pub(super) fn divide(&mut self, sign: Sign, a: Value, b: Value) -> Results {
        let (dividend, divisor) = (self.fact(a), self.fact(b));
        if divisor.max == 0 || sign == Sign::Unsigned && dividend.max < divisor.min {
            return Some([a, self.number(0)]);
        }
        if sign == Sign::Signed && dividend.is_natural() && divisor.is_natural() {
            return self.pair(CellOp::Divide(Sign::Unsigned), &[a, b]);
        }
        let number = self.as_number(b)?;
        match (sign, self.exponent(b, sign)) {
            (Sign::Unsigned, Some(n)) => {
                Some([self.by(And, a, number - 1), self.by(ShiftRight, a, n)])
            }
            (Sign::Signed, Some(n)) if !self.favours_size() => {
                let is_negative = self.is_negative(a);
                let bias = self.by(And, is_negative, number - 1);
                let biased = self.binary(Add, a, bias);
                let low_bits = self.by(And, biased, number - 1);
                Some([self.binary(Subtract, low_bits, bias), self.by(ShiftRightSigned, biased, n)])
            }
            (Sign::Unsigned, None) if !self.favours_size() => {
                let (factor, shift) = reciprocal(dividend.max, number)?;
                let scaled = self.by(Multiply, a, factor);
                let quotient = self.by(ShiftRight, scaled, shift);
                let whole = self.by(Multiply, quotient, number);
                let remainder = self.binary(Subtract, a, whole);
                // The mask changes nothing, but it tells later passes the range.
                Some([self.by(And, remainder, u16::MAX >> (number - 1).leading_zeros()), quotient])
            }
            _ => None,
        }
    }

    pub(super) fn multiply_wide(&mut self, sign: Sign, a: Value, b: Value) -> Results {
        let (left, right) = (self.fact(a), self.fact(b));
        if left.exact().is_some() {
            return self.pair(CellOp::MultiplyWide(sign), &[b, a]);
        }
        if sign == Sign::Signed && left.is_natural() && right.is_natural() {
            return self.pair(CellOp::MultiplyWide(Sign::Unsigned), &[a, b]);
        }
        if sign == Sign::Unsigned && left.max.checked_mul(right.max).is_some() {
            return Some([self.binary(Multiply, a, b), self.number(0)]);
        }
        let n = self.exponent(b, sign)?;
        let down = if sign == Sign::Signed { ShiftRightSigned } else { ShiftRight };
        Some([self.by(ShiftLeft, a, n), self.by(down, a, 16 - n)])
    }

    pub(super) fn divide_wide(&mut self, sign: Sign, low: Value, high: Value, b: Value) -> Results {
        let extends_sign = match self.flag_source(high) {
            Some((Test::Less, true, args)) => args[0] == low && self.as_number(args[1]) == Some(0),
            _ => false,
        };
        match sign {
            Sign::Signed if extends_sign => return self.pair(CellOp::Divide(sign), &[low, b]),
            Sign::Signed if self.fact(high).is_natural() && self.fact(b).is_natural() => {
                return self.pair(CellOp::DivideWide(Sign::Unsigned), &[low, high, b]);
            }
            Sign::Unsigned if self.fact(high).max == 0 => {
                return self.pair(CellOp::Divide(sign), &[low, b]);
            }
            _ => {}
        }
        let n = self.exponent(b, sign).filter(|_| !self.favours_size())?;
        let (zero, mask) = (self.number(0), (1 << n) - 1);
        let is_negative = if sign == Sign::Signed { self.is_negative(high) } else { zero };
        let bias = self.by(And, is_negative, mask);
        let [low, high] = if bias == zero {
            [low, high]
        } else {
            self.pair(CellOp::AddWide, &[low, high, bias, zero])?
        };
        let (bottom, top) = (self.by(ShiftRight, low, n), self.by(ShiftLeft, high, 16 - n));
        let low_bits = self.by(And, low, mask);
        Some([self.binary(Subtract, low_bits, bias), self.binary(Or, top, bottom)])
    }
}

/// A factor and a shift that divide every number up to `max` by `divisor` within 16 bits.
fn reciprocal(max: u16, divisor: u16) -> Option<(u16, u16)> {
    let (max, divisor) = (u32::from(max), u32::from(divisor));
    (8..16).find_map(|shift| {
        let factor = (1u32 << shift).div_ceil(divisor);
        // Rounding the factor up must not add as much as one part in `divisor`.
        let error = factor * divisor - (1 << shift);
        (max * factor <= 0xffff && error * max < 1 << shift).then_some((factor as u16, shift))
    })
}

#[cfg(test)]
mod tests {
    use super::reciprocal;

    #[test]
    fn a_reciprocal_gives_every_quotient_in_its_range() {
        let mut found = 0;
        for (max, divisor) in
            [9, 99, 255, 700].into_iter().flat_map(|max| (3..=max).map(move |d| (max, d)))
        {
            let Some((factor, shift)) = reciprocal(max, divisor) else { continue };
            found += 1;
            assert!((0..=max).all(|n| (n * factor) >> shift == n / divisor), "{max} / {divisor}");
        }
        assert!(found > 200);
    }
}
