//! The algebra of sums, products, shifts and masks. Constants end up on the right and outermost.

use super::simplifier::Simplifier;
use crate::forth::optimise::cell_op::Binary::{self, *};
use crate::forth::optimise::cell_op::{CellOp, Constant};
use crate::forth::optimise::graph::Value;

impl Simplifier<'_> {
    pub(super) fn binary(&mut self, op: Binary, a: Value, b: Value) -> Value {
        let simpler = match (self.as_number(a), self.as_number(b)) {
            (Some(a), Some(b)) => Some(self.number(op.evaluate(a, b))),
            (Some(_), None) if op.commutes() => Some(self.binary(op, b, a)),
            (_, Some(number)) => self.by_number(op, a, number),
            _ => self.by_value(op, a, b),
        };
        simpler.unwrap_or_else(|| self.add_node(CellOp::Binary(op), &[a, b], 1)[0])
    }

    pub(super) fn by(&mut self, op: Binary, value: Value, number: u16) -> Value {
        let number = self.number(number);
        self.binary(op, value, number)
    }

    fn negate(&mut self, value: Value) -> Value {
        let zero = self.number(0);
        self.binary(Subtract, zero, value)
    }

    fn by_number(&mut self, op: Binary, a: Value, n: u16) -> Option<Value> {
        let fact = self.fact(a);
        Some(match (op, n) {
            (Multiply | And, 0) | (ShiftLeft | ShiftRight, 16..) => self.number(0),
            (_, 0) | (Multiply, 1) => a,
            (Subtract, _) => self.by(Add, a, n.wrapping_neg()),
            (Multiply, u16::MAX) => self.negate(a),
            (Multiply, _) if n.is_power_of_two() => {
                self.by(ShiftLeft, a, n.trailing_zeros() as u16)
            }
            (And, _) if fact.bits & !n == 0 => a,
            (Or, _) if fact.bits & !n == 0 => self.number(n),
            (ShiftRightSigned, _) if fact.is_natural() => self.by(ShiftRight, a, n),
            (ShiftRightSigned, 16..) => self.by(op, a, 15),
            (Add, _) if let Some(Constant::Address(symbol, offset)) = self.as_constant(a) => {
                self.constant(Constant::Address(symbol, offset.wrapping_add(n)))
            }
            (Xor, u16::MAX) if let Some((test, outcome, args)) = self.flag_source(a) => {
                self.flag(test, !outcome, args[0], args[1])
            }
            _ => return self.combine_numbers(op, a, n),
        })
    }

    /// For `a op n` where `a` was itself made with a number.
    fn combine_numbers(&mut self, op: Binary, a: Value, n: u16) -> Option<Value> {
        let (inner, x, y) = self.source(a).filter(|_| self.is_used_once(a))?;
        if let (Add, Subtract, Some(first)) = (op, inner, self.as_number(x)) {
            let sum = self.number(first.wrapping_add(n));
            return Some(self.binary(Subtract, sum, y));
        }
        let m = self.as_number(y)?;
        Some(match (inner, op) {
            _ if inner == op && op.commutes() => self.by(op, x, op.evaluate(m, n)),
            _ if inner == op => self.by(op, x, m + n),
            (Multiply, ShiftLeft) => self.by(Multiply, x, m << n),
            (ShiftLeft, Multiply) => self.by(Multiply, x, n << m),
            (ShiftRight, ShiftLeft) if m == n => self.by(And, x, u16::MAX << n),
            (Add, Multiply | ShiftLeft) if !self.fact(a).is_byte() || self.fact(x).is_byte() => {
                let scaled = self.by(op, x, n);
                self.by(Add, scaled, op.evaluate(m, n))
            }
            (ShiftRight, And) if u32::from(n) << m <= 0xff && !self.fact(x).is_byte() => {
                let low_byte = self.by(And, x, 0xff);
                let shifted = self.by(ShiftRight, low_byte, m);
                self.by(And, shifted, n)
            }
            (And, Xor) if m == n && self.fact(x).is_flag => {
                let opposite = self.by(Xor, x, u16::MAX);
                self.by(And, opposite, n)
            }
            _ => return None,
        })
    }

    fn by_value(&mut self, op: Binary, a: Value, b: Value) -> Option<Value> {
        let offset_of = |value| self.with_number(value, Add).filter(|_| self.is_used_once(value));
        let (left_offset, right_offset) = (offset_of(a), offset_of(b));
        Some(match (op, self.source(a), self.source(b)) {
            (And | Or, ..) if a == b => a,
            (Subtract | Xor, ..) if a == b => self.number(0),
            (Add, ..) if a == b => self.by(ShiftLeft, a, 1),
            (ShiftLeft | ShiftRight, ..) if self.as_number(a) == Some(0) => a,
            (Subtract, ..) if self.as_number(a) == Some(0) && self.fact(b).is_flag => {
                self.by(And, b, 1)
            }
            (Subtract, Some((Add, x, y)), _) if x == b => y,
            (Subtract, Some((Add, x, y)), _) if y == b => x,
            (Add, Some((Subtract, x, y)), _) if y == b => x,
            (Add, _, Some((Subtract, x, y))) if self.as_number(x) == Some(0) => {
                self.binary(Subtract, a, y)
            }
            (Add | Subtract, ..) if let Some((x, n)) = left_offset => {
                let rest = self.binary(op, x, b);
                self.by(Add, rest, n)
            }
            (Add | Subtract, ..) if let Some((y, n)) = right_offset => {
                let rest = self.binary(op, a, y);
                self.by(op, rest, n)
            }
            (And | Or | Xor, Some((And, x, mask)), Some((And, y, same))) if mask == same => {
                let both = self.binary(op, x, y);
                self.binary(And, both, mask)
            }
            _ => return None,
        })
    }
}
