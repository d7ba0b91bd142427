//! What each primitive does to the stacks of values, and the nodes that it makes.

use super::writer::GraphWriter;
use crate::forth::ir::{Comparison, Effect, Primitive, Truth};
use crate::forth::optimise::cell_op::{Binary, CellOp, Sign, Test, Width};

pub fn compare(writer: &mut GraphWriter, comparison: Comparison, truth: Truth) {
    let (test, outcome) = match comparison {
        Comparison::Equal => (Test::Equal, true),
        Comparison::NotEqual => (Test::Equal, false),
        Comparison::Less | Comparison::Greater => (Test::Less, true),
        Comparison::Below | Comparison::Above => (Test::Below, true),
    };
    if matches!(comparison, Comparison::Greater | Comparison::Above) {
        writer.roll(1);
    }
    writer.apply(CellOp::Flag(test, outcome), Effect::new(2, 1));
    if truth == Truth::One {
        writer.apply_with(Binary::And, 1);
    }
}

/// `literal` is the constant that the step before pushed, if it is small.
pub fn apply(writer: &mut GraphWriter, primitive: Primitive, literal: Option<usize>) -> Option<()> {
    use Primitive::*;
    if matches!(primitive, Pick | Roll | ReturnPick) && literal.is_some() {
        writer.pop();
    }
    match (primitive, literal) {
        (Dup, _) => writer.pick(0),
        (Over, _) => writer.pick(1),
        (Swap, _) => writer.roll(1),
        (Rot, _) => writer.roll(2),
        (Drop, _) => drop(writer.take(1)),
        (Pick, Some(index)) => writer.pick(index),
        (Roll, Some(index)) => writer.roll(index),
        (Pick | Roll, None) => {
            writer.hold(1);
            writer.release(0);
            writer.node(CellOp::OnStack(primitive), &[], 0);
        }
        (Execute, _) => {
            let token = writer.pop();
            writer.release(0);
            writer.node(CellOp::Execute, &[token], 0);
        }
        (ToReturn, _) => {
            let value = writer.pop();
            writer.push_returns([value]);
        }
        (FromReturn, _) => {
            let value = writer.pop_return()?;
            writer.push([value]);
        }
        (ReturnDrop, _) => writer.pop_return().map(drop)?,
        (ReturnFetch, _) => writer.push([writer.return_cell(0)?]),
        (ReturnPick, Some(index)) => writer.push([writer.return_cell(index)?]),
        (Invert, _) => writer.apply_with(Binary::Xor, u16::MAX),
        (Negate, _) => writer.apply_with(Binary::Multiply, u16::MAX),
        (Double, _) => writer.apply_with(Binary::ShiftLeft, 1),
        (Halve, _) => writer.apply_with(Binary::ShiftRightSigned, 1),
        (AddStore, _) => {
            let args = writer.take(2);
            let old = writer.node(CellOp::Load(Width::Cell), &args[1..], 1)[0];
            let sum = writer.binary(Binary::Add, old, args[0]);
            writer.node(CellOp::Store(Width::Cell), &[sum, args[1]], 0);
        }
        _ => writer.apply(operation(primitive)?, primitive.effect()),
    }
    Some(())
}

/// The node that takes and leaves just what `primitive` does.
fn operation(primitive: Primitive) -> Option<CellOp> {
    use Primitive::*;
    Some(match primitive {
        Add => CellOp::Binary(Binary::Add),
        Subtract => CellOp::Binary(Binary::Subtract),
        Multiply => CellOp::Binary(Binary::Multiply),
        And => CellOp::Binary(Binary::And),
        Or => CellOp::Binary(Binary::Or),
        Xor => CellOp::Binary(Binary::Xor),
        ShiftLeft => CellOp::Binary(Binary::ShiftLeft),
        ShiftRight => CellOp::Binary(Binary::ShiftRight),
        Divide => CellOp::Divide(Sign::Signed),
        DivideUnsigned => CellOp::Divide(Sign::Unsigned),
        MultiplyWide => CellOp::MultiplyWide(Sign::Signed),
        MultiplyWideUnsigned => CellOp::MultiplyWide(Sign::Unsigned),
        DivideWide => CellOp::DivideWide(Sign::Signed),
        DivideWideUnsigned => CellOp::DivideWide(Sign::Unsigned),
        AddWide => CellOp::AddWide,
        SubtractWide => CellOp::SubtractWide,
        Fetch => CellOp::Load(Width::Cell),
        FetchByte => CellOp::Load(Width::Byte),
        Store => CellOp::Store(Width::Cell),
        StoreByte => CellOp::Store(Width::Byte),
        Fill => CellOp::Fill,
        CopyUp => CellOp::CopyUp,
        CopyDown => CellOp::CopyDown,
        PortIn => CellOp::PortIn,
        PortOut => CellOp::PortOut,
        _ => return None,
    })
}
