//! Gets ready for an instruction: operands into registers, and other values out of harm's way.

use smallvec::SmallVec;

use super::draft::Draft;
use super::moves::Goal;
use super::state::EMPTY;
use crate::forth::backend::byte_op::Cell;
use crate::forth::backend::inst::{Pair, Reg, Regs};
use crate::forth::optimise::graph::Value;

type Few = SmallVec<[Value; 7]>;

/// What an instruction needs.
#[derive(Clone)]
pub struct Request {
    fixed: Goal,
    /// Values that may be constants, or in any register but these.
    loose: SmallVec<[(Value, Regs); 4]>,
    clobbers: Regs,
    /// The slots before this one will be overwritten.
    first_safe_slot: usize,
    /// The least that the instructions will take.
    tstates: u32,
}

impl Request {
    pub fn clobbering(regs: impl Into<Regs>) -> Self {
        Self {
            fixed: [EMPTY; 7],
            loose: SmallVec::new(),
            clobbers: regs.into(),
            first_safe_slot: 0,
            tstates: 4,
        }
    }

    pub fn reg(mut self, reg: Reg, value: Value) -> Self {
        self.fixed[reg as usize] = value;
        self
    }

    pub fn pair(self, pair: Pair, [high, low]: Cell) -> Self {
        self.reg(pair.halves()[0], high).reg(pair.halves()[1], low)
    }

    pub fn loose(mut self, value: Value, avoiding: impl Into<Regs>) -> Self {
        self.loose.push((value, avoiding.into()));
        self
    }

    pub fn taking(mut self, tstates: u32) -> Self {
        self.tstates = tstates;
        self
    }

    /// `usize::MAX` leaves only the stack safe.
    pub fn sparing_slots_from(mut self, first: usize) -> Self {
        self.first_safe_slot = first;
        self
    }
}

fn holders(goal: &Goal, value: Value) -> Regs {
    Regs::such_that(|reg| goal[reg as usize] == value)
}

impl Draft<'_> {
    pub(super) fn place(&mut self, request: &Request) -> Option<()> {
        self.gather_operands(request)?;
        self.place_gathered(request)
    }

    /// Pops operands that are only on the stack, and pushes what is in slots that are not safe.
    pub fn gather_operands(&mut self, request: &Request) -> Option<()> {
        let scene = self.scene;
        while scene
            .operands
            .iter()
            .any(|&value| !scene.is_constant(value) && !self.state.is_at_hand(value))
        {
            self.unstack(&request.fixed)?;
        }
        let is_at_risk = |draft: &Self, value: Value| {
            scene.is_live(value)
                && !draft.state.regs.contains(&value)
                && !draft.is_in_safe_memory(value, request)
        };
        for slot in 0..self.state.slots.len().min(request.first_safe_slot) {
            let cell = self.state.slots[slot]
                .map(|value| if is_at_risk(self, value) { value } else { EMPTY });
            if cell != [EMPTY; 2] {
                self.push_cell(cell)?;
            }
        }
        Some(())
    }

    pub fn place_gathered(&mut self, request: &Request) -> Option<()> {
        self.afford(request.tstates + 4 * self.lacking(&request.fixed).len())?;
        let mut goal = request.fixed;
        let mut unplaced: SmallVec<[(Value, Regs); 4]> = SmallVec::new();
        for &(value, avoiding) in
            request.loose.iter().filter(|(value, _)| !self.scene.is_constant(*value))
        {
            if holders(&goal, value).without(avoiding) == Regs::NONE {
                match holders(&self.state.regs, value)
                    .without(avoiding)
                    .iter()
                    .find(|&reg| goal[reg as usize] == EMPTY)
                {
                    Some(reg) => goal[reg as usize] = value,
                    None => unplaced.push((value, avoiding)),
                }
            }
        }
        for (value, avoiding) in unplaced {
            if holders(&goal, value).without(avoiding) == Regs::NONE {
                let reg = self.choose(value, holders(&goal, EMPTY).without(avoiding), &goal)?;
                goal[reg as usize] = value;
            }
        }
        let homeless = self.keep_in_place(&mut goal, request);
        let spilled = self.rehouse(homeless, &mut goal, request.clobbers);
        self.spill(&spilled, request)?;
        self.shuffle(&goal)
    }

    /// Moves what is in A to a better home, before other code has to match where it is.
    pub fn reunite(&mut self) -> Option<()> {
        self.scene.is_live(self.state[Reg::A]).then_some(())?;
        self.place(&Request::clobbering(Reg::A))?;
        self.state[Reg::A] = EMPTY;
        Some(())
    }

    fn is_in_safe_memory(&self, value: Value, request: &Request) -> bool {
        let mut slots = self.state.slots.iter().skip(request.first_safe_slot);
        self.state.is_stacked(value) || slots.any(|cell| cell.contains(&value))
    }

    /// Adds to `goal` the live values that can stay where they are. Gives the others, soonest
    /// needed first.
    fn keep_in_place(&self, goal: &mut Goal, request: &Request) -> Few {
        let mut homeless = Few::new();
        for value in self.state.regs {
            if !self.scene.is_live(value)
                || holders(goal, value).without(request.clobbers) != Regs::NONE
                || self.is_in_safe_memory(value, request)
                || homeless.contains(&value)
            {
                continue;
            }
            let safe = holders(&self.state.regs, value).without(request.clobbers);
            match safe.iter().find(|&reg| goal[reg as usize] == EMPTY) {
                Some(reg) => goal[reg as usize] = value,
                None => homeless.push(value),
            }
        }
        homeless.sort_by_key(|&value| self.scene.next_use(value));
        homeless
    }

    /// Finds other registers for values, and gives those for which there are none.
    fn rehouse(&self, mut homeless: Few, goal: &mut Goal, clobbers: Regs) -> Few {
        let mut spilled = Few::new();
        while !homeless.is_empty() {
            let value = homeless.remove(0);
            let free = holders(goal, EMPTY).without(clobbers).without(self.scene.unsafe_for(value));
            let mate = self.scene.mate(value).filter(|(mate, _)| homeless.contains(mate));
            if let Some((mate, half)) = mate {
                homeless.retain(|other| *other != mate);
                let whole = free.iter().filter(|reg| {
                    reg.half() == half && reg.mate().is_some_and(|mate| free.has(mate))
                });
                match self.choose(value, whole.collect(), goal) {
                    Some(reg) => (goal[reg as usize], goal[reg as usize ^ 1]) = (value, mate),
                    None => spilled.extend([value, mate]),
                }
            } else if let Some(reg) = self.choose(value, free, goal) {
                goal[reg as usize] = value;
            } else {
                spilled.push(value);
            }
        }
        spilled
    }

    /// The best of the registers `among` for `value`, when the others will hold `goal`.
    pub fn choose(&self, value: Value, among: Regs, goal: &Goal) -> Option<Reg> {
        let scene = self.scene;
        let mate = scene.mate(value);
        let is_lone = mate.is_none_or(|(mate, _)| scene.is_constant(mate));
        let merit = |&reg: &Reg| {
            let beside = reg.mate().map_or(EMPTY, |other| match goal[other as usize] {
                EMPTY => self.state[other],
                wanted => wanted,
            });
            let is_right_half = reg != Reg::A && mate.is_some_and(|(_, half)| half == reg.half());
            let evicts = scene.is_live(self.state[reg]) && self.state[reg] != value;
            let suits_neighbour = match is_lone {
                true => 2 * i32::from(scene.is_live(beside)),
                false if mate.is_some_and(|(mate, _)| mate == beside) => {
                    12 * i32::from(is_right_half)
                }
                false => {
                    4 * i32::from(!scene.is_live(beside))
                        + i32::from(scene.operands.contains(&beside))
                }
            };
            suits_neighbour
                + 10 * i32::from(scene.hints[value.index()] == Some(reg))
                + 3 * i32::from(is_right_half)
                - 20 * i32::from(evicts)
                - 2 * i32::from(reg.pair().is_none_or(|pair| pair == Pair::Hl))
        };
        among.iter().max_by_key(|reg| (merit(reg), std::cmp::Reverse(*reg as u8)))
    }

    /// Pushes the values, last needed first; or stores one in a slot if it would bury another
    /// that is needed sooner.
    fn spill(&mut self, values: &[Value], request: &Request) -> Option<()> {
        let scene = self.scene;
        let soonest = |cell: Cell| cell.map(|value| scene.next_use(value)).into_iter().min();
        for &value in values.iter().rev() {
            if self.is_in_safe_memory(value, request) {
                continue;
            }
            let is_beside_mate = |reg: &Reg| {
                reg.mate()
                    .zip(scene.mate(value))
                    .is_some_and(|(beside, (mate, _))| self.state[beside] == mate)
            };
            let pair = holders(&self.state.regs, value)
                .iter()
                .max_by_key(|reg| (is_beside_mate(reg), *reg != Reg::A))?
                .pair();
            let buries = self
                .state
                .stack
                .last()
                .is_some_and(|&top| soonest(top) < Some(scene.next_use(value)));
            if buries && request.first_safe_slot != usize::MAX {
                self.save_in_slot(pair, request.first_safe_slot);
            } else {
                self.push(pair);
            }
        }
        Some(())
    }
}
