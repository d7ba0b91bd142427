//! Finds which words still need code after inlining, and by which convention each is called.

use rustc_hash::FxHashSet;

use crate::forth::backend::existing::Existing;
use crate::forth::ir::{Body, Convention, Effect, EntryPoint, Passing, Symbol, Word, WordId};
use crate::forth::optimise::{Summaries, Summary};

/// The code that is needed and does not exist yet.
pub fn wanted(
    words: &[Word],
    summaries: &Summaries,
    entries: &[EntryPoint],
    existing: Existing<'_>,
) -> FxHashSet<Symbol> {
    let mut wanted = FxHashSet::default();
    let mut pending: Vec<_> =
        entries.iter().map(|entry| (entry.word(), Convention::Memory)).collect();
    while let Some((word, how)) = pending.pop() {
        let symbol = Symbol::Word(word, how);
        if existing.address(symbol).is_some() || !wanted.insert(symbol) {
            continue;
        }
        let best_way = |callee: WordId| {
            let effect = summaries.get(callee).and_then(|summary| summary.own_effect);
            let is_passed_cells = effect.is_some_and(|effect| effect != Effect::default());
            let is_in_registers =
                matches!(words[callee.index()].body, Body::Gap { passing: Passing::Registers, .. });
            (
                callee,
                if is_passed_cells || is_in_registers {
                    Convention::Registers
                } else {
                    Convention::Memory
                },
            )
        };
        match summaries.get(word) {
            Some(Summary { flat: Some(flat), is_plain: false, .. }) => {
                pending.extend(flat.calls().map(best_way));
                pending.extend(flat.tokens().map(|token| (token, Convention::Memory)));
            }
            _ => pending.extend(
                words[word.index()].references().map(|(used, _)| (used, Convention::Memory)),
            ),
        }
    }
    wanted
}
