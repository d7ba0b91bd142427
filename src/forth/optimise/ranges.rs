//! Works out a fact for every cell of a graph.

use std::iter::repeat;

use smallvec::SmallVec;

use super::cell_op::CellGraph;
use super::counters::Counter;
use super::fact::{CallFacts, Fact, results};
use super::graph::Value;

/// Facts for loop parameters that stand in for values of which more was known.
pub type Pinned = rustc_hash::FxHashMap<Value, Fact>;

/// A fact for every value of a tidy graph. Each loop's parameters start with what they are
/// given on entry, and are widened until the edges back bear them out.
pub fn analyse(
    graph: &CellGraph,
    counters: &[Counter],
    pinned: &Pinned,
    calls: CallFacts<'_>,
) -> Vec<Fact> {
    const HOPEFUL_PASSES: usize = 8;
    let values = (0..graph.value_count() as u32).map(|value| graph.constant(Value(value)));
    let mut facts: Vec<Fact> =
        values.map(|constant| constant.map_or(Fact::ANY, Fact::of)).collect();
    let mut assumed: Vec<Option<Fact>> = vec![None; facts.len()];
    let mut counted = vec![None; facts.len()];
    counters.iter().for_each(|counter| counted[counter.index.index()] = Some(counter));
    let predecessors = graph.predecessors();
    for pass in 0.. {
        let mut is_settled = true;
        let mut is_counted = vec![false; facts.len()];
        for (number, block) in graph.blocks.iter().enumerate() {
            for (position, param) in block.params.iter().map(|param| param.index()).enumerate() {
                let sources = predecessors[number].iter().filter(|&&from| from < number);
                let edges = sources.flat_map(|&from| graph.edges_between(from, number));
                let given = edges.map(|edge| facts[edge.args[position].index()]);
                let given = given.chain(assumed[param]).reduce(Fact::or).unwrap_or(Fact::ANY);
                let range = counted[param].and_then(|counter| counter.range(&facts));
                let range = range.or_else(|| pinned.get(&Value(param as u32)).copied());
                (facts[param], is_counted[param]) = (range.unwrap_or(given), range.is_some());
            }
            for node in &block.nodes {
                let args: SmallVec<[Fact; 4]> =
                    node.args.iter().map(|arg| facts[arg.index()]).collect();
                // What an earlier, more hopeful pass knew must not outlive it.
                let known = results(node.op, &args, calls).into_iter().chain(repeat(Fact::ANY));
                for (result, fact) in node.results.iter().zip(known) {
                    facts[result.index()] = fact;
                }
            }
            for edge in block.exit.edges().iter().filter(|edge| edge.to <= number) {
                for (param, arg) in graph.blocks[edge.to].params.iter().zip(&edge.args) {
                    let both = facts[param.index()].or(facts[arg.index()]);
                    if both != facts[param.index()] && !is_counted[param.index()] {
                        let wider =
                            assumed[param.index()].map_or(both, |old| old.or(both)).widened();
                        assumed[param.index()] =
                            Some(if pass < HOPEFUL_PASSES { wider } else { Fact::ANY });
                        is_settled = false;
                    }
                }
            }
        }
        if is_settled {
            break;
        }
    }
    facts
}
