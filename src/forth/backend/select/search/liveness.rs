//! Which values are still wanted at each point, how soon, and how often each block runs.

use rustc_hash::FxHashMap;

use crate::forth::backend::byte_op::ByteGraph;
use crate::forth::backend::select::ways::DEAD;
use crate::forth::optimise::graph::{Edge, Loops, Value};

/// A use after a loop counts as this many nodes further off.
const BEYOND_LOOP: u32 = 1000;
/// How often a loop is taken to go round.
const TRIPS: f64 = 8.0;
/// Deeper loops than this count no more, so that the outer ones still count at all.
const MOST_FREQUENT: f64 = TRIPS * TRIPS * TRIPS * TRIPS;

/// Values, each with the distance to its next use.
pub type Uses = Vec<(Value, u32)>;

#[derive(Clone, Default)]
pub struct BlockLiveness {
    /// What is live on entry, apart from the parameters.
    pub live_in: Uses,
    pub params: Uses,
    /// For each node, the next use of its arguments and results.
    pub after_nodes: Vec<Uses>,
    /// The next use of the exit's arguments, along its edges.
    pub after_exit: Uses,
    pub frequency: f64,
    pub edge_frequencies: [f64; 2],
}

pub struct Liveness(Vec<BlockLiveness>);

impl std::ops::Index<usize> for Liveness {
    type Output = BlockLiveness;

    fn index(&self, block: usize) -> &BlockLiveness {
        &self.0[block]
    }
}

impl Liveness {
    pub fn of(graph: &ByteGraph, loops: &Loops) -> Self {
        let mut live = Self(vec![BlockLiveness::default(); graph.blocks.len()]);
        // Each pass carries uses round one more loop.
        for _ in 0..loops.all.iter().map(|found| found.depth + 1).max().unwrap_or(1) {
            (0..graph.blocks.len()).rev().for_each(|block| live.trace_block(graph, loops, block));
        }
        live.count_frequencies(graph, loops);
        live
    }

    /// The values that are wanted along `edge`.
    pub fn along<'a>(&'a self, edge: &'a Edge) -> impl Iterator<Item = (Value, u32)> {
        let target = &self.0[edge.to];
        let passed = edge.args.iter().enumerate();
        let passed = passed.map(|(at, &arg)| {
            (arg, target.params.get(at).map_or(0, |&(_, next)| next.min(BEYOND_LOOP)))
        });
        target.live_in.iter().copied().chain(passed)
    }

    fn trace_block(&mut self, graph: &ByteGraph, loops: &Loops, number: usize) {
        let block = &graph.blocks[number];
        let end = block.nodes.len() as u32;
        let is_variable = |value: &&Value| graph.constant(**value).is_none();
        let mut next: FxHashMap<Value, u32> = FxHashMap::default();
        for edge in block.exit.edges() {
            let further =
                end + 1 + BEYOND_LOOP * u32::from(loops.depth(edge.to) < loops.depth(number));
            for (value, distance) in self.along(edge).filter(|(value, _)| is_variable(&value)) {
                let soonest = next.entry(value).or_insert(DEAD);
                *soonest = (*soonest).min(further + distance);
            }
        }
        let mut visit = |args: &[Value], results: &[Value], at: u32| -> Uses {
            let values = args.iter().filter(is_variable).chain(results);
            let after =
                values.map(|&value| (value, next.get(&value).copied().unwrap_or(DEAD))).collect();
            next.retain(|value, _| !results.contains(value));
            next.extend(args.iter().filter(is_variable).map(|&arg| (arg, at)));
            after
        };
        let live = &mut self.0[number];
        live.after_exit = visit(block.exit.args(), &[], end);
        let nodes = block.nodes.iter().enumerate().rev();
        live.after_nodes =
            nodes.map(|(at, node)| visit(&node.args, &node.results, at as u32)).collect();
        live.after_nodes.reverse();
        live.params = visit(&[], &block.params, 0);
        live.live_in = next.into_iter().collect();
        live.live_in.sort_unstable();
    }

    fn count_frequencies(&mut self, graph: &ByteGraph, loops: &Loops) {
        self.0[0].frequency = 1.0;
        for (number, block) in graph.blocks.iter().enumerate() {
            let repeats = if loops.headed_by(number).is_some() { TRIPS } else { 1.0 };
            let frequency = (self.0[number].frequency * repeats).clamp(1.0 / TRIPS, MOST_FREQUENT);
            self.0[number].frequency = frequency;
            let stays = |edge: &Edge| {
                loops.innermost[number].is_none_or(|within| loops.all[within].contains(edge.to))
            };
            let odds = |edge: &Edge| if stays(edge) { TRIPS - 1.0 } else { 1.0 };
            let total: f64 = block.exit.edges().iter().map(odds).sum();
            for (position, edge) in block.exit.edges().iter().enumerate() {
                let share = frequency * odds(edge) / total;
                self.0[number].edge_frequencies[position] = share;
                if edge.to > number {
                    self.0[edge.to].frequency += share;
                }
            }
        }
    }
}
