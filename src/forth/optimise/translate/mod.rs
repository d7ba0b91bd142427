//! Turns steps into a graph of cells, in which shuffling the stacks costs nothing.
//!
//! The top of the data stack is a list of values, and the rest is in memory. A word whose effect
//! is known never gets as far as the memory.
//!
//! It simplifies nothing, and must not know what the later passes can.

mod calls;
mod labels;
mod primitives;
mod subject;
mod writer;

pub use calls::cells_in_memory;
use labels::Labels;
pub use subject::Subject;
use writer::GraphWriter;

use super::cell_op::{CellGraph, Constant};
use super::stack_use::{literal_before, loop_inputs};
use crate::forth::ir::{Convention, Op, Pool, Symbol};

/// `None` if the steps jump back to somewhere that they never came through.
pub fn translate(subject: &Subject<'_>, pool: &mut Pool) -> Option<CellGraph> {
    let Subject { flat, around, .. } = *subject;
    let mut graph = GraphWriter::new(flat.steps.first()?.1, around.is_checked);
    let writer = &mut graph;
    let mut labels = Labels::default();
    calls::enter(writer, subject);
    let positions = flat.labels();
    let loop_ends = flat.loop_ends(&positions);
    for (at, (op, site)) in flat.steps.iter().enumerate() {
        writer.set_site(*site);
        match *op {
            Op::Label(label) => {
                let end = loop_ends.get(&label).filter(|_| subject.effect.is_none());
                let inputs = end.map(|end| loop_inputs(flat, at..end + 1, &positions, around));
                labels.pass(writer, label, |held| cells_at_label(held, inputs, around.is_checked));
            }
            _ if !writer.is_reachable() => {}
            Op::Literal(number) => writer.push_constant(Constant::Number(number)),
            Op::Bytes(ref bytes) => {
                writer.push_constant(Constant::Address(pool.add(bytes.clone()), 0));
            }
            Op::Token(word) => {
                writer.push_constant(Constant::Address(Symbol::Word(word, Convention::Memory), 0));
            }
            Op::Primitive(primitive) => {
                primitives::apply(writer, primitive, literal_before(flat, at).map(usize::from))?;
            }
            Op::Compare(comparison, truth) => primitives::compare(writer, comparison, truth),
            Op::Call(word) => calls::call(writer, subject, word),
            Op::Jump(label) => {
                let from = writer.suspend();
                labels.jump(writer, from, label);
            }
            Op::JumpIfZero(label) => {
                let [zero, other] = writer.branch_on_zero();
                labels.jump(writer, zero, label);
                writer.resume(other);
            }
            Op::Do => {
                let bounds = writer.take(2);
                writer.push_returns(bounds);
            }
            Op::Loop(body, rule) => {
                writer.push_constant(Constant::Number(1));
                labels.end_loop(writer, body, rule)?;
            }
            Op::PlusLoop(body, rule) => labels.end_loop(writer, body, rule)?,
            Op::Exit => calls::exit(writer, subject),
        }
    }
    labels.are_all_reached().then(|| graph.finish())
}

/// How many data cells a label's block takes. `loop_inputs` is given for a loop in a word of
/// unknown effect.
fn cells_at_label(held: usize, loop_inputs: Option<Option<usize>>, is_checked: bool) -> usize {
    match loop_inputs {
        Some(Some(inputs)) if !is_checked => held.max(inputs),
        Some(Some(inputs)) if inputs <= held => held,
        Some(_) => 0,
        None => held,
    }
}
