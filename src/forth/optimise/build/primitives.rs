//! What each primitive does to the stacks of values, and the nodes that it makes.

use super::Builder;
use crate::forth::ir::{Comparison, Effect, Primitive, Truth};
use crate::forth::optimise::cells::{Binary, CellOp, Sign, Test, Width};

impl Builder<'_> {
    pub(super) fn compare(&mut self, comparison: Comparison, truth: Truth) {
        let (test, outcome) = match comparison {
            Comparison::Equal => (Test::Equal, true),
            Comparison::NotEqual => (Test::Equal, false),
            Comparison::Less | Comparison::Greater => (Test::Less, true),
            Comparison::Below | Comparison::Above => (Test::Below, true),
        };
        if matches!(comparison, Comparison::Greater | Comparison::Above) {
            self.roll(1);
        }
        self.apply(CellOp::Flag(test, outcome), Effect::new(2, 1));
        if truth == Truth::One {
            self.apply_with(Binary::And, 1);
        }
    }

    fn pick(&mut self, index: usize) {
        self.hold(index + 1);
        self.point.data.push(self.point.data[self.point.data.len() - 1 - index]);
    }

    fn roll(&mut self, index: usize) {
        self.hold(index + 1);
        let value = self.point.data.remove(self.point.data.len() - 1 - index);
        self.point.data.push(value);
    }

    fn pick_return(&mut self, index: usize) -> Option<()> {
        self.point.data.push(*self.point.returns.iter().rev().nth(index)?);
        Some(())
    }

    pub(super) fn primitive(&mut self, primitive: Primitive, literal: Option<usize>) -> Option<()> {
        use Primitive::*;
        if matches!(primitive, Pick | Roll | ReturnPick) && literal.is_some() {
            self.pop();
        }
        match (primitive, literal) {
            (Dup, _) => self.pick(0),
            (Over, _) => self.pick(1),
            (Swap, _) => self.roll(1),
            (Rot, _) => self.roll(2),
            (Drop, _) => drop(self.take(1)),
            (Pick, Some(index)) => self.pick(index),
            (Roll, Some(index)) => self.roll(index),
            (Pick | Roll, None) => {
                self.hold(1);
                self.release(0);
                self.node(CellOp::OnStack(primitive), &[], 0);
            }
            (Execute, _) => {
                let token = self.pop();
                self.release(0);
                self.node(CellOp::Execute, &[token], 0);
            }
            (ToReturn, _) => {
                let value = self.pop();
                self.point.returns.push(value);
            }
            (FromReturn, _) => self.point.data.push(self.point.returns.pop()?),
            (ReturnDrop, _) => {
                self.point.returns.truncate(self.point.returns.len().checked_sub(1)?)
            }
            (ReturnFetch, _) => self.pick_return(0)?,
            (ReturnPick, Some(index)) => self.pick_return(index)?,
            (Invert, _) => self.apply_with(Binary::Xor, u16::MAX),
            (Negate, _) => self.apply_with(Binary::Multiply, u16::MAX),
            (Double, _) => self.apply_with(Binary::ShiftLeft, 1),
            (Halve, _) => self.apply_with(Binary::ShiftRightSigned, 1),
            (AddStore, _) => {
                let args = self.take(2);
                let old = self.node(CellOp::Load(Width::Cell), &args[1..], 1)[0];
                let sum = self.binary(Binary::Add, old, args[0]);
                self.node(CellOp::Store(Width::Cell), &[sum, args[1]], 0);
            }
            _ => self.apply(operation(primitive)?, primitive.effect()),
        }
        Some(())
    }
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
