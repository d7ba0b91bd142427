//! Joins the jumps to their labels, forward and backward.

use rustc_hash::FxHashMap;

use super::writer::{GraphWriter, Point};
use crate::forth::ir::{Label, LoopRule};
use crate::forth::optimise::cell_op::{Binary, Constant, Test};

#[derive(Default)]
pub struct Labels {
    /// The points that jump to each label that is still ahead.
    waiting: FxHashMap<Label, Vec<Point>>,
    /// The block at each label that is behind, and how many data cells it takes.
    passed: FxHashMap<Label, (usize, usize)>,
}

impl Labels {
    pub fn are_all_reached(&self) -> bool {
        self.waiting.is_empty()
    }

    pub fn jump(&mut self, writer: &mut GraphWriter, from: Point, label: Label) {
        match self.passed.get(&label) {
            Some(&(block, cells)) => writer.connect(from, block, cells),
            None => self.waiting.entry(label).or_default().push(from),
        }
    }

    /// `cells_for` is given the fewest cells that any way here holds as values, and says how many
    /// the label's block takes.
    pub fn pass(
        &mut self,
        writer: &mut GraphWriter,
        label: Label,
        cells_for: impl FnOnce(usize) -> usize,
    ) {
        let mut points = self.waiting.remove(&label).unwrap_or_default();
        points.extend(writer.is_reachable().then(|| writer.suspend()));
        if let Some(cells) = points.iter().map(Point::held).min().map(cells_for) {
            self.passed.insert(label, (writer.join(points, cells), cells));
        }
    }

    /// Makes a test for each sign of the step. Folding drops the one that cannot happen.
    pub fn end_loop(
        &mut self,
        writer: &mut GraphWriter,
        body: Label,
        rule: LoopRule,
    ) -> Option<()> {
        let (step, zero) = (writer.pop(), writer.constant(Constant::Number(0)));
        let (index, limit) = (writer.pop_return()?, writer.return_cell(0)?);
        let next = writer.binary(Binary::Add, index, step);
        writer.push_returns([next]);
        let mut ends = Vec::new();
        for (point, is_down) in writer.branch(Test::Less, step, zero).into_iter().zip([true, false])
        {
            writer.resume(point);
            let (from, to) = if is_down { (limit, next) } else { (next, limit) };
            let (test, a, b, goes_on) = match rule {
                LoopRule::Crossing => {
                    (Test::Below, writer.binary(Binary::Subtract, next, limit), step, is_down)
                }
                LoopRule::Signed => (Test::Less, next, limit, !is_down),
                LoopRule::Difference => {
                    (Test::Less, writer.binary(Binary::Subtract, from, to), zero, true)
                }
            };
            let [holds, fails] = writer.branch(test, a, b);
            let (again, end) = if goes_on { (holds, fails) } else { (fails, holds) };
            self.jump(writer, again, body);
            ends.push(end);
        }
        writer.join_alike(ends);
        writer.pop_return().and(writer.pop_return()).map(drop)
    }
}
