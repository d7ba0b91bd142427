//! One way of writing a few instructions: what they cost, and where they leave the bytes.

use super::state::{EMPTY, State};
use crate::forth::backend::bytes::{ByteGraph, Cell, Lowered};
use crate::forth::backend::inst::{Cond, Half, Imm, Inst, Operand, Pair, Reg, Regs, inst};
use crate::forth::backend::runtime::Runtime;
use crate::forth::backend::unit::{Item, Local, Prefer};
use crate::forth::ir::Symbol;
use crate::forth::optimise::graph::Value;
use crate::z80::isa::Mnemonic::{self, Ex, Ld, Pop, Push};
use crate::z80::isa::Shape;

/// The next use of a value that has none.
pub const DEAD: u32 = u32::MAX;

/// How often a test that is mostly settled by one byte needs the other.
pub const SELDOM: f64 = 0.125;

/// What every draft of one step shares.
pub struct Scene<'a> {
    pub word: &'a Lowered,
    pub runtime: &'a Runtime,
    pub spills: Symbol,
    /// How far off each value's next use is, after this step.
    pub next_use: Vec<u32>,
    /// The register in which each value will be wanted.
    pub hints: Vec<Option<Reg>>,
    /// What this step uses.
    pub operands: Vec<Value>,
    /// The next call in this block: its position, and the registers that it spoils.
    pub next_call: Option<(u32, Regs)>,
    /// The slots before this one belong to inner loops.
    pub first_slot: usize,
    /// What a T-state costs here, and a byte.
    pub time_weight: f64,
    pub size_weight: f64,
    /// The first of three labels that this step may use. The last is for a path seldom taken.
    pub label: u32,
}

impl Scene<'_> {
    pub fn graph(&self) -> &ByteGraph {
        &self.word.graph
    }

    pub fn is_constant(&self, value: Value) -> bool {
        value != EMPTY && self.graph().constant(value).is_some()
    }

    pub fn next_use(&self, value: Value) -> u32 {
        self.next_use.get(value.index()).copied().unwrap_or(DEAD)
    }

    /// Whether `value` is wanted after this step. A constant never is.
    pub fn is_live(&self, value: Value) -> bool {
        self.next_use(value) != DEAD
    }

    pub fn is_needed(&self, value: Value) -> bool {
        self.is_live(value) || self.operands.contains(&value) && !self.is_constant(value)
    }

    /// The registers in which `value` would not last until it is next used.
    pub fn unsafe_for(&self, value: Value) -> Regs {
        let call = self.next_call.filter(|&(position, _)| position < self.next_use(value));
        call.map_or(Regs::NONE, |(_, spoilt)| spoilt)
    }

    pub fn mate(&self, value: Value) -> Option<(Value, usize)> {
        self.word.mates[value.index()]
    }

    /// The cost of about this many T-states of moving bytes around.
    pub fn weigh(&self, tstates: u32) -> f64 {
        f64::from(tstates) * (self.time_weight + self.size_weight / 6.0)
    }
}

pub struct Draft<'a> {
    pub scene: &'a Scene<'a>,
    pub state: State,
    pub code: &'a mut Vec<Item>,
    pub cost: f64,
    pub touched: Regs,
    pub time_weight: f64,
    /// How many slots have been used.
    pub slots: usize,
    /// The cost beyond which it is not worth finishing.
    pub limit: f64,
}

impl Draft<'_> {
    /// Adds an instruction, and forgets what it overwrites.
    pub fn emit(&mut self, inst: Inst) {
        let encoding = inst.encoding();
        self.charge(encoding.timing.not_taken.into(), encoding.bytes().len() as u32);
        self.clobber(inst.writes());
        if !inst.keeps_flags() {
            self.state.flags = EMPTY;
        }
        self.code.push(Item::Inst(inst));
    }

    /// `None` if this many more T-states would take it past its limit.
    pub fn afford(&self, tstates: u32) -> Option<()> {
        (self.cost + self.scene.weigh(tstates) <= self.limit).then_some(())
    }

    pub fn repeat(&mut self, count: u8, insts: &[Inst]) {
        (0..count).flat_map(|_| insts).for_each(|&inst| self.emit(inst));
    }

    pub fn charge(&mut self, tstates: u32, bytes: u32) {
        self.cost +=
            f64::from(tstates) * self.time_weight + f64::from(bytes) * self.scene.size_weight;
    }

    pub fn clobber(&mut self, regs: Regs) {
        self.touched = self.touched.with(regs);
        regs.iter().for_each(|reg| self.state[reg] = EMPTY);
    }

    pub fn jump(&mut self, cond: Cond, to: Local) {
        self.charge(10, 2);
        self.code.push(Item::Jump(Some(cond), to, Prefer::Short));
    }

    /// A jump that is mostly taken. What follows it in this draft costs less time.
    pub fn jump_mostly(&mut self, cond: Cond, to: Local) {
        self.jump(cond, to);
        self.code.push(Item::Label(Local(self.scene.label + 2)));
        // The test's final jump is charged in full, as if it were this one.
        self.cost -= 10.0 * self.time_weight * (1.0 - SELDOM);
        self.time_weight *= SELDOM;
    }

    /// Runs `inst` unless `cond` holds.
    pub fn skip_if(&mut self, cond: Cond, inst: Inst, label: Local) {
        self.jump(cond, label);
        self.emit(inst);
        self.code.push(Item::Label(label));
    }

    /// `value` as the second operand of an 8-bit instruction.
    pub fn operand(&self, value: Value) -> Option<Operand> {
        let reg = self.state.reg_of(value).map(Operand::Reg);
        reg.or_else(|| self.scene.graph().constant(value).map(Operand::Imm))
    }

    pub fn copy(&mut self, to: Reg, from: Reg) {
        let value = self.state[from];
        self.emit(inst!(Ld, to, from));
        self.state[to] = value;
    }

    /// Loads A from anywhere but the stack, and keeps the flags.
    pub fn load_a(&mut self, value: Value) -> Option<()> {
        if self.state[Reg::A] != value {
            let slot = || self.state.slot_of(value).map(|(slot, half)| self.slot_byte(slot, half));
            self.emit(inst!(Ld, Reg::A, self.operand(value).or_else(slot)?));
            self.state[Reg::A] = value;
        }
        Some(())
    }

    pub fn exchange(&mut self) {
        let (de, hl) = (self.state.pair(Pair::De), self.state.pair(Pair::Hl));
        self.emit(inst!(Ex, Pair::De, Pair::Hl));
        self.state.set_pair(Pair::De, hl);
        self.state.set_pair(Pair::Hl, de);
    }

    pub fn exchange_with_top(&mut self) -> Option<()> {
        let hl = self.state.pair(Pair::Hl);
        let top = std::mem::replace(self.state.stack.last_mut()?, hl);
        self.emit(inst!(Ex, Shape::AtSp, Pair::Hl));
        self.state.set_pair(Pair::Hl, top);
        Some(())
    }

    /// `None` stands for AF.
    pub fn push(&mut self, pair: Option<Pair>) {
        self.state.stack.push(self.contents(pair));
        self.emit(inst!(Push, pair.map_or(Shape::Af.into(), Operand::Pair)));
    }

    pub fn pop(&mut self, pair: Option<Pair>) -> Option<()> {
        let cell = self.state.stack.pop()?;
        self.emit(inst!(Pop, pair.map_or(Shape::Af.into(), Operand::Pair)));
        match pair {
            Some(pair) => self.state.set_pair(pair, cell),
            None => self.state[Reg::A] = cell[0],
        }
        Some(())
    }

    pub fn contents(&self, pair: Option<Pair>) -> Cell {
        pair.map_or([self.state[Reg::A], EMPTY], |pair| self.state.pair(pair))
    }

    pub fn slot_byte(&self, slot: usize, half: usize) -> Operand {
        Operand::AtImm(Imm::Symbol(self.scene.spills, (2 * slot + 1 - half) as u16, Half::Whole))
    }

    pub fn load_slot(&mut self, pair: Pair, slot: usize) {
        self.emit(inst!(Ld, pair, self.slot_byte(slot, 1)));
        self.state.set_pair(pair, self.state.slot(slot));
    }

    pub fn store_slot(&mut self, slot: usize, pair: Pair) {
        self.emit(inst!(Ld, self.slot_byte(slot, 1), pair));
        self.state.set_slot(slot, self.state.pair(pair));
        self.slots = self.slots.max(slot + 1);
    }

    pub fn store_a(&mut self, slot: usize, half: usize) {
        self.emit(inst!(Ld, self.slot_byte(slot, half), Reg::A));
        let mut cell = self.state.slot(slot);
        cell[half] = self.state[Reg::A];
        self.state.set_slot(slot, cell);
        self.slots = self.slots.max(slot + 1);
    }

    /// A slot from `first` on that holds nothing of use.
    pub fn free_slot(&self, first: usize) -> usize {
        let first = first.max(self.scene.first_slot);
        let is_free =
            |&slot: &usize| !self.state.slot(slot).iter().any(|&value| self.scene.is_needed(value));
        (first..self.state.slots.len()).find(is_free).unwrap_or(first.max(self.state.slots.len()))
    }

    /// Whether nothing that is needed would be lost with `regs`.
    pub fn can_overwrite(&self, regs: Regs) -> bool {
        regs.iter().map(|reg| self.state[reg]).all(|value| {
            !self.scene.is_needed(value)
                || Regs::ALL.without(regs).iter().any(|reg| self.state[reg] == value)
                || self.state.slot_of(value).is_some()
        })
    }

    /// Steps a pair by a small amount.
    pub fn step(&mut self, pair: Pair, amount: i8) {
        let mnemonic = if amount > 0 { Mnemonic::Inc } else { Mnemonic::Dec };
        self.repeat(amount.unsigned_abs(), &[inst!(mnemonic, pair)]);
    }

    /// Adds what the present places will cost later, so that drafts can be compared.
    pub fn outlook(&self) -> f64 {
        let (scene, state) = (self.scene, &self.state);
        let mut tstates = 10 * state.stack.len() as u32;
        for cell in &state.slots {
            let is_away = |&value: &Value| value != EMPTY && !state.regs.contains(&value);
            tstates += 17 * u32::from(cell.iter().any(is_away));
        }
        for reg in Reg::ALL.into_iter().filter(|&reg| scene.is_live(state[reg])) {
            let value = state[reg];
            if scene.unsafe_for(value).has(reg) && !state.is_stacked(value) {
                tstates += 10;
            }
            let is_astray = scene.hints[value.index()].is_some_and(|hint| state[hint] != value);
            let is_parted = scene.mate(value).is_some_and(|(mate, half)| {
                scene.is_live(mate)
                    && (reg.half() != half || reg.mate().is_none_or(|beside| state[beside] != mate))
            });
            tstates += 2 * u32::from(is_astray) + u32::from(is_parted) + u32::from(reg == Reg::A);
        }
        self.cost + scene.weigh(tstates)
    }
}
