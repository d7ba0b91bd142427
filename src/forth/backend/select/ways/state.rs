//! Where the bytes are at one point in the code.

use smallvec::SmallVec;

use crate::forth::backend::byte_op::Cell;
use crate::forth::backend::inst::{Pair, Reg};
use crate::forth::optimise::graph::Value;

/// What a place holds when that is of no use.
pub const EMPTY: Value = Value(u32::MAX);

/// What the flags hold when carry is the bit that the last node shifted out of a cell.
pub const SHIFTED_OUT: Value = Value(u32::MAX - 1);

pub type Cells = SmallVec<[Cell; 4]>;

/// A value may be in several places at once.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct State {
    pub regs: [Value; 7],
    /// What this word or loop has pushed, the top last.
    pub stack: Cells,
    /// The word's cells of RAM.
    pub slots: Cells,
    /// The byte that the sign and zero flags describe.
    pub flags: Value,
}

impl Default for State {
    fn default() -> Self {
        Self { regs: [EMPTY; 7], stack: Cells::new(), slots: Cells::new(), flags: EMPTY }
    }
}

impl std::ops::Index<Reg> for State {
    type Output = Value;

    fn index(&self, reg: Reg) -> &Value {
        &self.regs[reg as usize]
    }
}

impl std::ops::IndexMut<Reg> for State {
    fn index_mut(&mut self, reg: Reg) -> &mut Value {
        &mut self.regs[reg as usize]
    }
}

/// Whether `held` will do where `wanted` is asked for.
pub fn satisfies(held: Cell, wanted: Cell) -> bool {
    (0..2).all(|half| wanted[half] == EMPTY || wanted[half] == held[half])
}

impl State {
    pub fn pair(&self, pair: Pair) -> Cell {
        pair.halves().map(|reg| self[reg])
    }

    pub fn set_pair(&mut self, pair: Pair, cell: Cell) {
        let [high, low] = pair.halves();
        (self[high], self[low]) = (cell[0], cell[1]);
    }

    pub fn slot(&self, number: usize) -> Cell {
        self.slots.get(number).copied().unwrap_or([EMPTY; 2])
    }

    pub fn set_slot(&mut self, number: usize, cell: Cell) {
        if self.slots.len() <= number {
            self.slots.resize(number + 1, [EMPTY; 2]);
        }
        self.slots[number] = cell;
    }

    pub fn reg_of(&self, value: Value) -> Option<Reg> {
        Reg::ALL.into_iter().find(|&reg| self[reg] == value)
    }

    pub fn pair_with(&self, cell: Cell) -> Option<Pair> {
        Pair::ALL.into_iter().find(|&pair| satisfies(self.pair(pair), cell))
    }

    /// The slot that holds `value`, and which half of it.
    pub fn slot_of(&self, value: Value) -> Option<(usize, usize)> {
        self.slots.as_flattened().iter().position(|&held| held == value).map(|at| (at / 2, at % 2))
    }

    pub fn is_stacked(&self, value: Value) -> bool {
        self.stack.as_flattened().contains(&value)
    }

    /// Whether `value` can be had without popping.
    pub fn is_at_hand(&self, value: Value) -> bool {
        self.regs.contains(&value) || self.slot_of(value).is_some()
    }

    pub fn holds(&self, value: Value) -> bool {
        self.is_at_hand(value) || self.is_stacked(value)
    }

    /// Registers first, then slots, then the stack.
    pub fn places(&mut self) -> impl Iterator<Item = &mut Value> {
        let memory = self.slots.as_flattened_mut().iter_mut().chain(self.stack.as_flattened_mut());
        self.regs.iter_mut().chain(memory)
    }

    pub fn values(&self) -> impl Iterator<Item = Value> {
        let memory = self.slots.as_flattened().iter().chain(self.stack.as_flattened());
        self.regs.iter().chain(memory).copied().filter(|&value| value != EMPTY)
    }

    /// Adds what a loop has left, to what was kept safe from it.
    pub fn overlay(&mut self, inside: &Self) {
        Reg::ALL
            .into_iter()
            .filter(|&reg| inside[reg] != EMPTY)
            .for_each(|reg| self[reg] = inside[reg]);
        for (slot, &cell) in
            inside.slots.iter().enumerate().filter(|(_, cell)| **cell != [EMPTY; 2])
        {
            self.set_slot(slot, cell);
        }
        self.stack.extend(inside.stack.iter().copied());
    }

    pub fn retain(&mut self, keeps: impl Fn(Value) -> bool) {
        self.places()
            .filter(|place| **place != EMPTY && !keeps(**place))
            .for_each(|place| *place = EMPTY);
        if ![EMPTY, SHIFTED_OUT].contains(&self.flags) && !keeps(self.flags) {
            self.flags = EMPTY;
        }
        while self.slots.last() == Some(&[EMPTY; 2]) {
            self.slots.pop();
        }
    }
}
