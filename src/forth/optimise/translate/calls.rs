//! How cells enter and leave a word, and are passed to the words that it calls.

use super::subject::Subject;
use super::writer::GraphWriter;
use crate::forth::ir::{Convention, Effect, Symbol, WordId};
use crate::forth::optimise::cell_op::{CellOp, Constant, Width};
use crate::forth::optimise::graph::{Exit, Value, Values};

/// How many cells go to and from a word in registers.
const REGISTER_CELLS: usize = 3;

/// How many cells a word with this effect takes and leaves in its argument area.
pub fn cells_in_memory(effect: Effect) -> u16 {
    [effect.inputs, effect.outputs]
        .iter()
        .map(|&cells| u16::from(cells).saturating_sub(REGISTER_CELLS as u16))
        .sum()
}

pub fn enter(writer: &mut GraphWriter, subject: &Subject<'_>) {
    let Subject { word, convention, effect, .. } = *subject;
    let inputs = effect.map_or(0, |effect| usize::from(effect.inputs));
    if convention == Convention::Memory {
        return writer.hold(inputs);
    }
    let load = if subject.is_reentered { CellOp::Load(Width::Cell) } else { CellOp::LoadFixed };
    for cell in 0..inputs.saturating_sub(REGISTER_CELLS) {
        let address = argument(writer, word, cell);
        let value = writer.node(load, &[address], 1);
        writer.push(value);
    }
    writer.push_parameters(inputs.min(REGISTER_CELLS));
}

fn argument(writer: &mut GraphWriter, word: WordId, cell: usize) -> Value {
    writer.constant(Constant::Address(Symbol::Arguments(word), 2 * cell as u16))
}

pub fn exit(writer: &mut GraphWriter, subject: &Subject<'_>) {
    let kept = if subject.convention == Convention::Memory {
        writer.release(0);
        Values::new()
    } else {
        let first = subject.effect.map_or(0, |effect| effect.inputs.into());
        let cells = writer.take_held();
        pass(writer, subject.word, &cells, first)
    };
    writer.end_block(Exit::Return(kept));
}

/// Stores the cells that do not go in registers, and gives those that do. Results come after
/// the `inputs` in the word's argument area.
fn pass(writer: &mut GraphWriter, word: WordId, cells: &[Value], inputs: usize) -> Values {
    let (stored, kept) = cells.split_at(cells.len().saturating_sub(REGISTER_CELLS));
    for (cell, &value) in stored.iter().enumerate() {
        let address = argument(writer, word, inputs.saturating_sub(REGISTER_CELLS) + cell);
        writer.node(CellOp::Store(Width::Cell), &[value, address], 0);
    }
    kept.into()
}

pub fn call(writer: &mut GraphWriter, subject: &Subject<'_>, word: WordId) {
    let convention = (subject.convention_of)(word);
    let call = CellOp::Call(Symbol::Word(word, convention));
    let Some(effect) = (subject.around.stack_use_of)(word).effect else {
        writer.release(0);
        writer.node(call, &[], 0);
        return;
    };
    let (inputs, outputs) = (usize::from(effect.inputs), usize::from(effect.outputs));
    let args = writer.take(inputs);
    if convention == Convention::Memory {
        args.iter().for_each(|&arg| drop(writer.node(CellOp::Push, &[arg], 0)));
        writer.node(call, &[], 0);
        let results: Values = (0..outputs).map(|_| writer.node(CellOp::Pop, &[], 1)[0]).collect();
        return writer.push(results.into_iter().rev());
    }
    let args = pass(writer, word, &args, 0);
    let results = writer.node(call, &args, outputs.min(REGISTER_CELLS));
    for cell in 0..outputs - results.len() {
        let address = argument(writer, word, inputs - args.len() + cell);
        let value = writer.node(CellOp::Load(Width::Cell), &[address], 1);
        writer.push(value);
    }
    writer.push(results);
}
