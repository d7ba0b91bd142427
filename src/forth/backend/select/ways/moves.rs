//! Gets bytes from where they are to where they are wanted.
//!
//! Every instruction here updates the state, so a byte that is lost by mistake is missed later
//! and the draft fails: it cannot become wrong code.

use super::draft::Draft;
use super::state::{EMPTY, State, satisfies};
use crate::forth::backend::byte_op::Cell;
use crate::forth::backend::inst::{Pair, Reg, Regs, inst};
use crate::forth::optimise::graph::Value;
use crate::z80::isa::Mnemonic::{Inc, Ld, Xor};
use crate::z80::isa::Shape;

/// What each register should hold. One that is `EMPTY` may be overwritten.
pub type Goal = [Value; 7];

fn pair_goal(goal: &Goal, pair: Pair) -> Cell {
    pair.halves().map(|reg| goal[reg as usize])
}

impl Draft<'_> {
    /// Fills the registers from each other, from slots and with constants.
    pub(super) fn shuffle(&mut self, goal: &Goal) -> Option<()> {
        if self.lacking(goal) == Regs::NONE {
            return Some(());
        }
        self.copy_between_registers(goal);
        if self.lacking(goal) == Regs::NONE {
            return Some(());
        }
        for pair in Pair::ALL {
            self.load_pair(goal, pair);
        }
        for reg in self.lacking(goal).iter() {
            self.load_register(goal, reg)?;
        }
        (self.lacking(goal) == Regs::NONE).then_some(())
    }

    pub(super) fn lacking(&self, goal: &Goal) -> Regs {
        Regs::such_that(|reg| {
            (goal[reg as usize] != EMPTY) & (goal[reg as usize] != self.state[reg])
        })
    }

    fn copy_between_registers(&mut self, goal: &Goal) {
        let is_right =
            |reg: Reg, value: Value| i32::from(value != EMPTY && goal[reg as usize] == value);
        let gain = |(a, b): (Reg, Reg)| {
            let (x, y) = (self.state[a], self.state[b]);
            is_right(a, y) + is_right(b, x) - is_right(a, x) - is_right(b, y)
        };
        if gain((Reg::D, Reg::H)) + gain((Reg::E, Reg::L)) >= 2 {
            self.exchange();
        }
        loop {
            let moves = self
                .lacking(goal)
                .iter()
                .filter_map(|to| Some((to, self.state.reg_of(goal[to as usize])?)));
            let moves: smallvec::SmallVec<[(Reg, Reg); 7]> = moves.collect();
            let Some(&(blocked, source)) = moves.first() else { return };
            let is_last_source = |reg: Reg| {
                let value = self.state[reg];
                goal.contains(&value)
                    && value != EMPTY
                    && self.state.regs.iter().filter(|&&held| held == value).count() == 1
            };
            let is_spare = |&reg: &Reg| {
                !is_last_source(reg)
                    && (goal[reg as usize] == EMPTY || goal[reg as usize] != self.state[reg])
            };
            if let Some(&(to, from)) = moves.iter().find(|(to, _)| !is_last_source(*to)) {
                self.copy(to, from);
            } else if let Some(spare) = Reg::ALL.into_iter().rev().find(is_spare) {
                self.copy(spare, blocked);
            } else {
                self.save_in_slot(blocked.pair(), self.state.slots.len());
                self.copy(blocked, source);
            }
        }
    }

    /// Loads both halves at once, if that serves.
    fn load_pair(&mut self, goal: &Goal, pair: Pair) {
        let wanted = pair_goal(goal, pair);
        let lacking = self.lacking(goal);
        if !lacking.meets(pair) {
            return;
        }
        let lacks_both = pair.halves().iter().all(|&reg| lacking.has(reg));
        if let Some(word) = lacks_both.then(|| self.scene.graph().as_word(wanted)).flatten() {
            self.emit(inst!(Ld, pair, word));
            return self.state.set_pair(pair, wanted);
        }
        // A constant can be put in afterwards.
        let stored = wanted.map(|value| if self.scene.is_constant(value) { EMPTY } else { value });
        if !satisfies(self.state.pair(pair), stored)
            && let Some(slot) = self.state.slots.iter().position(|&held| satisfies(held, stored))
        {
            self.load_slot(pair, slot);
        }
    }

    fn load_register(&mut self, goal: &Goal, reg: Reg) -> Option<()> {
        let value = goal[reg as usize];
        if reg == Reg::A
            && self.state.reg_of(value).is_none()
            && self.scene.graph().as_byte(value) == Some(0)
        {
            self.emit(inst!(Xor, Reg::A));
        } else if let Some(operand) = self.operand(value) {
            self.emit(inst!(Ld, reg, operand));
        } else {
            let keeps_a = reg != Reg::A
                && self.state[Reg::A] != EMPTY
                && goal[Reg::A as usize] == self.state[Reg::A];
            if keeps_a {
                self.push(None);
            }
            self.load_a(value)?;
            if reg != Reg::A {
                self.copy(reg, Reg::A);
            }
            if keeps_a {
                self.pop(None)?;
            }
        }
        self.state[reg] = value;
        Some(())
    }

    /// Stores a pair, or A, in a free slot from `first` on.
    pub(super) fn save_in_slot(&mut self, pair: Option<Pair>, first: usize) {
        let slot = self.free_slot(first);
        match pair {
            Some(pair) => self.store_slot(slot, pair),
            None => {
                self.store_a(slot, self.scene.mate(self.state[Reg::A]).map_or(1, |(_, half)| half))
            }
        }
    }

    /// Loads `pair`, and keeps whatever is needed in the other registers.
    fn load_only(&mut self, pair: Pair, cell: Cell) -> Option<()> {
        let mut goal =
            self.state.regs.map(|value| if self.scene.is_needed(value) { value } else { EMPTY });
        pair.halves().into_iter().zip(cell).for_each(|(reg, value)| goal[reg as usize] = value);
        self.shuffle(&goal)
    }

    /// A pair that holds `cell`, if one does or is free to.
    fn pair_for(&mut self, cell: Cell) -> Option<Pair> {
        self.state.pair_with(cell).or_else(|| {
            let is_free = |pair: Pair| {
                pair.halves().iter().all(|&reg| !self.scene.is_needed(self.state[reg]))
            };
            let pair = Pair::ALL.into_iter().find(|&pair| is_free(pair))?;
            self.load_only(pair, cell).map(|()| pair)
        })
    }

    pub(super) fn push_cell(&mut self, cell: Cell) -> Option<()> {
        if cell[0] != EMPTY && satisfies(self.contents(None), cell) {
            self.push(None);
        } else if let Some(pair) = self.pair_for(cell) {
            self.push(Some(pair));
        } else {
            self.push(Some(Pair::Hl));
            self.load_only(Pair::Hl, cell)?;
            self.exchange_with_top()?;
        }
        Some(())
    }

    /// Pops the top of the stack, toward `goal` if it can, and loses nothing that is needed.
    pub fn unstack(&mut self, goal: &Goal) -> Option<()> {
        let scene = self.scene;
        let is_wanted = |value: Value| scene.is_needed(value) && !self.state.is_at_hand(value);
        let top =
            self.state.stack.last()?.map(|value| if is_wanted(value) { value } else { EMPTY });
        let merit = |pair: &Option<Pair>| {
            let regs = pair.map_or([Reg::A; 2], Pair::halves);
            let half_merit = |half: usize| match (top[half], goal[regs[half] as usize]) {
                (EMPTY, _) => 0,
                (value, wanted) if value == wanted => 8,
                (value, EMPTY) => 2 + i32::from(scene.hints[value.index()] == Some(regs[half])),
                _ => 0,
            };
            half_merit(0) + half_merit(1) - i32::from(pair.is_none())
        };
        let is_free = |pair: &Option<Pair>| match pair {
            Some(pair) => self.can_overwrite((*pair).into()),
            None => top[1] == EMPTY && self.can_overwrite(Reg::A.into()),
        };
        let choices = [None, Some(Pair::Hl), Some(Pair::Bc), Some(Pair::De)];
        if let Some(pair) = choices.into_iter().filter(is_free).max_by_key(merit) {
            return self.pop(pair);
        }
        if top == [EMPTY; 2] {
            self.state.stack.pop();
            self.repeat(2, &[inst!(Inc, Shape::Sp)]);
            return Some(());
        }
        let use_of =
            |value: Value| if scene.operands.contains(&value) { 0 } else { scene.next_use(value) };
        let victim = Pair::ALL
            .into_iter()
            .max_by_key(|&pair| self.state.pair(pair).map(use_of).into_iter().min())?;
        self.save_in_slot(Some(victim), 0);
        self.pop(Some(victim))
    }

    /// Makes the slots hold what `wanted` says.
    pub fn fill_slots(&mut self, wanted: &[Cell]) -> Option<()> {
        for (slot, &cell) in wanted.iter().enumerate() {
            let old = self.state.slot(slot);
            if satisfies(old, cell) {
                continue;
            }
            self.state.set_slot(slot, [EMPTY; 2]);
            let is_last_copy = old
                .iter()
                .any(|&value| self.scene.is_needed(value) && !self.state.is_at_hand(value));
            self.state.set_slot(slot, old);
            if is_last_copy {
                self.write_slot(self.free_slot(wanted.len()), old)?;
            }
            self.write_slot(slot, cell)?;
        }
        Some(())
    }

    fn write_slot(&mut self, slot: usize, cell: Cell) -> Option<()> {
        // Claims the slot, which a shuffle might otherwise borrow.
        self.state.set_slot(slot, self.state.slot(slot));
        if let Some(empty) = cell.iter().position(|&value| value == EMPTY)
            && (self.state[Reg::A] == cell[1 - empty] || !self.scene.is_needed(self.state[Reg::A]))
        {
            self.load_a(cell[1 - empty])?;
            self.store_a(slot, 1 - empty);
        } else if let Some(pair) = self.pair_for(cell) {
            self.store_slot(slot, pair);
        } else {
            self.push(Some(Pair::Hl));
            self.load_only(Pair::Hl, cell)?;
            self.store_slot(slot, Pair::Hl);
            self.pop(Some(Pair::Hl))?;
        }
        Some(())
    }

    /// Puts everything where `goal` has it. The scene must count all of that as needed. What is
    /// in `spared` stays in a register, if it is in one that the goal has no use for.
    pub fn transfer(&mut self, goal: &State, spared: &[Value]) -> Option<()> {
        let stacks = self.state.stack.iter().zip(&goal.stack);
        let mut kept = stacks.take_while(|(held, wanted)| satisfies(**held, **wanted)).count();
        if kept + 1 == self.state.stack.len()
            && goal
                .stack
                .get(kept)
                .is_some_and(|&wanted| satisfies(self.state.pair(Pair::Hl), wanted))
            && satisfies(self.state.stack[kept], pair_goal(&goal.regs, Pair::Hl))
        {
            self.exchange_with_top()?;
            kept += 1;
        }
        loop {
            while self.state.stack.len() > kept {
                self.unstack(&goal.regs)?;
            }
            let elsewhere =
                goal.slots.iter().chain(&goal.stack[kept..]).flatten().chain(&goal.regs);
            let is_buried = |&value: &Value| {
                value != EMPTY && !self.scene.is_constant(value) && !self.state.is_at_hand(value)
            };
            if !elsewhere.copied().any(|value| is_buried(&value)) {
                break;
            }
            kept = kept.checked_sub(1)?;
        }
        goal.stack[kept..].iter().try_for_each(|&cell| self.push_cell(cell))?;
        self.fill_slots(&goal.slots)?;
        let mut regs = goal.regs;
        for (wanted, held) in regs.iter_mut().zip(self.state.regs) {
            if *wanted == EMPTY && spared.contains(&held) {
                *wanted = held;
            }
        }
        self.shuffle(&regs)?;
        let matches = |held: &[Cell], wanted: &[Cell]| {
            held.iter().zip(wanted).all(|(&held, &wanted)| satisfies(held, wanted))
        };
        (matches(&self.state.stack, &goal.stack) && matches(&self.state.slots, &goal.slots))
            .then_some(())
    }
}
