//! Splits a graph of cells into one of bytes, leaving out every byte that the facts settle.
//!
//! It chooses the run-time routines, and names a register only where a call or an instruction fixes
//! it. It must not know where any other byte is kept.

mod arithmetic;
mod blocks;
mod calls;
mod compare;
mod lowerer;
mod narrow;

use lowerer::Lowerer;
pub use lowerer::Setting;

use super::byte_op::{ByteGraph, Lowered};
use super::inst::Pair;
use super::signature::{passing_pairs, varying_halves};
use crate::forth::ir::Pool;
use crate::forth::optimise::Optimised;
use crate::forth::optimise::graph::{Loops, Value};

/// `None` if a loop has two ways in.
pub fn lower(optimised: &Optimised, setting: &Setting<'_>, pool: &mut Pool) -> Option<Lowered> {
    let source = &optimised.graph;
    let mut lowerer = Lowerer::new(optimised, setting, pool);
    let loops = Loops::find(source)?;
    for (number, block) in source.blocks.iter().enumerate() {
        lowerer.is_hot = (setting.is_hot)(loops.depth(number));
        lowerer.block(block);
    }
    let (mut graph, cells) = lowerer.finish();
    narrow::improve(&mut graph);
    let loops = graph.loops_with_preheaders()?;
    let inputs = passing_pairs(source.blocks[0].params.len()).flat_map(Pair::halves).collect();
    let outputs = passing_pairs(setting.results.len())
        .zip(setting.results)
        .flat_map(|(pair, &fact)| varying_halves(fact).map(move |half| pair.halves()[half]))
        .collect();
    let mates = mates(&graph, &loops, cells);
    Some(Lowered { graph, loops, inputs, outputs, mates })
}

/// For each byte, the other half of the first of `cells` that it is in.
fn mates(
    graph: &ByteGraph,
    loops: &Loops,
    cells: Vec<(Value, Value)>,
) -> Vec<Option<(Value, usize)>> {
    let mut mates = vec![None; graph.value_count()];
    for (high, low) in cells {
        mates[high.index()].get_or_insert((low, 0));
        mates[low.index()].get_or_insert((high, 1));
    }
    for found in &loops.all {
        // A preheader may have new parameters, which pair up as the header's do.
        let (params, given) = (
            &graph.blocks[found.header].params,
            &graph.blocks[found.entries[0]].exit.edges()[0].args,
        );
        for (param, arg) in params.iter().zip(given) {
            let passed_for =
                |(mate, half)| Some((given[params.iter().position(|&other| other == mate)?], half));
            mates[arg.index()] = mates[arg.index()].or(mates[param.index()].and_then(passed_for));
        }
    }
    mates
}
