//! The words that a program reaches, how each is reached, and which may run often.

use rustc_hash::{FxHashMap, FxHashSet};

use super::flatten::in_loops;
use crate::forth::ir::{Body, EntryPoint, Op, Step, Word, WordId};

#[derive(Default)]
pub struct CallGraph {
    order: Vec<WordId>,
    hot: FxHashSet<WordId>,
    calls: FxHashMap<WordId, u32>,
    exposed: FxHashSet<WordId>,
}

impl CallGraph {
    /// It looks no further than a word that `is_known` from an earlier generation.
    pub fn of(words: &[Word], entries: &[EntryPoint], is_known: impl Fn(WordId) -> bool) -> Self {
        let mut graph = Self::default();
        graph.find_words(words, entries, is_known);
        graph.count_calls(words, entries);
        graph
    }

    /// Each word comes after those that it calls, unless they call it.
    pub fn order(&self) -> &[WordId] {
        &self.order
    }

    pub fn is_hot(&self, word: WordId) -> bool {
        self.hot.contains(&word)
    }

    pub(super) fn calls_of(&self, word: WordId) -> u32 {
        self.calls.get(&word).copied().unwrap_or(0)
    }

    /// The words whose address is handed out.
    pub(super) fn exposed(&self) -> &FxHashSet<WordId> {
        &self.exposed
    }

    fn find_words(
        &mut self,
        words: &[Word],
        entries: &[EntryPoint],
        is_known: impl Fn(WordId) -> bool,
    ) {
        let mut seen = FxHashSet::default();
        let mut pending: Vec<(WordId, bool)> =
            entries.iter().rev().map(|entry| (entry.word(), false)).collect();
        while let Some((word, is_finished)) = pending.pop() {
            if is_finished {
                self.order.push(word);
            } else if seen.insert(word) {
                pending.push((word, true));
                let is_known = is_known(word);
                let references = words[word.index()].references().filter(|_| !is_known);
                pending.extend(references.map(|(used, _)| (used, false)));
            }
        }
    }

    fn count_calls(&mut self, words: &[Word], entries: &[EntryPoint]) {
        for entry in entries {
            self.exposed.insert(entry.word());
            self.hot.extend(matches!(entry, EntryPoint::Word(_)).then(|| entry.word()));
        }
        for &word in self.order.iter().rev() {
            let steps: &[Step] = match &words[word.index()].body {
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
            for (step, is_in_loop) in steps.iter().zip(in_loops(steps)) {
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
}
