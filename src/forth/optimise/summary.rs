//! What is worked out about each word before any graph is made, callees first: its steps with
//! their calls inlined, and what it does to the stacks.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::flatten::{Flat, in_loops};
use super::inlining::Inlining;
use super::stack_use::{self, StackUse, Surroundings};
use crate::forth::ir::{Body, Effect, Word, WordId};

#[derive(Debug)]
pub struct Summary {
    /// `None` for machine code.
    pub flat: Option<Flat>,
    weight: usize,
    pub is_recursive: bool,
    /// What callers go by, with any declared effect.
    pub stack_use: StackUse,
    /// The effect that its steps were found to have.
    pub own_effect: Option<Effect>,
    pub is_plain: bool,
}

impl Summary {
    fn can_be_inlined(&self) -> bool {
        // Inlining would throw away a declared effect.
        !self.is_plain && !self.is_recursive && self.stack_use.effect == self.own_effect
    }
}

#[derive(Clone, Debug, Default)]
pub struct Summaries(FxHashMap<WordId, Arc<Summary>>);

impl Summaries {
    pub fn get(&self, word: WordId) -> Option<&Summary> {
        self.0.get(&word).map(Arc::as_ref)
    }

    pub fn stack_use(&self, word: WordId) -> StackUse {
        self.get(word).map_or(StackUse::UNKNOWN, |summary| summary.stack_use)
    }

    pub fn retain(&mut self, keeps: impl Fn(WordId) -> bool) {
        self.0.retain(|&word, _| keeps(word));
    }

    /// Adds the words of the call graph that are new. Gives the greatest reach of a word that
    /// EXECUTE might call.
    pub fn add_reached(&mut self, words: &[Word], inlining: &Inlining<'_>, is_checked: bool) -> u8 {
        let mut fresh = inlining.call_graph.order().to_vec();
        fresh.retain(|word| !self.0.contains_key(word));
        let mut execute_reach = 0;
        for _ in 0..2 {
            for word in &fresh {
                self.0.remove(word);
            }
            for &word in &fresh {
                let stack_use_of = &|word| self.stack_use(word);
                let around = Surroundings { stack_use_of, execute_reach, is_checked };
                let summary = self.summarise(words, word, inlining, &around);
                self.0.insert(word, Arc::new(summary));
            }
            // A word such as `r> drop` can reach through EXECUTE too.
            let exposed = inlining.call_graph.exposed().iter();
            execute_reach = exposed.map(|&word| self.stack_use(word).reach).max().unwrap_or(0);
            if execute_reach == 0 {
                break;
            }
        }
        execute_reach
    }

    fn summarise(
        &self,
        words: &[Word],
        id: WordId,
        inlining: &Inlining<'_>,
        around: &Surroundings<'_>,
    ) -> Summary {
        let word = &words[id.index()];
        let Body::Steps(steps) = &word.body else { return self.summarise_machine_code(word) };
        let in_loops = in_loops(steps);
        let inline = |callee: WordId, at: usize, size: usize| {
            let summary = self.get(callee).filter(|summary| summary.can_be_inlined())?;
            let is_hot = in_loops[at] || inlining.call_graph.is_hot(id);
            let flat = summary.flat.as_ref()?;
            inlining.accepts(callee, summary.weight, is_hot, size + flat.size()).then_some(flat)
        };
        let flat = Flat::new(words, word, steps, inline);
        let found = stack_use::analyse(&flat, id, around);
        let is_recursive = flat.calls().any(|callee| callee == id);
        Summary {
            weight: flat.weight(),
            flat: Some(flat),
            is_recursive,
            stack_use: StackUse { effect: found.effect.or(word.effect), ..found },
            own_effect: found.effect,
            is_plain: found.is_plain,
        }
    }

    fn summarise_machine_code(&self, word: &Word) -> Summary {
        let calls_back = word.references().any(|(used, _)| self.stack_use(used).is_open);
        let is_open = calls_back || word.effect.is_none();
        Summary {
            flat: None,
            weight: 0,
            is_recursive: false,
            stack_use: StackUse { effect: word.effect, is_open, ..StackUse::default() },
            own_effect: None,
            is_plain: true,
        }
    }
}
