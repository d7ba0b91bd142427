//! Moves out of a loop the work that is the same each time round.

use std::mem::take;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cell_op::{Binary, CellGraph, CellOp};
use super::graph::{Loop, Loops, Node, Operation, Value};

/// Every loop must have a preheader.
pub fn hoist(graph: &mut CellGraph, loops: &Loops) {
    let uses = graph.use_counts();
    for within in loops.all.iter().rev() {
        let blocks = || within.blocks.iter().map(|&block| &graph.blocks[block]);
        let mut varying: FxHashSet<Value> =
            blocks().flat_map(|block| block.definitions()).collect();
        let mut hoister =
            Hoister { varying: &mut varying, hoisted: Vec::new(), sums: FxHashMap::default() };
        for block in always_run(graph, within) {
            for node in take(&mut graph.blocks[block].nodes) {
                let kept = hoister.visit(graph, node, &uses);
                graph.blocks[block].nodes.extend(kept);
            }
        }
        graph.blocks[within.entries[0]].nodes.extend(hoister.hoisted);
    }
}

/// The blocks that no trip round the loop jumps over.
fn always_run(graph: &CellGraph, within: &Loop) -> Vec<usize> {
    let mut furthest = within.header;
    let is_unavoidable = |&block: &usize| {
        let was_skipped = furthest > block;
        for edge in graph.blocks[block].exit.edges().iter().filter(|edge| within.contains(edge.to))
        {
            furthest = furthest.max(if edge.to == within.header { usize::MAX } else { edge.to });
        }
        !was_skipped
    };
    within.blocks.iter().copied().filter(is_unavoidable).collect()
}

struct Hoister<'a> {
    varying: &'a mut FxHashSet<Value>,
    hoisted: Vec<Node<CellOp>>,
    /// Sums that are used once, as their varying part and their fixed part.
    sums: FxHashMap<Value, (Value, Value)>,
}

impl Hoister<'_> {
    /// Gives back the node if it stays in the loop.
    fn visit(
        &mut self,
        graph: &mut CellGraph,
        mut node: Node<CellOp>,
        uses: &[u32],
    ) -> Option<Node<CellOp>> {
        // A flag is better tested than kept, and an argument is in memory already.
        let can_move =
            node.op.is_pure() && !matches!(node.op, CellOp::Flag(..) | CellOp::LoadFixed);
        if can_move && !node.args.iter().any(|arg| self.varying.contains(arg)) {
            for result in &node.results {
                self.varying.remove(result);
            }
            self.hoisted.push(node);
            return None;
        }
        if node.op != CellOp::Binary(Binary::Add) {
            return Some(node);
        }
        let (mut moving, mut fixed) = match node.args[..] {
            [a, b] if !self.varying.contains(&b) => (a, b),
            [a, b] if !self.varying.contains(&a) => (b, a),
            _ => return Some(node),
        };
        if let Some(&(inner, other)) = self.sums.get(&moving) {
            let sum = graph.new_value();
            let (args, results) = ([other, fixed][..].into(), [sum][..].into());
            self.hoisted.push(Node { args, results, ..node.clone() });
            (moving, fixed) = (inner, sum);
            node.args = [moving, fixed][..].into();
        }
        if uses.get(node.results[0].index()) == Some(&1) {
            self.sums.insert(node.results[0], (moving, fixed));
        }
        Some(node)
    }
}
