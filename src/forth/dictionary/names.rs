//! The user's names, in the order of their definition.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::forth::ir::{Word, WordId};

/// The words that can be found by name.
#[derive(Clone, Debug, Default)]
pub struct Names {
    named: Vec<WordId>,
    /// By name in lower case, oldest first.
    index: FxHashMap<String, SmallVec<[WordId; 1]>>,
}

impl Names {
    /// Oldest first.
    pub fn all(&self) -> &[WordId] {
        &self.named
    }

    /// The word that `IMMEDIATE` and `DOES>` work on.
    pub fn newest(&self) -> Option<WordId> {
        self.named.last().copied()
    }

    /// The words called `name` in any letter case, newest first.
    pub fn called(&self, name: &str) -> impl Iterator<Item = WordId> {
        self.index.get(&name.to_lowercase()).into_iter().flatten().rev().copied()
    }

    pub(super) fn push(&mut self, id: WordId, words: &[Word]) {
        self.named.push(id);
        self.index.entry(words[id.index()].name.to_lowercase()).or_default().push(id);
    }

    pub(super) fn truncate(&mut self, count: usize, words: &[Word]) {
        for id in self.named.split_off(count.min(self.named.len())) {
            if let Some(namesakes) = self.index.get_mut(&words[id.index()].name.to_lowercase()) {
                namesakes.pop();
            }
        }
    }
}
