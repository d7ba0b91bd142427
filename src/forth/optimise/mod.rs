//! Improves a word without regard to the Z80: inlines its calls, works out its effect on the
//! stacks, and turns it into a graph of cells that is then simplified.

mod branches;
mod build;
mod cells;
mod counters;
mod facts;
mod flatten;
mod fold;
pub mod graph;
mod hoist;
mod induction;
mod shape;

pub use build::{Subject, cells_in_memory};
pub use cells::{Binary, CellGraph, CellOp, Constant, Sign, Test, Width};
pub use facts::{CallFacts, Fact, ResultFacts};
pub use flatten::{Flat, in_loops};
pub use shape::{Shape, Surroundings, analyse};

use self::counters::{Counter, Origins};
use self::facts::Pinned;
use self::graph::Loops;
use super::ir::Pool;

/// A tidy graph, with a fact for each of its values.
pub struct Optimised {
    pub graph: CellGraph,
    pub facts: Vec<Fact>,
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
        let facts = facts::analyse(&self.graph, &counters, &self.pinned, self.calls);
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
    let graph = build::build(subject, pool)?;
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
