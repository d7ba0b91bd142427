//! What all the regions of a word share.

use std::cell::RefCell;

use super::liveness::Liveness;
use crate::forth::backend::byte_op::Lowered;
use crate::forth::backend::select::costs::Weights;
use crate::forth::backend::unit::Local;

pub struct Task<'a> {
    pub word: &'a Lowered,
    pub liveness: Liveness,
    /// How many edges lead to each block.
    pub predecessors: Vec<usize>,
    pub weights: Weights,
    /// By label. The first labels are those of the blocks.
    time_weights: RefCell<Vec<f64>>,
}

impl<'a> Task<'a> {
    pub fn new(word: &'a Lowered, weights: Weights) -> Self {
        let liveness = Liveness::of(&word.graph, &word.loops);
        let blocks = 0..word.graph.blocks.len();
        let time_weights = blocks.map(|block| liveness[block].frequency * weights.time).collect();
        let predecessors = word.graph.predecessors().iter().map(|sources| sources.len()).collect();
        Self { word, liveness, predecessors, weights, time_weights: RefCell::new(time_weights) }
    }

    /// The first of `count` labels in a row.
    pub fn new_labels(&self, count: usize, time_weight: f64) -> Local {
        let mut weights = self.time_weights.borrow_mut();
        weights.extend(std::iter::repeat_n(time_weight, count));
        Local((weights.len() - count) as u32)
    }

    /// What a T-state costs at each label.
    pub fn into_time_weights(self) -> Vec<f64> {
        self.time_weights.into_inner()
    }
}
