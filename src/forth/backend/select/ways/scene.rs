//! What the search tells a draft about the place that it is written for.

use super::state::EMPTY;
use crate::forth::backend::byte_op::{ByteGraph, Lowered};
use crate::forth::backend::inst::{Reg, Regs};
use crate::forth::backend::runtime::Runtime;
use crate::forth::backend::select::costs::Weights;
use crate::forth::backend::unit::Local;
use crate::forth::ir::Symbol;
use crate::forth::optimise::graph::Value;

/// The next use of a value that has none.
pub const DEAD: u32 = u32::MAX;

/// What every draft of one step shares.
pub struct Scene<'a> {
    word: &'a Lowered,
    pub(super) runtime: &'a Runtime,
    pub(super) spills: Symbol,
    /// How far off each value's next use is, after this step.
    next_use: Vec<u32>,
    /// The register in which each value will be wanted.
    pub(super) hints: Vec<Option<Reg>>,
    /// What this step uses.
    pub(super) operands: Vec<Value>,
    /// The next call in this block: its position, and the registers that it spoils.
    next_call: Option<(u32, Regs)>,
    /// The slots before this one belong to inner loops.
    pub(super) first_slot: usize,
    /// What a T-state costs here, and a byte.
    pub(super) time_weight: f64,
    pub(super) size_weight: f64,
    /// The first of three labels that this step may use. The last is for a path seldom taken.
    pub(super) label: u32,
}

impl<'a> Scene<'a> {
    pub fn new(word: &'a Lowered, runtime: &'a Runtime, spills: Symbol, weights: Weights) -> Self {
        let count = word.graph.value_count();
        Self {
            word,
            runtime,
            spills,
            next_use: vec![DEAD; count],
            hints: vec![None; count],
            operands: Vec::new(),
            next_call: None,
            first_slot: 0,
            time_weight: weights.time,
            size_weight: weights.size,
            label: 0,
        }
    }

    /// Gives the hints, for the region to fill in.
    pub fn start_region(&mut self, first_slot: usize) -> &mut [Option<Reg>] {
        self.first_slot = first_slot;
        &mut self.hints
    }

    pub fn start_block(&mut self, time_weight: f64) {
        self.time_weight = time_weight;
    }

    pub fn start_step(&mut self, operands: &[Value], first_label: Local) {
        self.operands.clear();
        self.operands.extend(operands);
        self.label = first_label.0;
    }

    pub fn set_next_use(&mut self, value: Value, distance: u32) {
        self.next_use[value.index()] = distance;
    }

    pub fn set_next_call(&mut self, call: Option<(u32, Regs)>) {
        self.next_call = call;
    }

    pub fn time_weight(&self) -> f64 {
        self.time_weight
    }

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
