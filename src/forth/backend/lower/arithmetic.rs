//! Sums, masks, shifts and products, a byte at a time wherever the bytes are independent.

use super::lowerer::Lowerer;
use crate::forth::backend::byte_op::{Alu, ByteOp, ByteTest, Cell, Shift};
use crate::forth::optimise::graph::Value;
use crate::forth::optimise::{Binary, Fact};

/// The most additions worth putting in line for a product, outside code that runs often.
const COLD_CHAIN: usize = 7;

impl Lowerer<'_> {
    fn alu(&mut self, op: Alu, a: Value, b: Value) -> Value {
        let (left, right) = (self.bits(a), self.bits(b));
        let bits = match (op, self.graph.as_byte(a), self.graph.as_byte(b)) {
            (_, Some(a), Some(b)) => return self.graph.byte(evaluate(op, a, b)),
            (_, Some(_), None) if op != Alu::Subtract => return self.alu(op, b, a),
            (Alu::And, _, Some(mask)) if left & !mask == 0 => return a,
            (Alu::Or, _, Some(mask)) if left & !mask == 0 => return b,
            (Alu::And, ..) => left & right,
            (_, _, Some(0)) => return a,
            (Alu::Or | Alu::Xor, ..) => left | right,
            _ => 0xff,
        };
        let result = self.emit(ByteOp::Alu(op), &[a, b], 1)[0];
        self.limit_bits(result, bits)
    }

    fn shift_byte(&mut self, shift: Shift, byte: Value, count: u8) -> Value {
        let moved = |byte: u8| match shift {
            Shift::Left => byte.checked_shl(count.into()).unwrap_or(0),
            Shift::Right => byte.checked_shr(count.into()).unwrap_or(0),
            Shift::RightSigned => (byte as i8 >> count) as u8,
        };
        if let Some(number) = self.graph.as_byte(byte) {
            return self.graph.byte(moved(number));
        }
        let left = if shift == Shift::Left { count } else { 8 - count };
        let bits = self.bits(byte);
        let op = match count {
            0 => return byte,
            7 if shift == Shift::RightSigned => ByteOp::Flag(ByteTest::Bit(7), true),
            2.. if shift != Shift::RightSigned && bits.rotate_left(left.into()) == moved(bits) => {
                ByteOp::RotateLeft(left)
            }
            _ => ByteOp::Shift(shift, count),
        };
        let result = self.emit(op, &[byte], 1)[0];
        self.limit_bits(result, moved(bits))
    }

    fn shift(&mut self, shift: Shift, [high, low]: Cell, count: u8) -> Cell {
        let zero = self.graph.byte(0);
        match (shift, count) {
            (_, 0) => [high, low],
            (_, 16..) => [zero; 2],
            (Shift::Left, 8..) => [self.shift_byte(shift, low, count - 8), zero],
            (Shift::Right, 8..) => [zero, self.shift_byte(shift, high, count - 8)],
            (Shift::RightSigned, 15) => [self.shift_byte(shift, high, 7); 2],
            (Shift::RightSigned, 8..) => {
                [self.shift_byte(shift, high, 7), self.shift_byte(shift, high, count - 8)]
            }
            (Shift::Left, _) if high == zero && self.bits(low) << count == 0 => {
                [self.shift_byte(Shift::Right, low, 8 - count), zero]
            }
            (Shift::Left, _)
                if (high == zero || low == zero) && self.bits(low) >> (8 - count) == 0 =>
            {
                [high, low].map(|byte| self.shift_byte(shift, byte, count))
            }
            (Shift::Right, _) if high == zero => [zero, self.shift_byte(shift, low, count)],
            _ => self.emit_cell(ByteOp::ShiftCell(shift, count), &[high, low]),
        }
    }

    pub(super) fn sum(&mut self, op: Alu, a: Cell, b: Cell) -> Cell {
        let (left, right) = (self.bits(a[1]), self.bits(b[1]));
        let is_simple = |byte| self.graph.constant(byte).is_some();
        let never_carries = right == 0 || op == Alu::Add && left & right == 0;
        if never_carries && (left == 0 || right == 0 || is_simple(a[0]) || is_simple(b[0])) {
            let low = self.alu(op, a[1], b[1]);
            return [self.alu(op, a[0], b[0]), low];
        }
        self.emit_cell(ByteOp::Sum(op), [a, b].as_flattened())
    }

    pub(super) fn binary(&mut self, op: Binary, left: Value, right: Value, result: Fact) -> Cell {
        let (a, b) = (self.cell(left), self.cell(right));
        let mut bytewise = |op| {
            let low = self.alu(op, a[1], b[1]);
            [if a[0] == a[1] && b[0] == b[1] { low } else { self.alu(op, a[0], b[0]) }, low]
        };
        let shift = match op {
            Binary::And => return bytewise(Alu::And),
            Binary::Or => return bytewise(Alu::Or),
            Binary::Xor => return bytewise(Alu::Xor),
            Binary::Add => return self.sum(Alu::Add, a, b),
            Binary::Subtract => return self.sum(Alu::Subtract, a, b),
            Binary::Multiply => return self.multiply(left, right),
            Binary::ShiftLeft => Shift::Left,
            Binary::ShiftRight => Shift::Right,
            Binary::ShiftRightSigned => Shift::RightSigned,
        };
        match self.source.as_number(right) {
            Some(count) => self.shift(shift, a, count.min(16) as u8),
            None => self.shift_by_variable(op, left, right, result),
        }
    }

    pub(super) fn multiply(&mut self, left: Value, right: Value) -> Cell {
        // A chain starts from the operand itself, so none can make zero.
        if self.source.as_number(right) == Some(0) {
            return self.number(0);
        }
        let (a, b) = (self.cell(left), self.cell(right));
        let chain = self.source.as_number(right).map(shift_and_add_steps);
        let length = |steps: &[(u8, Option<Alu>)]| {
            steps.iter().map(|&(count, op)| step_length(count, op)).sum::<usize>()
        };
        let Some((steps, negates)) =
            chain.filter(|(steps, _)| self.is_hot || length(steps) <= COLD_CHAIN)
        else {
            return self.multiply_by_routine(a, b);
        };
        let mut product = a;
        for (count, op) in steps {
            product = self.shift(Shift::Left, product, count);
            product = op.map_or(product, |op| self.sum(op, product, a));
        }
        let zero = self.number(0);
        if negates { self.sum(Alu::Subtract, zero, product) } else { product }
    }
}

fn evaluate(op: Alu, a: u8, b: u8) -> u8 {
    match op {
        Alu::Add => a.wrapping_add(b),
        Alu::Subtract => a.wrapping_sub(b),
        Alu::And => a & b,
        Alu::Or => a | b,
        Alu::Xor => a ^ b,
    }
}

/// Roughly how many one-byte instructions a step of a product takes.
fn step_length(shift: u8, op: Option<Alu>) -> usize {
    let shifting = if shift < 8 { shift } else { shift - 6 };
    usize::from(shifting) + op.map_or(0, |op| if op == Alu::Add { 1 } else { 2 })
}

/// How to multiply by `factor`, starting from the other operand: shift, then add or subtract that
/// operand, and so on; and whether to negate at the end.
fn shift_and_add_steps(factor: u16) -> (Vec<(u8, Option<Alu>)>, bool) {
    let negates = factor > 0xf000;
    let mut rest = u32::from(if negates { factor.wrapping_neg() } else { factor });
    let mut steps = Vec::new();
    while rest > 1 {
        // A long run of ones is cheaper as a subtraction.
        let op = match rest {
            _ if rest % 2 == 0 => None,
            _ if rest % 16 == 15 => Some(Alu::Subtract),
            _ => Some(Alu::Add),
        };
        rest = if op == Some(Alu::Subtract) { rest + 1 } else { rest & !1 };
        steps.push((rest.trailing_zeros() as u8, op));
        rest >>= rest.trailing_zeros();
    }
    steps.reverse();
    (steps, negates)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_steps_for_every_factor_make_that_factor() {
        for factor in 1..=u16::MAX {
            let (steps, negates) = shift_and_add_steps(factor);
            let product = steps.iter().fold(1i32, |product, &(count, op)| match op {
                None => product << count,
                Some(Alu::Add) => (product << count) + 1,
                Some(_) => (product << count) - 1,
            });
            assert_eq!(if negates { -product } else { product } as u16, factor);
        }
    }
}
