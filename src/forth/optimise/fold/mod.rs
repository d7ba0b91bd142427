//! Rebuilds each node in its simplest form, and reuses results that are still at hand.
//!
//! The rules of `arithmetic`, `conditions` and `division` call each other, and reach the graph only
//! through the [`Simplifier`]. They must not know which block they are in.

mod arithmetic;
mod at_hand;
mod conditions;
mod division;
mod nodes;
mod shown;
mod simplifier;

use std::mem::take;

use at_hand::AtHand;
use shown::Shown;
use simplifier::Simplifier;

use super::cell_op::{CellGraph, CellOp};
use super::fact::{CallFacts, Fact};
use super::graph::{Loops, Node, Value, Values};

pub fn fold(
    graph: &mut CellGraph,
    loops: &Loops,
    facts: &[Fact],
    calls: CallFacts<'_>,
    favours_size: bool,
) {
    let (uses, predecessors) = (graph.use_counts(), graph.predecessors());
    let mut aliases: Vec<Value> = (0..graph.value_count() as u32).map(Value).collect();
    let mut blocks = take(&mut graph.blocks);
    let mut inherited = vec![AtHand::default(); blocks.len()];
    let mut shown_at: Vec<Option<Shown>> = vec![None; blocks.len()];
    let mut simplifier = Simplifier::new(graph, facts, &uses, calls, favours_size);
    for (number, block) in blocks.iter_mut().enumerate() {
        let shown = shown_at[number].take().unwrap_or_default();
        simplifier.start_block(loops.innermost[number], take(&mut inherited[number]), shown);
        block.params.iter().for_each(|&param| aliases[param.index()] = simplifier.settled(param));
        for node in &block.nodes {
            fold_node(&mut simplifier, node, &mut aliases);
        }
        simplifier.set_site(block.exit_site);
        block.exit.replace_uses(|value| aliases[value.index()]);
        simplifier.fold_exit(&mut block.exit);
        for (position, edge) in block.exit.edges().iter().enumerate() {
            let shown = simplifier.shown_on(&block.exit, position == 0);
            shown_at[edge.to].get_or_insert_with(|| shown.clone()).meet(&shown);
            if predecessors[edge.to].len() == 1 {
                inherited[edge.to] = simplifier.at_hand_on(&block.exit, position == 0);
            }
        }
        block.nodes = simplifier.take_nodes();
    }
    graph.blocks = blocks;
}

/// `aliases` has, for each old value, the one that now stands for it.
fn fold_node(simplifier: &mut Simplifier<'_>, node: &Node<CellOp>, aliases: &mut [Value]) {
    simplifier.set_site(node.site);
    let args: Values = node.args.iter().map(|arg| aliases[arg.index()]).collect();
    let first_new = simplifier.value_count();
    let results = simplifier.make(node.op, &args, node.results.len());
    for (&old, new) in node.results.iter().zip(results) {
        aliases[old.index()] = new;
        simplifier.inherit_uses(new, old, new.index() < first_new);
    }
}
