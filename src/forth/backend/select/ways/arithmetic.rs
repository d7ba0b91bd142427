//! The ways of doing arithmetic. Each takes a `way` and gives `None` if that does not apply.

use super::draft::Draft;
use super::operands::Request;
use super::state::SHIFTED_OUT;
use crate::forth::backend::byte_op::{Alu, Cell, Shift};
use crate::forth::backend::inst::Pair::{Bc, De, Hl};
use crate::forth::backend::inst::Reg::A;
use crate::forth::backend::inst::{Imm, Inst, Operand, Pair, Reg, Regs, inst};
use crate::forth::optimise::graph::Value;
use crate::z80::isa::Mnemonic::*;

pub const ALU_WAYS: usize = 3;
pub const SHIFT_WAYS: usize = 2;
pub const SUM_WAYS: usize = 13;
pub const CELL_SHIFT_WAYS: usize = 6;

/// The most that INC or DEC is repeated in place of an addition.
const MOST_STEPS: i16 = 5;

pub fn alu_inst(op: Alu, operand: Operand) -> Inst {
    match op {
        Alu::Add => inst!(Add, A, operand),
        Alu::Subtract => inst!(Sub, operand),
        Alu::And => inst!(And, operand),
        Alu::Or => inst!(Or, operand),
        Alu::Xor => inst!(Xor, operand),
    }
}

impl Draft<'_> {
    /// The register in which to turn `value` into `result`.
    fn workplace(&self, value: Value, result: Value) -> Option<Reg> {
        let own = self.state.reg_of(value).filter(|_| !self.scene.is_live(value));
        own.or_else(|| self.choose(result, Regs::ALL, &self.state.regs))
    }

    pub(super) fn alu(
        &mut self,
        op: Alu,
        [a, b]: [Value; 2],
        result: Value,
        way: usize,
    ) -> Option<()> {
        let graph = self.scene.graph();
        let (a, b) = match way {
            0 => (a, b),
            1 if op != Alu::Subtract => (b, a),
            1 => {
                return (graph.as_byte(a) == Some(0))
                    .then(|| self.on_a(b, result, &[inst!(Neg)]))?;
            }
            _ => return self.in_place(op, a, graph.as_byte(b)?, result),
        };
        if (op, graph.as_byte(b)) == (Alu::Xor, Some(0xff)) {
            return self.on_a(a, result, &[inst!(Cpl)]);
        }
        self.place(&Request::clobbering(A).reg(A, a).loose(b, Regs::NONE))?;
        self.emit(alu_inst(op, self.operand(b)?));
        (self.state[A], self.state.flags) = (result, result);
        Some(())
    }

    fn on_a(&mut self, value: Value, result: Value, code: &[Inst]) -> Option<()> {
        self.place(&Request::clobbering(A).reg(A, value))?;
        self.repeat(1, code);
        self.state[A] = result;
        Some(())
    }

    fn in_place(&mut self, op: Alu, value: Value, number: u8, result: Value) -> Option<()> {
        let reg = self.workplace(value, result)?;
        let (count, inst) = match (op, number) {
            (Alu::Add, 1..=3) => (number, inst!(Inc, reg)),
            (Alu::Add, 253..) => (number.wrapping_neg(), inst!(Dec, reg)),
            (Alu::Or, _) if number.count_ones() == 1 => {
                (1, inst!(Set, number.trailing_zeros() as u16, reg))
            }
            (Alu::And, _) if number.count_zeros() == 1 => {
                (1, inst!(Res, number.trailing_ones() as u16, reg))
            }
            _ => return None,
        };
        self.place(&Request::clobbering(reg).reg(reg, value))?;
        self.repeat(count, &[inst]);
        self.state[reg] = result;
        if op == Alu::Add {
            self.state.flags = result;
        }
        Some(())
    }

    fn rotate_a(&mut self, left: u8) {
        match left {
            0..=4 => self.repeat(left, &[inst!(Rlca)]),
            _ => self.repeat(8 - left, &[inst!(Rrca)]),
        }
    }

    pub(super) fn rotate(&mut self, left: u8, value: Value, result: Value) -> Option<()> {
        self.place(&Request::clobbering(A).reg(A, value))?;
        self.rotate_a(left);
        self.state[A] = result;
        Some(())
    }

    pub(super) fn shift(
        &mut self,
        shift: Shift,
        count: u8,
        value: Value,
        result: Value,
        way: usize,
    ) -> Option<()> {
        let reg = if way == 0 { A } else { self.workplace(value, result)? };
        self.place(&Request::clobbering(reg).reg(reg, value))?;
        match (shift, way) {
            (Shift::Left, 0) if count <= 4 => self.repeat(count, &[inst!(Add, A, A)]),
            (Shift::Left, 0) => {
                self.rotate_a(count);
                self.emit(inst!(And, u16::from(0xffu8 << count)));
            }
            (Shift::Right, 0) => {
                self.rotate_a(8 - count);
                self.emit(inst!(And, 0xff >> count));
            }
            (Shift::Left, _) => self.repeat(count, &[inst!(Sla, reg)]),
            (Shift::Right, _) => self.repeat(count, &[inst!(Srl, reg)]),
            (Shift::RightSigned, _) => self.repeat(count, &[inst!(Sra, reg)]),
        }
        (self.state[reg], self.state.flags) = (result, result);
        Some(())
    }

    pub(super) fn sum(
        &mut self,
        op: Alu,
        args: &[Value],
        results: &[Value],
        way: usize,
    ) -> Option<()> {
        let (mut a, mut b) = ([args[0], args[1]], [args[2], args[3]]);
        let result = [results[0], results[1]];
        let (carry_in, carry_out) = (args.get(4).copied(), results.get(2).copied());
        if way >= 10 {
            return (op == Alu::Add && carry_in.or(carry_out).is_none())
                .then(|| self.step_cell(Pair::ALL[way - 10], a, b, result))?;
        }
        if way % 2 == 1 {
            (a, b) = (op == Alu::Add).then_some((b, a))?;
        }
        match way / 2 {
            0 => self.sum_in_hl(op, [a, b], De, result, [carry_in, carry_out]),
            1 => self.sum_in_hl(op, [a, b], Bc, result, [carry_in, carry_out]),
            _ if carry_in.or(carry_out).is_some() => None,
            // The order matters little here.
            _ if way % 2 == 1 && self.state[A] != a[1] && !self.scene.is_constant(a[1]) => None,
            pair => self.sum_through_a(op, a, b, Pair::ALL[pair - 2], result),
        }
    }

    fn step_cell(&mut self, pair: Pair, a: Cell, b: Cell, result: Cell) -> Option<()> {
        let Imm::Number(amount) = self.scene.graph().as_word(b)? else { return None };
        let amount =
            Some(amount as i16).filter(|amount| (-MOST_STEPS..=MOST_STEPS).contains(amount))?;
        self.place(&Request::clobbering(pair).pair(pair, a))?;
        self.step(pair, amount as i8);
        self.state.set_pair(pair, result);
        Some(())
    }

    fn sum_in_hl(
        &mut self,
        op: Alu,
        [a, b]: [Cell; 2],
        other: Pair,
        result: Cell,
        carries: [Option<Value>; 2],
    ) -> Option<()> {
        let uses_a = carries.iter().any(Option::is_some);
        let request = Request::clobbering(if uses_a { Regs::from(Hl).with(A) } else { Hl.into() });
        let request = carries[0].iter().fold(request, |request, &carry| request.reg(A, carry));
        self.place(&request.pair(Hl, a).pair(other, b).taking(if op == Alu::Add {
            8
        } else {
            16
        }))?;
        match (carries[0], op) {
            (Some(_), Alu::Add) => self.repeat(1, &[inst!(Rra), inst!(Adc, Hl, other)]),
            (Some(_), _) => self.repeat(1, &[inst!(Rra), inst!(Sbc, Hl, other)]),
            (None, Alu::Add) => self.emit(inst!(Add, Hl, other)),
            (None, _) => self.subtract_from_hl(other),
        }
        self.state.set_pair(Hl, result);
        if let Some(carry) = carries[1] {
            self.emit(inst!(Sbc, A, A));
            self.state[A] = carry;
        }
        Some(())
    }

    pub(super) fn subtract_from_hl(&mut self, pair: Pair) {
        self.clear_carry();
        self.emit(inst!(Sbc, Hl, pair));
    }

    /// Readies two cells to be worked through A, low bytes first. The high bytes outlast `low`.
    pub(super) fn place_chain(&mut self, a: Cell, b: Cell, low: Reg) -> Option<()> {
        let clobbers = Regs::from(A).with(low);
        let request = Request::clobbering(clobbers)
            .reg(A, a[1])
            .loose(b[1], Regs::NONE)
            .loose(b[0], clobbers)
            .taking(if low == A { 4 } else { 16 });
        let is_stored = self.state.slot_of(a[0]).is_some() && self.state.reg_of(a[0]).is_none();
        self.place(&if is_stored { request } else { request.loose(a[0], clobbers) })
    }

    fn sum_through_a(&mut self, op: Alu, a: Cell, b: Cell, pair: Pair, result: Cell) -> Option<()> {
        let low = pair.halves()[1];
        self.place_chain(a, b, low)?;
        self.emit(alu_inst(op, self.operand(b[1])?));
        self.state[A] = result[1];
        self.copy(low, A);
        let is_zero = |byte| self.scene.graph().as_byte(byte) == Some(0);
        match (op, is_zero(a[0]), is_zero(b[0])) {
            // A still holds the low byte, which is taken off again.
            (Alu::Add, true, _) => {
                self.repeat(1, &[inst!(Adc, A, self.operand(b[0])?), inst!(Sub, low)])
            }
            (Alu::Add, _, true) if let Some(high) = self.operand(a[0]) => {
                self.repeat(1, &[inst!(Adc, A, high), inst!(Sub, low)]);
            }
            (_, true, true) => self.emit(inst!(Sbc, A, A)),
            (_, true, _) => self.repeat(1, &[inst!(Sbc, A, A), inst!(Sub, self.operand(b[0])?)]),
            _ => {
                self.load_a(a[0])?;
                self.emit(inst!(if op == Alu::Add { Adc } else { Sbc }, A, self.operand(b[0])?));
            }
        }
        (self.state[A], self.state.flags) = (result[0], result[0]);
        Some(())
    }

    pub(super) fn shift_cell(
        &mut self,
        shift: Shift,
        count: u8,
        cell: Cell,
        result: Cell,
        way: usize,
    ) -> Option<()> {
        let pair = Pair::ALL[way % 3];
        let [high, low] = pair.halves();
        let down = if shift == Shift::RightSigned { Sra } else { Srl };
        if way < 3 {
            self.place(&Request::clobbering(pair).pair(pair, cell))?;
            match (shift, pair) {
                (Shift::Left, Hl) => self.repeat(count, &[inst!(Add, Hl, Hl)]),
                (Shift::Left, _) => self.repeat(count, &[inst!(Sla, low), inst!(Rl, high)]),
                _ => self.repeat(count, &[inst!(down, high), inst!(Rr, low)]),
            }
            self.state.set_pair(pair, result);
            self.state.flags = SHIFTED_OUT;
        } else if count > 5 || count == 5 && pair == Hl && shift != Shift::Left {
            self.shift_back(shift, 8 - count, pair, cell, result)?;
        } else if shift != Shift::Left && count > 1 {
            self.place(
                &Request::clobbering(Regs::from(high).with(A)).reg(high, cell[0]).reg(A, cell[1]),
            )?;
            self.repeat(count, &[inst!(down, high), inst!(Rra)]);
            (self.state[high], self.state[A]) = (result[0], result[1]);
        } else {
            return None;
        }
        Some(())
    }

    /// A long shift, as a short one the other way with the bytes then renamed.
    fn shift_back(
        &mut self,
        shift: Shift,
        count: u8,
        pair: Pair,
        cell: Cell,
        result: Cell,
    ) -> Option<()> {
        let [high, low] = pair.halves();
        (shift == Shift::Left || pair == Hl).then_some(())?;
        self.place(&Request::clobbering(Regs::from(pair).with(A)).pair(pair, cell))?;
        match shift {
            Shift::Left => {
                self.emit(inst!(Xor, A));
                self.repeat(count, &[inst!(Srl, high), inst!(Rr, low), inst!(Rra)]);
                (self.state[low], self.state[A]) = (result[0], result[1]);
                return Some(());
            }
            Shift::Right => self.repeat(1, &[inst!(Xor, A), inst!(Add, Hl, Hl), inst!(Rla)]),
            Shift::RightSigned => self.repeat(1, &[inst!(Add, Hl, Hl), inst!(Sbc, A, A)]),
        }
        self.repeat(count - 1, &[inst!(Add, Hl, Hl), inst!(Rla)]);
        (self.state[A], self.state[high]) = (result[0], result[1]);
        Some(())
    }
}
