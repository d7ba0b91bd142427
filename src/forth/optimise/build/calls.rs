//! How cells enter and leave a word, and are passed to the words that it calls.

use super::{Builder, Subject};
use crate::forth::ir::{Convention, Effect, Symbol, WordId};
use crate::forth::optimise::cells::{CellOp, Constant, Width};
use crate::forth::optimise::graph::{Block, Exit, Value, Values};

/// How many cells go to and from a word in registers.
const REGISTER_CELLS: usize = 3;

/// How many cells a word with this effect takes and leaves in its argument area.
pub fn cells_in_memory(effect: Effect) -> u16 {
    [effect.inputs, effect.outputs]
        .iter()
        .map(|&cells| u16::from(cells).saturating_sub(REGISTER_CELLS as u16))
        .sum()
}

impl Builder<'_> {
    pub(super) fn enter(&mut self) {
        self.graph.add_block(Block::default());
        let Subject { word, convention, effect, .. } = *self.subject;
        let inputs = effect.map_or(0, |effect| usize::from(effect.inputs));
        if convention == Convention::Memory {
            return self.hold(inputs);
        }
        let load =
            if self.subject.is_reentered { CellOp::Load(Width::Cell) } else { CellOp::LoadFixed };
        for cell in 0..inputs.saturating_sub(REGISTER_CELLS) {
            let address = self.argument(word, cell);
            let value = self.node(load, &[address], 1);
            self.point.data.extend(value);
        }
        self.graph.blocks[0].params = self.graph.new_values(inputs.min(REGISTER_CELLS));
        self.point.data.extend(&self.graph.blocks[0].params);
    }

    fn argument(&mut self, word: WordId, cell: usize) -> Value {
        self.graph.intern(Constant::Address(Symbol::Arguments(word), 2 * cell as u16))
    }

    pub(super) fn exit(&mut self) {
        let kept = if self.subject.convention == Convention::Memory {
            self.release(0);
            Values::new()
        } else {
            let first = self.subject.effect.map_or(0, |effect| effect.inputs.into());
            let cells = std::mem::take(&mut self.point.data);
            self.pass(self.subject.word, &cells, first)
        };
        self.end_block(Exit::Return(kept));
    }

    /// Stores the cells that do not go in registers, and gives those that do. Results come after
    /// the `inputs` in the word's argument area.
    fn pass(&mut self, word: WordId, cells: &[Value], inputs: usize) -> Values {
        let (stored, kept) = cells.split_at(cells.len().saturating_sub(REGISTER_CELLS));
        for (cell, &value) in stored.iter().enumerate() {
            let address = self.argument(word, inputs.saturating_sub(REGISTER_CELLS) + cell);
            self.node(CellOp::Store(Width::Cell), &[value, address], 0);
        }
        kept.into()
    }

    pub(super) fn call(&mut self, word: WordId) {
        let convention = (self.subject.convention_of)(word);
        let call = CellOp::Call(Symbol::Word(word, convention));
        let Some(effect) = (self.subject.around.shape_of)(word).effect else {
            self.release(0);
            self.node(call, &[], 0);
            return;
        };
        let (inputs, outputs) = (usize::from(effect.inputs), usize::from(effect.outputs));
        let args = self.take(inputs);
        if convention == Convention::Memory {
            args.iter().for_each(|&arg| drop(self.node(CellOp::Push, &[arg], 0)));
            self.node(call, &[], 0);
            let results: Values = (0..outputs).map(|_| self.node(CellOp::Pop, &[], 1)[0]).collect();
            return self.point.data.extend(results.into_iter().rev());
        }
        let args = self.pass(word, &args, 0);
        let results = self.node(call, &args, outputs.min(REGISTER_CELLS));
        for cell in 0..outputs - results.len() {
            let address = self.argument(word, inputs - args.len() + cell);
            let value = self.node(CellOp::Load(Width::Cell), &[address], 1);
            self.point.data.extend(value);
        }
        self.point.data.extend(results);
    }
}
