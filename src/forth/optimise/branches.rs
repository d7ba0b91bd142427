//! Turns a branch on two flags joined by AND or OR into a branch on each.

use super::cell_op::{Binary, CellGraph, Test};
use super::fact::Fact;
use super::graph::{Block, Edge, Exit, Value};
use super::origins::Origins;

/// Returns whether anything changed.
pub fn split_conditions(graph: &mut CellGraph, origins: &Origins, facts: &[Fact]) -> bool {
    let uses = graph.use_counts();
    let count = graph.blocks.len();
    let mut number = 0;
    while number < graph.blocks.len() {
        if split(graph, number, origins, facts, &uses).is_none() {
            number += 1;
        }
    }
    graph.blocks.len() > count
}

fn split(
    graph: &mut CellGraph,
    number: usize,
    origins: &Origins,
    facts: &[Fact],
    uses: &[u32],
) -> Option<()> {
    let Block { exit: Exit::Branch(Test::Equal, args, edges), exit_site, .. } =
        &graph.blocks[number]
    else {
        return None;
    };
    let (op, first, second) = origins.binary(args[0]).filter(|_| uses[args[0].index()] == 1)?;
    let zero = Some(args[1]).filter(|&zero| graph.as_number(zero) == Some(0))?;
    let is_flag = |value: Value| facts[value.index()].is_flag;
    // The edge that the first operand cannot take on its own.
    let undecided = match op {
        Binary::And if is_flag(first) || is_flag(second) => 1,
        Binary::Or if is_flag(first) || is_flag(second) => 0,
        _ => return None,
    };
    let test = |value: Value, edges| Exit::Branch(Test::Equal, [value, zero][..].into(), edges);
    let mut edges = edges.clone();
    let rest =
        Block { exit: test(second, edges.clone()), exit_site: *exit_site, ..Block::default() };
    edges[undecided] = Edge::bare(graph.add_block(rest));
    graph.blocks[number].exit = test(first, edges);
    Some(())
}
