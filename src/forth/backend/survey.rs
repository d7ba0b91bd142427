//! Looks over the words that a program reaches: which run often, which to inline, what each does
//! to the stacks, and which then need code of their own.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Context, Entry, Optimisation};
use crate::forth::ir::{Body, Convention, Effect, Op, Passing, Step, Symbol, WordId};
use crate::forth::optimise::{self, Flat, Shape, Surroundings};

/// A word stops taking in others at this many steps, which keeps compilation linear.
const LARGEST_FLAT: usize = 400;
/// Weights up to which a word is inlined: anywhere, where it runs often, and there if it has
/// only a few calls.
const TINY: usize = 5;
const SMALL: usize = 20;
const MODEST: usize = 44;
const FEW_CALLS: u32 = 3;

#[derive(Debug)]
pub struct Summary {
    /// `None` for machine code.
    pub flat: Option<Flat>,
    weight: usize,
    pub is_recursive: bool,
    /// The shape that callers go by, with any declared effect.
    pub shape: Shape,
    /// The effect that its steps were found to have.
    pub own_effect: Option<Effect>,
    pub is_plain: bool,
}

pub type Summaries = FxHashMap<WordId, Arc<Summary>>;

#[derive(Default)]
pub struct Survey {
    /// Each word comes after those that it calls, unless they call it.
    pub order: Vec<WordId>,
    pub hot: FxHashSet<WordId>,
    pub execute_reach: u8,
    calls: FxHashMap<WordId, u32>,
    /// The words whose address is handed out.
    exposed: FxHashSet<WordId>,
}

pub fn shape_of(summaries: &Summaries, word: WordId) -> Shape {
    summaries.get(&word).map_or(Shape::UNKNOWN, |summary| summary.shape)
}

fn has_code(context: &Context<'_>, word: WordId) -> bool {
    [Convention::Memory, Convention::Registers]
        .iter()
        .any(|&how| context.address(Symbol::Word(word, how)).is_some())
}

impl Survey {
    pub fn of(context: &Context<'_>, summaries: &mut Summaries, entries: &[Entry]) -> Self {
        let mut survey = Self::default();
        survey.find_words(context, summaries, entries);
        survey.count_calls(context, entries);
        let mut fresh = survey.order.clone();
        fresh.retain(|word| !summaries.contains_key(word));
        for _ in 0..2 {
            for word in &fresh {
                summaries.remove(word);
            }
            for &word in &fresh {
                summaries.insert(word, Arc::new(survey.summarise(context, summaries, word)));
            }
            // A word such as `r> drop` can reach through EXECUTE too.
            let reach = survey.exposed.iter().map(|&word| shape_of(summaries, word).reach).max();
            survey.execute_reach = reach.unwrap_or(0);
            if survey.execute_reach == 0 {
                break;
            }
        }
        survey
    }

    fn find_words(&mut self, context: &Context<'_>, summaries: &Summaries, entries: &[Entry]) {
        let mut seen = FxHashSet::default();
        let mut pending: Vec<(WordId, bool)> =
            entries.iter().rev().map(|entry| (entry.word(), false)).collect();
        while let Some((word, is_finished)) = pending.pop() {
            if is_finished {
                self.order.push(word);
            } else if seen.insert(word) {
                pending.push((word, true));
                let is_known = summaries.contains_key(&word) && has_code(context, word);
                let references = context.words[word.index()].references().filter(|_| !is_known);
                pending.extend(references.map(|(used, _)| (used, false)));
            }
        }
    }

    fn count_calls(&mut self, context: &Context<'_>, entries: &[Entry]) {
        for entry in entries {
            self.exposed.insert(entry.word());
            self.hot.extend(matches!(entry, Entry::Word(_)).then(|| entry.word()));
        }
        for &word in self.order.iter().rev() {
            let steps: &[Step] = match &context.words[word.index()].body {
                Body::Steps(steps) => steps,
                Body::Gap { uses, .. } => {
                    self.exposed.extend(uses);
                    self.hot.extend(uses);
                    continue;
                }
                Body::Fixed { .. } => continue,
            };
            let is_hot =
                self.hot.contains(&word) || steps.iter().any(|step| step.op == Op::Call(word));
            self.hot.extend(is_hot.then_some(word));
            for (step, is_in_loop) in steps.iter().zip(optimise::in_loops(steps)) {
                match step.op {
                    Op::Call(callee) => {
                        *self.calls.entry(callee).or_default() += 1;
                        self.hot.extend((is_hot || is_in_loop).then_some(callee));
                    }
                    Op::Token(callee) => {
                        self.exposed.insert(callee);
                        self.hot.insert(callee);
                    }
                    _ => {}
                }
            }
        }
    }

    fn summarise(&self, context: &Context<'_>, summaries: &Summaries, id: WordId) -> Summary {
        let word = &context.words[id.index()];
        let Body::Steps(steps) = &word.body else {
            let calls_back = word.references().any(|(used, _)| shape_of(summaries, used).is_open);
            let is_open = calls_back || word.effect.is_none();
            let shape = Shape { effect: word.effect, is_open, ..Shape::default() };
            return Summary {
                flat: None,
                weight: 0,
                is_recursive: false,
                shape,
                own_effect: None,
                is_plain: true,
            };
        };
        let in_loops = optimise::in_loops(steps);
        let inline = |callee: WordId, at: usize, size: usize| {
            let summary = summaries
                .get(&callee)
                .filter(|summary| !summary.is_plain && !summary.is_recursive)?;
            let is_hot = in_loops[at] || self.hot.contains(&id);
            summary
                .flat
                .as_ref()
                .filter(|flat| self.inlines(context, callee, summary, is_hot, size + flat.size()))
        };
        let flat = Flat::new(context.words, word, steps, inline);
        let around = Surroundings {
            shape_of: &|word| shape_of(summaries, word),
            execute_reach: self.execute_reach,
            is_checked: context.options.stack_check.is_some(),
        };
        let found = optimise::analyse(&flat, id, &around);
        let is_recursive = flat.calls().any(|callee| callee == id);
        let shape = Shape { effect: found.effect.or(word.effect), ..found };
        let weight = flat.weight();
        Summary {
            flat: Some(flat),
            weight,
            is_recursive,
            shape,
            own_effect: found.effect,
            is_plain: found.is_plain,
        }
    }

    fn inlines(
        &self,
        context: &Context<'_>,
        callee: WordId,
        summary: &Summary,
        is_hot: bool,
        size: usize,
    ) -> bool {
        let calls = self.calls.get(&callee).copied().unwrap_or(0);
        let is_only_call =
            calls == 1 && !self.exposed.contains(&callee) && !has_code(context, callee);
        let limit = match (context.options.optimisation, is_hot) {
            (Optimisation::Speed, true) if calls <= FEW_CALLS => MODEST,
            (Optimisation::Speed, true) => SMALL,
            _ => TINY,
        };
        // Inlining would throw away a declared effect.
        summary.shape.effect == summary.own_effect
            && (summary.weight <= TINY && size < 8 * LARGEST_FLAT
                || size <= LARGEST_FLAT && (is_only_call || summary.weight <= limit))
    }
}

/// The code that is needed and does not exist yet.
pub fn wanted(
    context: &Context<'_>,
    summaries: &Summaries,
    entries: &[Entry],
) -> FxHashSet<Symbol> {
    let mut wanted = FxHashSet::default();
    let mut pending: Vec<_> =
        entries.iter().map(|entry| (entry.word(), Convention::Memory)).collect();
    while let Some((word, how)) = pending.pop() {
        let symbol = Symbol::Word(word, how);
        if context.address(symbol).is_some() || !wanted.insert(symbol) {
            continue;
        }
        let best_way = |callee: WordId| {
            let effect = summaries.get(&callee).and_then(|summary| summary.own_effect);
            let is_passed_cells = effect.is_some_and(|effect| effect != Effect::default());
            let is_in_registers = matches!(
                context.words[callee.index()].body,
                Body::Gap { passing: Passing::Registers, .. }
            );
            (
                callee,
                if is_passed_cells || is_in_registers {
                    Convention::Registers
                } else {
                    Convention::Memory
                },
            )
        };
        match summaries.get(&word).map(Arc::as_ref) {
            Some(Summary { flat: Some(flat), is_plain: false, .. }) => {
                pending.extend(flat.calls().map(best_way));
                pending.extend(flat.tokens().map(|token| (token, Convention::Memory)));
            }
            _ => pending.extend(
                context.words[word.index()]
                    .references()
                    .map(|(used, _)| (used, Convention::Memory)),
            ),
        }
    }
    wanted
}
