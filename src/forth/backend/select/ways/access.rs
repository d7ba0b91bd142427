//! The ways of reaching memory and the data stack, and of making a call.

use super::arithmetic::alu_inst;
use super::draft::Draft;
use super::operands::Request;
use crate::forth::backend::byte_op::{Alu, Cell, Fixed};
use crate::forth::backend::inst::Pair::Hl;
use crate::forth::backend::inst::Reg::{A, H, L};
use crate::forth::backend::inst::{Operand, Pair, Regs, inst};
use crate::forth::optimise::graph::Value;
use crate::z80::isa::Mnemonic::*;
use crate::z80::isa::Shape;

pub const LOAD_WAYS: usize = 6;
pub const STORE_WAYS: usize = 4;
pub const STACK_WAYS: usize = 6;

/// How long a routine that pushes or pops takes, not counting the call.
const STACK_ROUTINE_TSTATES: u32 = 68;

impl Draft<'_> {
    /// Points `pair` at `offset` from `address`. Gives whether to step back afterwards.
    fn point(
        &mut self,
        pair: Pair,
        address: Cell,
        offset: i8,
        moves_on: bool,
        request: impl Fn(Regs) -> Request,
    ) -> Option<bool> {
        let moves = moves_on || offset != 0;
        let is_last_copy = |&byte: &Value| {
            self.scene.is_live(byte)
                && !Regs::ALL.without(pair).without(A).iter().any(|reg| self.state[reg] == byte)
        };
        let steps_back = moves && address.iter().any(is_last_copy);
        self.place(
            &request(if moves && !steps_back { pair.into() } else { Regs::NONE })
                .pair(pair, address),
        )?;
        self.step(pair, offset);
        Some(steps_back)
    }

    fn step_back(&mut self, pair: Pair, address: Cell, offset: i8) {
        self.step(pair, -offset);
        self.state.set_pair(pair, address);
    }

    fn direct(&self, address: Cell, offset: i8) -> Option<Operand> {
        self.scene.graph().as_word(address).filter(|_| offset == 0).map(Operand::AtImm)
    }

    pub(super) fn load_byte(
        &mut self,
        address: Cell,
        offset: i8,
        result: Value,
        way: usize,
    ) -> Option<()> {
        let (pair, reg) = match way {
            0 if let Some(direct) = self.direct(address, offset) => {
                self.place(&Request::clobbering(A))?;
                self.emit(inst!(Ld, A, direct));
                self.state[A] = result;
                return Some(());
            }
            0..3 => (Pair::ALL[way], A),
            3 => (Hl, self.choose(result, Regs::ALL.without(Hl).without(A), &self.state.regs)?),
            _ => (Hl, [L, H][way - 4]),
        };
        let is_overwritten = Regs::from(pair).has(reg);
        let request = |regs: Regs| {
            Request::clobbering(regs.with(reg).with(if is_overwritten && offset != 0 {
                pair.into()
            } else {
                Regs::NONE
            }))
        };
        let steps_back = self.point(pair, address, offset, false, request)?;
        self.emit(inst!(Ld, reg, Operand::At(pair)));
        if steps_back && !is_overwritten {
            self.step_back(pair, address, offset);
        }
        self.state[reg] = result;
        Some(())
    }

    pub(super) fn load_cell(
        &mut self,
        address: Cell,
        offset: i8,
        result: Cell,
        way: usize,
    ) -> Option<()> {
        let pair = *Pair::ALL.get(way)?;
        if let Some(direct) = self.direct(address, offset) {
            self.place(&Request::clobbering(pair))?;
            self.emit(inst!(Ld, pair, direct));
            self.state.set_pair(pair, result);
            return Some(());
        }
        let [high, low] = if pair == Hl { [H, A] } else { pair.halves() };
        let request = |regs: Regs| Request::clobbering(regs.with(pair).with(low));
        let steps_back = self.point(Hl, address, offset, true, request)?;
        self.repeat(
            1,
            &[inst!(Ld, low, Operand::At(Hl)), inst!(Inc, Hl), inst!(Ld, high, Operand::At(Hl))],
        );
        if steps_back && pair != Hl {
            self.step_back(Hl, address, offset + 1);
        }
        (self.state[high], self.state[low]) = (result[0], result[1]);
        Some(())
    }

    pub(super) fn alu_with_memory(
        &mut self,
        op: Alu,
        value: Value,
        address: Cell,
        result: Value,
    ) -> Option<()> {
        self.place(&Request::clobbering(A).reg(A, value).pair(Hl, address))?;
        self.emit(alu_inst(op, Operand::At(Hl)));
        (self.state[A], self.state.flags) = (result, result);
        Some(())
    }

    pub(super) fn store_byte(
        &mut self,
        address: Cell,
        offset: i8,
        value: Value,
        way: usize,
    ) -> Option<()> {
        let Some(&pair) = Pair::ALL.get(way) else {
            let direct = self.direct(address, offset)?;
            self.place(&Request::clobbering(Regs::NONE).reg(A, value))?;
            self.emit(inst!(Ld, direct, A));
            return Some(());
        };
        let steps_back = self.point(pair, address, offset, false, |regs| match (pair, offset) {
            (Hl, 0) => Request::clobbering(regs).loose(value, Regs::NONE),
            (Hl, _) => Request::clobbering(regs).loose(value, Hl),
            _ => Request::clobbering(regs).reg(A, value),
        })?;
        self.emit(inst!(
            Ld,
            Operand::At(pair),
            if pair == Hl { self.operand(value)? } else { A.into() }
        ));
        if steps_back {
            self.step_back(pair, address, offset);
        }
        Some(())
    }

    pub(super) fn store_cell(
        &mut self,
        address: Cell,
        offset: i8,
        cell: Cell,
        way: usize,
    ) -> Option<()> {
        if let Some(direct) = self.direct(address, offset) {
            let pair = *Pair::ALL.get(way)?;
            self.place(&Request::clobbering(Regs::NONE).pair(pair, cell))?;
            self.emit(inst!(Ld, direct, pair));
            return Some(());
        }
        let other = if way == 0 { None } else { Some(*Pair::ALL.get(way)?) };
        let steps_back = self.point(Hl, address, offset, true, |regs| match other {
            Some(pair) => Request::clobbering(regs).pair(pair, cell),
            None => Request::clobbering(regs).loose(cell[1], Hl).loose(cell[0], Hl),
        })?;
        self.clobber(Hl.into());
        let (high, low) = (self.operand(cell[0])?, self.operand(cell[1])?);
        self.repeat(
            1,
            &[inst!(Ld, Operand::At(Hl), low), inst!(Inc, Hl), inst!(Ld, Operand::At(Hl), high)],
        );
        if steps_back {
            self.step_back(Hl, address, offset + 1);
        }
        Some(())
    }

    fn call_stack_routine(&mut self, verb: &str, pair: Pair) {
        self.emit(inst!(Call, self.scene.runtime.symbol(&format!("{verb}_{}", pair.name()))));
        self.charge(STACK_ROUTINE_TSTATES, 0);
    }

    pub(super) fn push_data(&mut self, cell: Cell, way: usize) -> Option<()> {
        if let Some(&pair) = Pair::ALL.get(way) {
            self.place(&Request::clobbering(Regs::NONE).pair(pair, cell))?;
            self.call_stack_routine("push", pair);
            return Some(());
        }
        (way == Pair::ALL.len()).then_some(())?;
        self.place(
            &Request::clobbering(Regs::NONE).loose(cell[0], Regs::NONE).loose(cell[1], Regs::NONE),
        )?;
        self.repeat(2, &[inst!(Dec, Shape::Ix)]);
        self.emit(inst!(Ld, Operand::Indexed(0), self.operand(cell[1])?));
        self.emit(inst!(Ld, Operand::Indexed(1), self.operand(cell[0])?));
        Some(())
    }

    pub(super) fn pop_data(&mut self, result: Cell, way: usize) -> Option<()> {
        let pair = Pair::ALL[way % 3];
        let wanted = || (0..2).rev().filter(|&half| self.scene.is_live(result[half]));
        if way < 3 {
            self.place(&Request::clobbering(pair))?;
            self.call_stack_routine("pop", pair);
            self.clobber(pair.into());
            self.state.set_pair(pair, result);
            return Some(());
        }
        let halves: Vec<usize> = wanted().collect();
        self.place(&Request::clobbering(
            halves.iter().map(|&half| pair.halves()[half]).collect::<Regs>(),
        ))?;
        for half in halves {
            self.emit(inst!(Ld, pair.halves()[half], Operand::Indexed(1 - half as i8)));
            self.state[pair.halves()[half]] = result[half];
        }
        self.repeat(2, &[inst!(Inc, Shape::Ix)]);
        Some(())
    }

    pub(super) fn run_fixed(
        &mut self,
        fixed: &Fixed,
        args: &[Value],
        results: &[Value],
    ) -> Option<()> {
        let clobbers = fixed.clobbers.with(fixed.outputs.iter().copied().collect::<Regs>());
        let request = Request::clobbering(clobbers).sparing_slots_from(if fixed.reenters {
            usize::MAX
        } else {
            0
        });
        self.place(
            &fixed
                .inputs
                .iter()
                .zip(args)
                .fold(request, |request, (&reg, &arg)| request.reg(reg, arg)),
        )?;
        self.emit(fixed.code);
        self.clobber(clobbers);
        if fixed.reenters {
            self.state.slots.clear();
        }
        fixed.outputs.iter().zip(results).for_each(|(&reg, &result)| self.state[reg] = result);
        Some(())
    }
}
