//! One way of writing a few instructions: what they cost, and where they leave the bytes.

use super::scene::Scene;
use super::state::{EMPTY, State};
use crate::forth::backend::byte_op::Cell;
use crate::forth::backend::inst::{Cond, Half, Imm, Inst, Operand, Pair, Reg, Regs, inst};
use crate::forth::backend::unit::{Item, Local, Prefer};
use crate::forth::optimise::graph::Value;
use crate::z80::isa::Mnemonic::{self, Ex, Ld, Pop, Push};
use crate::z80::isa::Shape;

/// How often a test that is mostly settled by one byte needs the other.
pub const SELDOM: f64 = 0.125;

/// Where the drafts along one path have left the bytes, and what they have spent.
#[derive(Clone, Default)]
pub struct Progress {
    pub state: State,
    pub cost: f64,
    pub touched: Regs,
    /// How many slots have been used.
    pub slots: usize,
}

pub struct Draft<'a> {
    pub(super) scene: &'a Scene<'a>,
    pub(super) state: State,
    code: &'a mut Vec<Item>,
    cost: f64,
    touched: Regs,
    time_weight: f64,
    slots: usize,
    /// The cost beyond which it is not worth finishing.
    limit: f64,
}

impl<'a> Draft<'a> {
    /// A draft that goes on `from` earlier ones, and adds its items to `code`.
    pub fn new(scene: &'a Scene<'a>, from: Progress, code: &'a mut Vec<Item>, limit: f64) -> Self {
        let Progress { state, cost, touched, slots } = from;
        Self { scene, state, code, cost, touched, time_weight: scene.time_weight, slots, limit }
    }

    /// Forgets the values that are dead. Gives the outlook, by which drafts are compared.
    pub fn finish(mut self) -> (f64, Progress) {
        let scene = self.scene;
        self.state.retain(|value| scene.is_live(value) || scene.is_constant(value));
        let outlook = self.outlook();
        let Self { state, cost, touched, slots, .. } = self;
        (outlook, Progress { state, cost, touched, slots })
    }

    pub fn scene(&self) -> &'a Scene<'a> {
        self.scene
    }

    pub fn state(&self) -> &State {
        &self.state
    }

    /// Grows with each item that is added.
    pub fn position(&self) -> usize {
        self.code.len()
    }

    pub(super) fn label(&mut self, label: Local) {
        self.code.push(Item::Label(label));
    }

    /// Starts code that is reached by a jump, with the bytes as in `state`.
    pub fn arrive(&mut self, label: Local, state: State) {
        self.state = state;
        self.label(label);
    }

    /// Gives the state, after which the code that follows knows nothing.
    pub fn take_state(&mut self) -> State {
        std::mem::take(&mut self.state)
    }

    /// Starts the code of an edge, along which only `carried` are wanted.
    pub fn start_edge(&mut self, carried: &[Value], time_weight: f64) {
        self.state.retain(|value| carried.contains(&value) || self.scene.is_constant(value));
        self.state.flags = EMPTY;
        self.time_weight = time_weight;
    }

    pub fn end_edge(&mut self, to: Local) {
        self.code.push(Item::Jump(None, to, Prefer::Short));
        self.state = State::default();
    }

    pub fn end_word(&mut self) {
        self.emit(inst!(Mnemonic::Ret));
        self.state = State::default();
    }

    /// Jumps to a loop that spoils these registers, and the slots before `first_safe_slot`.
    pub fn run_loop(&mut self, header: Local, spoilt: Regs, first_safe_slot: usize) {
        self.clobber(spoilt);
        self.state.slots.iter_mut().take(first_safe_slot).for_each(|cell| *cell = [EMPTY; 2]);
        self.code.push(Item::Jump(None, header, Prefer::Short));
    }

    /// Pays now for what the present places will cost later.
    pub fn charge_outlook(&mut self) {
        self.cost = self.outlook();
    }

    /// Takes off the cost of about this many T-states, which a later stage will probably save.
    pub(super) fn discount(&mut self, tstates: u32) {
        self.cost -= self.scene.weigh(tstates);
    }

    /// Ends the path that [`Self::jump_mostly`] made cheap.
    pub(super) fn rejoin(&mut self) {
        self.time_weight = self.scene.time_weight;
    }

    /// OR A, which leaves A as it is.
    pub(super) fn clear_carry(&mut self) {
        let (kept, touched) = (self.state[Reg::A], self.touched);
        self.emit(inst!(Mnemonic::Or, Reg::A));
        (self.state[Reg::A], self.touched) = (kept, touched);
    }

    /// Adds an instruction, and forgets what it overwrites.
    pub(super) fn emit(&mut self, inst: Inst) {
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

    pub(super) fn repeat(&mut self, count: u8, insts: &[Inst]) {
        (0..count).flat_map(|_| insts).for_each(|&inst| self.emit(inst));
    }

    pub fn charge(&mut self, tstates: u32, bytes: u32) {
        self.cost +=
            f64::from(tstates) * self.time_weight + f64::from(bytes) * self.scene.size_weight;
    }

    pub(super) fn clobber(&mut self, regs: Regs) {
        self.touched = self.touched.with(regs);
        regs.iter().for_each(|reg| self.state[reg] = EMPTY);
    }

    pub fn jump(&mut self, cond: Cond, to: Local) {
        self.charge(10, 2);
        self.code.push(Item::Jump(Some(cond), to, Prefer::Short));
    }

    /// A jump that is mostly taken. What follows it in this draft costs less time.
    pub(super) fn jump_mostly(&mut self, cond: Cond, to: Local) {
        self.jump(cond, to);
        self.label(Local(self.scene.label + 2));
        // The test's final jump is charged in full, as if it were this one.
        self.cost -= 10.0 * self.time_weight * (1.0 - SELDOM);
        self.time_weight *= SELDOM;
    }

    /// Runs `inst` unless `cond` holds.
    pub(super) fn skip_if(&mut self, cond: Cond, inst: Inst, label: Local) {
        self.jump(cond, label);
        self.emit(inst);
        self.label(label);
    }

    /// `value` as the second operand of an 8-bit instruction.
    pub(super) fn operand(&self, value: Value) -> Option<Operand> {
        let reg = self.state.reg_of(value).map(Operand::Reg);
        reg.or_else(|| self.scene.graph().constant(value).map(Operand::Imm))
    }

    pub(super) fn copy(&mut self, to: Reg, from: Reg) {
        let value = self.state[from];
        self.emit(inst!(Ld, to, from));
        self.state[to] = value;
    }

    /// Loads A from anywhere but the stack, and keeps the flags.
    pub(super) fn load_a(&mut self, value: Value) -> Option<()> {
        if self.state[Reg::A] != value {
            let slot = || self.state.slot_of(value).map(|(slot, half)| self.slot_byte(slot, half));
            self.emit(inst!(Ld, Reg::A, self.operand(value).or_else(slot)?));
            self.state[Reg::A] = value;
        }
        Some(())
    }

    pub(super) fn exchange(&mut self) {
        let (de, hl) = (self.state.pair(Pair::De), self.state.pair(Pair::Hl));
        self.emit(inst!(Ex, Pair::De, Pair::Hl));
        self.state.set_pair(Pair::De, hl);
        self.state.set_pair(Pair::Hl, de);
    }

    pub(super) fn exchange_with_top(&mut self) -> Option<()> {
        let hl = self.state.pair(Pair::Hl);
        let top = std::mem::replace(self.state.stack.last_mut()?, hl);
        self.emit(inst!(Ex, Shape::AtSp, Pair::Hl));
        self.state.set_pair(Pair::Hl, top);
        Some(())
    }

    /// `None` stands for AF.
    pub(super) fn push(&mut self, pair: Option<Pair>) {
        self.state.stack.push(self.contents(pair));
        self.emit(inst!(Push, pair.map_or(Shape::Af.into(), Operand::Pair)));
    }

    pub(super) fn pop(&mut self, pair: Option<Pair>) -> Option<()> {
        let cell = self.state.stack.pop()?;
        self.emit(inst!(Pop, pair.map_or(Shape::Af.into(), Operand::Pair)));
        match pair {
            Some(pair) => self.state.set_pair(pair, cell),
            None => self.state[Reg::A] = cell[0],
        }
        Some(())
    }

    pub(super) fn contents(&self, pair: Option<Pair>) -> Cell {
        pair.map_or([self.state[Reg::A], EMPTY], |pair| self.state.pair(pair))
    }

    fn slot_byte(&self, slot: usize, half: usize) -> Operand {
        Operand::AtImm(Imm::Symbol(self.scene.spills, (2 * slot + 1 - half) as u16, Half::Whole))
    }

    pub(super) fn load_slot(&mut self, pair: Pair, slot: usize) {
        self.emit(inst!(Ld, pair, self.slot_byte(slot, 1)));
        self.state.set_pair(pair, self.state.slot(slot));
    }

    pub(super) fn store_slot(&mut self, slot: usize, pair: Pair) {
        self.emit(inst!(Ld, self.slot_byte(slot, 1), pair));
        self.state.set_slot(slot, self.state.pair(pair));
        self.slots = self.slots.max(slot + 1);
    }

    pub(super) fn store_a(&mut self, slot: usize, half: usize) {
        self.emit(inst!(Ld, self.slot_byte(slot, half), Reg::A));
        let mut cell = self.state.slot(slot);
        cell[half] = self.state[Reg::A];
        self.state.set_slot(slot, cell);
        self.slots = self.slots.max(slot + 1);
    }

    /// A slot from `first` on that holds nothing of use.
    pub(super) fn free_slot(&self, first: usize) -> usize {
        let first = first.max(self.scene.first_slot);
        let is_free =
            |&slot: &usize| !self.state.slot(slot).iter().any(|&value| self.scene.is_needed(value));
        (first..self.state.slots.len()).find(is_free).unwrap_or(first.max(self.state.slots.len()))
    }

    /// Whether nothing that is needed would be lost with `regs`.
    pub(super) fn can_overwrite(&self, regs: Regs) -> bool {
        regs.iter().map(|reg| self.state[reg]).all(|value| {
            !self.scene.is_needed(value)
                || Regs::ALL.without(regs).iter().any(|reg| self.state[reg] == value)
                || self.state.slot_of(value).is_some()
        })
    }

    /// Steps a pair by a small amount.
    pub(super) fn step(&mut self, pair: Pair, amount: i8) {
        let mnemonic = if amount > 0 { Mnemonic::Inc } else { Mnemonic::Dec };
        self.repeat(amount.unsigned_abs(), &[inst!(mnemonic, pair)]);
    }

    /// Adds what the present places will cost later, so that drafts can be compared.
    fn outlook(&self) -> f64 {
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
