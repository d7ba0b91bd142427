//! Optimises all the words that a program needs, callees before their callers, so that each call
//! knows its word's effect, registers and results.
//!
//! It makes units, and must not know their addresses. A word that it cannot do is left out, and
//! gets plain code.

mod knowledge;
mod unit_maker;
mod wanted;

pub use knowledge::Knowledge;
use rustc_hash::FxHashMap;
use unit_maker::{Premises, UnitMaker};
use wanted::wanted;

use super::existing::Existing;
use super::options::{Optimisation, Options};
use super::runtime::Runtime;
use super::select::Effort;
use super::unit::Unit;
use crate::forth::ir::{Convention, EntryPoint, Pool, Symbol, Word};
use crate::forth::optimise::{CallGraph, Inlining};

/// The units of the words that could be optimised.
pub fn compile(
    words: &[Word],
    entries: &[EntryPoint],
    existing: Existing<'_>,
    options: &Options,
    runtime: &Runtime,
    knowledge: &mut Knowledge,
    pool: &mut Pool,
) -> FxHashMap<Symbol, Unit> {
    let Knowledge { summaries, signatures, steps } = knowledge;
    let favours_size = options.optimisation == Optimisation::Size;
    let is_checked = options.stack_check.is_some();
    let has_code = &|word| existing.has_code(word);
    let is_known = |word| summaries.get(word).is_some() && has_code(word);
    let call_graph = &CallGraph::of(words, entries, is_known);
    let inlining = Inlining { call_graph, has_code, favours_size };
    let execute_reach = summaries.add_reached(words, &inlining, is_checked);

    let wanted = wanted(words, summaries, entries, existing);
    let size = |symbol: &Symbol| match *symbol {
        Symbol::Word(word, _) => Some(summaries.get(word)?.flat.as_ref()?.steps.len()),
        _ => None,
    };
    *steps += wanted.iter().filter_map(size).sum::<usize>();

    let effort = Effort::for_steps(*steps);
    let premises = Premises {
        words,
        call_graph,
        summaries,
        runtime,
        execute_reach,
        is_checked,
        favours_size,
        effort,
    };
    let mut unit_maker = UnitMaker::new(premises, signatures);
    for &word in call_graph.order() {
        let is_wanted = |how| wanted.contains(&Symbol::Word(word, how));
        let has_failed = is_wanted(Convention::Registers)
            && unit_maker.compile(word, Convention::Registers, pool).is_none();
        if is_wanted(Convention::Memory) || has_failed {
            unit_maker.compile(word, Convention::Memory, pool);
        }
    }
    unit_maker.into_units()
}
