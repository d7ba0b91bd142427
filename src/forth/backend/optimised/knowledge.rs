//! What is remembered of optimised words from one generation to the next.

use rustc_hash::FxHashMap;

use crate::forth::backend::signature::Signature;
use crate::forth::ir::{Effect, Symbol, WordId};
use crate::forth::optimise::Summaries;

#[derive(Clone, Debug, Default)]
pub struct Knowledge {
    pub(super) summaries: Summaries,
    /// Only for code that is optimised and in memory.
    pub(super) signatures: FxHashMap<Symbol, Signature>,
    /// How many steps there have been to optimise.
    pub(super) steps: usize,
}

impl Knowledge {
    pub fn forget_code(&mut self, symbol: Symbol) {
        self.signatures.remove(&symbol);
    }

    pub fn effect(&self, word: WordId) -> Option<Effect> {
        self.summaries.stack_use(word).effect
    }

    pub fn retain_summaries(&mut self, keeps: impl Fn(WordId) -> bool) {
        self.summaries.retain(keeps);
    }
}
