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

impl Analysis {
    fn of(graph: &mut CellGraph, calls: CallFacts<'_>) -> Option<Self> {
        graph.tidy();
        let loops = graph.loops_with_preheaders()?;
        let origins = Origins::of(graph);
        let counters = counters::find(graph, &loops, &origins);
        let facts = facts::analyse(graph, &counters, calls);
        Some(Self { loops, origins, counters, facts })
    }
}

/// `None` if the word's control flow is too tangled, so that it needs plain code.
pub fn optimise(
    subject: &Subject<'_>,
    pool: &mut Pool,
    calls: CallFacts<'_>,
    favours_size: bool,
) -> Option<Optimised> {
    let mut graph = build::build(subject, pool)?;
    let fold = |graph: &mut CellGraph, known: Analysis| {
        fold::fold(graph, &known.loops, &known.facts, calls, favours_size);
        Analysis::of(graph, calls)
    };
    let mut known = Analysis::of(&mut graph, calls)?;
    for _ in 0..2 {
        known = fold(&mut graph, known)?;
    }
    if !known.loops.all.is_empty() {
        hoist::hoist(&mut graph, &known.loops);
        known = Analysis::of(&mut graph, calls)?;
        let Analysis { loops, origins, counters, facts } = &known;
        if induction::reduce(&mut graph, loops, origins, counters, facts) {
            known = Analysis::of(&mut graph, calls)?;
        }
        known = fold(&mut graph, known)?;
    }
    if branches::split_conditions(&mut graph, &known.origins, &known.facts) {
        known = Analysis::of(&mut graph, calls)?;
        known = fold(&mut graph, known)?;
    }
    Some(Optimised { graph, facts: known.facts })
}
