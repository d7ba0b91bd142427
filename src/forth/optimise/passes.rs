//! The order in which one word's graph is made and improved.

use super::cell_op::CellGraph;
use super::counters::{self, Counter};
use super::fact::{CallFacts, Fact, ResultFacts};
use super::graph::{Exit, Loops};
use super::origins::Origins;
use super::ranges::{self, Pinned};
use super::translate::{Subject, translate};
use super::{branches, fold, hoist, induction};
use crate::forth::ir::Pool;

/// A tidy graph, with a fact for each of its values.
pub struct Optimised {
    pub graph: CellGraph,
    pub facts: Vec<Fact>,
}

impl Optimised {
    /// What callers may assume of the results. A word that calls itself has assumed nothing.
    pub fn returned_facts(&self, is_recursive: bool) -> ResultFacts {
        let returns = self.graph.blocks.iter().filter_map(|block| match &block.exit {
            Exit::Return(values) => Some(
                values
                    .iter()
                    .map(|value| if is_recursive { Fact::ANY } else { self.facts[value.index()] })
                    .collect(),
            ),
            _ => None,
        });
        returns
            .reduce(|all: ResultFacts, more: ResultFacts| {
                all.iter().zip(more).map(|(fact, other)| fact.or(other)).collect()
            })
            .unwrap_or_default()
    }
}

/// What the passes need to know of a graph. It is out of date once one has changed it.
struct Analysis {
    loops: Loops,
    origins: Origins,
    counters: Vec<Counter>,
    facts: Vec<Fact>,
}

struct Passes<'a> {
    graph: CellGraph,
    calls: CallFacts<'a>,
    favours_size: bool,
    pinned: Pinned,
}

impl Passes<'_> {
    fn analyse(&mut self) -> Option<Analysis> {
        self.graph.tidy();
        let loops = self.graph.loops_with_preheaders()?;
        let origins = Origins::of(&self.graph);
        let counters = counters::find(&mut self.graph, &loops, &origins);
        let facts = ranges::analyse(&self.graph, &counters, &self.pinned, self.calls);
        Some(Analysis { loops, origins, counters, facts })
    }

    fn fold(&mut self, known: &Analysis) -> Option<Analysis> {
        fold::fold(&mut self.graph, &known.loops, &known.facts, self.calls, self.favours_size);
        self.analyse()
    }

    fn improve_loops(&mut self, known: &Analysis) -> Option<Analysis> {
        hoist::hoist(&mut self.graph, &known.loops);
        let mut known = self.analyse()?;
        let Analysis { loops, origins, counters, facts } = &known;
        if induction::reduce(&mut self.graph, loops, origins, counters, facts, &mut self.pinned) {
            known = self.analyse()?;
        }
        self.fold(&known)
    }
}

/// `None` if the word's control flow is too tangled, so that it needs plain code.
pub fn optimise(
    subject: &Subject<'_>,
    pool: &mut Pool,
    calls: CallFacts<'_>,
    favours_size: bool,
) -> Option<Optimised> {
    let graph = translate(subject, pool)?;
    let mut passes = Passes { graph, calls, favours_size, pinned: Pinned::default() };
    let mut known = passes.analyse()?;
    for _ in 0..2 {
        known = passes.fold(&known)?;
    }
    if !known.loops.all.is_empty() {
        known = passes.improve_loops(&known)?;
    }
    if branches::split_conditions(&mut passes.graph, &known.origins, &known.facts) {
        known = passes.analyse()?;
        known = passes.fold(&known)?;
    }
    Some(Optimised { graph: passes.graph, facts: known.facts })
}
