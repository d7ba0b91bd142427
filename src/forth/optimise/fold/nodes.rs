//! Chooses the rules that apply to a node.

use smallvec::SmallVec;

use super::simplifier::Simplifier;
use crate::forth::optimise::cell_op::CellOp;
use crate::forth::optimise::graph::{Value, Values};

impl Simplifier<'_> {
    /// The results of `op`, by way of the fewest and cheapest nodes.
    pub(super) fn make(&mut self, op: CellOp, args: &[Value], results: usize) -> Values {
        let numbers: Option<SmallVec<[u16; 4]>> =
            args.iter().map(|&arg| self.as_number(arg)).collect();
        if let Some(numbers) = numbers.and_then(|numbers| op.evaluate(&numbers)) {
            return numbers.into_iter().map(|number| self.number(number)).collect();
        }
        let simpler = match (op, args) {
            (CellOp::Binary(op), &[a, b]) => return [self.binary(op, a, b)][..].into(),
            (CellOp::Flag(test, outcome), &[a, b]) => {
                return [self.flag(test, outcome, a, b)][..].into();
            }
            (CellOp::Divide(sign), &[a, b]) => self.divide(sign, a, b),
            (CellOp::MultiplyWide(sign), &[a, b]) => self.multiply_wide(sign, a, b),
            (CellOp::DivideWide(sign), &[low, high, b]) => self.divide_wide(sign, low, high, b),
            (CellOp::Fill, &[_, count, _])
            | (CellOp::CopyUp | CellOp::CopyDown, &[_, _, count])
                if self.as_number(count) == Some(0) =>
            {
                return Values::new();
            }
            _ => None,
        };
        simpler.map_or_else(|| self.add_node(op, args, results), |pair| pair[..].into())
    }
}
