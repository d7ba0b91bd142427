//! The results that have been made on the way to a point, and can be used again.

use crate::forth::optimise::cell_op::{CellOp, Test, Width};
use crate::forth::optimise::graph::{Value, Values};

/// How many results are remembered. An older one is cheaper to make again than to keep.
const REMEMBERED: usize = 16;

/// A node that has been run on the way here.
#[derive(Clone)]
struct Earlier {
    op: CellOp,
    args: Values,
    results: Values,
}

#[derive(Clone, Default)]
pub struct AtHand(Vec<Earlier>);

impl AtHand {
    pub fn results_of(&self, op: CellOp, args: &[Value]) -> Option<&Values> {
        let found = self.0.iter().find(|found| found.op == op && *found.args == *args)?;
        Some(&found.results)
    }

    /// The flags made by this test, each with the outcome for which it is true.
    pub fn flags_of(&self, test: Test, args: [Value; 2]) -> impl Iterator<Item = (bool, Value)> {
        self.0.iter().filter_map(move |earlier| match earlier.op {
            CellOp::Flag(same, outcome) if same == test && *earlier.args == args => {
                Some((outcome, earlier.results[0]))
            }
            _ => None,
        })
    }

    pub fn remember(&mut self, op: CellOp, args: &[Value], results: &[Value]) {
        self.0.drain(..self.0.len().saturating_sub(REMEMBERED - 1));
        self.0.push(Earlier { op, args: args.into(), results: results.into() });
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Forgets every flag that was made from `args`.
    pub fn forget_flags(&mut self, args: &[Value]) {
        self.0
            .retain(|earlier| !(matches!(earlier.op, CellOp::Flag(..)) && *earlier.args == *args));
    }

    /// `survives` is asked about the width and the address of each load.
    pub fn retain_loads(&mut self, survives: impl Fn(Width, Value) -> bool) {
        self.0.retain(|earlier| match earlier.op {
            CellOp::Load(width) => survives(width, earlier.args[0]),
            _ => true,
        });
    }
}
