//! One loop, or a word outside its loops, and the code that it has been given.
//!
//! Inner loops are written first, each with the registers that suit it best. To the code around
//! it a loop is like a call: it takes values in fixed places, and spoils some registers and slots.

use rustc_hash::FxHashSet;

use super::beam::{Beam, EdgeId, Note};
use super::task::Task;
use crate::forth::backend::byte_op::ByteOp;
use crate::forth::backend::inst::Regs;
use crate::forth::backend::select::ways::State;
use crate::forth::backend::unit::{Line, Local};
use crate::forth::optimise::graph::{Site, Value};

pub struct Region<'a> {
    pub task: &'a Task<'a>,
    /// The loops that have been written, by number.
    written: &'a [Option<Written>],
    /// `None` for the word itself.
    pub within: Option<usize>,
    pub header: usize,
    pub entry: State,
    /// Its own blocks, and the headers of the loops directly inside it.
    pub blocks: Vec<usize>,
    /// For a loop, the values that it uses or makes. The others pass by unseen.
    values: Option<FxHashSet<Value>>,
    pub first_slot: usize,
}

/// A region's code, and what the code around it must know.
pub struct Written {
    pub entry: State,
    pub lines: Vec<Line>,
    pub cost: f64,
    pub touched: Regs,
    pub slots: usize,
    pub reenters: bool,
    pub exits: Vec<(EdgeId, Local, State)>,
    pub again: Option<(EdgeId, State)>,
    /// The values that it takes or makes.
    pub values: FxHashSet<Value>,
}

impl<'a> Region<'a> {
    pub fn new(task: &'a Task<'a>, written: &'a [Option<Written>], within: Option<usize>) -> Self {
        let (loops, graph) = (&task.word.loops, &task.word.graph);
        let all: Vec<usize> = within
            .map_or_else(|| (0..graph.blocks.len()).collect(), |at| loops.all[at].blocks.clone());
        let values = within.map(|_| {
            all.iter()
                .map(|&at| &graph.blocks[at])
                .flat_map(|block| block.uses().chain(block.definitions()))
                .collect()
        });
        let is_own = |&block: &usize| {
            loops.innermost[block] == within
                || loops.headed_by(block).is_some_and(|inner| loops.all[inner].parent == within)
        };
        let blocks: Vec<usize> = all.iter().copied().filter(is_own).collect();
        let mut region = Self {
            task,
            written,
            within,
            header: all[0],
            entry: State::default(),
            blocks,
            values,
            first_slot: 0,
        };
        region.first_slot = region
            .blocks
            .iter()
            .filter_map(|&block| region.inner(block))
            .map(|(_, inner)| inner.slots)
            .max()
            .unwrap_or(0);
        region
    }

    pub fn contains(&self, block: usize) -> bool {
        self.within.is_none_or(|within| self.task.word.loops.all[within].contains(block))
    }

    pub fn sees(&self, value: Value) -> bool {
        self.values.as_ref().is_none_or(|values| values.contains(&value))
    }

    /// The inner loop that `block` heads.
    pub fn inner(&self, block: usize) -> Option<(usize, &'a Written)> {
        let number =
            self.task.word.loops.headed_by(block).filter(|&number| Some(number) != self.within)?;
        Some((number, self.written[number].as_ref()?))
    }

    /// The best of the paths that have been through all its blocks.
    pub fn collect(&self, beam: &Beam) -> Written {
        let best = beam.best();
        let mut nodes =
            self.blocks.iter().flat_map(|&block| &self.task.word.graph.blocks[block].nodes);
        let mut written = Written {
            entry: self.entry.clone(),
            lines: Vec::new(),
            cost: best.cost,
            touched: best.touched,
            slots: best.slots.max(self.first_slot),
            reenters: nodes.any(|node| matches!(&node.op, ByteOp::Fixed(fixed) if fixed.reenters)),
            exits: Vec::new(),
            again: None,
            values: self.values.clone().unwrap_or_default(),
        };
        for (Site { span, expansion }, code, notes) in beam.best_steps() {
            written.lines.extend(code.iter().map(|&item| Line { item, span, expansion }));
            for note in notes.iter().cloned() {
                match note {
                    Note::Exit(edge, label, state) => written.exits.push((edge, label, state)),
                    Note::Again(edge, state) => written.again = Some((edge, state)),
                    Note::Loop(number) => {
                        written
                            .lines
                            .extend(self.written[number].iter().flat_map(|inner| &inner.lines));
                        written.reenters |= self.written[number].iter().any(|inner| inner.reenters);
                    }
                }
            }
        }
        written
    }
}
