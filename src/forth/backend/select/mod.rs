//! Chooses instructions and registers together, by searching for the cheapest code.
//!
//! The Z80's registers are too unlike each other to be assigned after the instructions are
//! chosen. So each node has several ways of being done, each way first moves its operands into
//! place, and a beam search keeps the best few sequences. Values that do not fit are pushed, or
//! if that would bury one that is needed sooner, stored in the word's own slots of RAM.

mod arithmetic;
mod beam;
mod conditions;
mod draft;
mod edges;
mod header;
mod hints;
mod liveness;
mod memory;
mod moves;
mod nodes;
mod place;
mod region;
mod state;

use std::cell::RefCell;

use self::draft::{DEAD, Scene};
use self::liveness::Flow;
use self::region::{Region, Written};
use super::bytes::Lowered;
use super::inst::Regs;
use super::runtime::Runtime;
use super::unit::{Line, Local};
use crate::forth::ir::Symbol;
use crate::forth::optimise::graph::Loops;

/// How hard to search.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// About how many nodes may be written in trying places for one loop's values.
    trial_nodes: usize,
    /// How many paths are kept in those trials, in a loop's final code, and outside loops.
    trial_width: usize,
    loop_width: usize,
    word_width: usize,
}

impl Effort {
    /// A larger program gets less for each step, so that it still builds at once. The last few
    /// per cent of speed take most of the search.
    pub fn for_steps(steps: usize) -> Self {
        match steps {
            0..500 => Self { trial_nodes: 200, trial_width: 2, loop_width: 6, word_width: 3 },
            500..1200 => Self { trial_nodes: 100, trial_width: 1, loop_width: 3, word_width: 2 },
            1200..2000 => Self { trial_nodes: 50, trial_width: 1, loop_width: 2, word_width: 1 },
            _ => Self { trial_nodes: 24, trial_width: 1, loop_width: 1, word_width: 1 },
        }
    }
}

/// What a T-state costs outside any loop, and what a byte costs.
#[derive(Clone, Copy, Debug)]
pub struct Weights {
    pub time: f64,
    pub size: f64,
}

/// A word's code, with a jump at the end of every block.
pub struct Selection {
    pub lines: Vec<Line>,
    /// What a T-state costs at each label.
    pub time_weights: Vec<f64>,
    /// Those of its input registers that it uses.
    pub reads: Regs,
    pub clobbers: Regs,
}

/// What all the regions of a word share.
struct Task<'a> {
    word: &'a Lowered,
    loops: &'a Loops,
    flow: Flow,
    /// How many edges lead to each block.
    predecessors: Vec<usize>,
    weights: Weights,
    /// By label. The first labels are those of the blocks.
    time_weights: RefCell<Vec<f64>>,
}

impl Task<'_> {
    /// The first of `count` labels in a row.
    fn new_labels(&self, count: usize, time_weight: f64) -> Local {
        let mut weights = self.time_weights.borrow_mut();
        weights.extend(std::iter::repeat_n(time_weight, count));
        Local((weights.len() - count) as u32)
    }
}

/// `None` if the search finds no way, so that the word needs plain code.
pub fn select(
    word: &Lowered,
    runtime: &Runtime,
    spills: Symbol,
    weights: Weights,
    effort: Effort,
) -> Option<Selection> {
    let (loops, count) = (&word.loops, word.graph.value_count());
    let flow = Flow::of(&word.graph, loops);
    let time_weights =
        RefCell::new(flow.0.iter().map(|block| block.frequency * weights.time).collect());
    let predecessors = word.graph.predecessors().iter().map(|sources| sources.len()).collect();
    let task = Task { word, loops, flow, predecessors, weights, time_weights };
    let mut scene = Scene {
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
    };
    let mut written: Vec<Option<Written>> = loops.all.iter().map(|_| None).collect();
    for number in (0..written.len()).rev() {
        written[number] =
            Some(Region::new(&task, &written, Some(number)).write_loop(&mut scene, effort)?);
    }
    let mut region = Region::new(&task, &written, None);
    let inputs =
        word.inputs.iter().zip(&task.flow.0[0].params).filter(|(_, (_, next))| *next != DEAD);
    inputs.clone().for_each(|(&reg, &(value, _))| region.entry[reg] = value);
    let reads = inputs.map(|(&reg, _)| reg).collect();
    let Written { lines, touched, .. } =
        region.write(&mut scene, effort.word_width, f64::INFINITY)?;
    Some(Selection { lines, time_weights: task.time_weights.take(), reads, clobbers: touched })
}
