//! What the optimiser is told about one word.

use crate::forth::ir::{Convention, Effect, WordId};
use crate::forth::optimise::flatten::Flat;
use crate::forth::optimise::stack_use::Surroundings;

/// The word to make a graph for.
pub struct Subject<'a> {
    pub word: WordId,
    pub flat: &'a Flat,
    pub convention: Convention,
    /// Of the steps; always known with [`Convention::Registers`].
    pub effect: Option<Effect>,
    /// Whether it may be called again before it returns.
    pub is_reentered: bool,
    pub around: &'a Surroundings<'a>,
    /// The convention by which to call each word.
    pub convention_of: &'a dyn Fn(WordId) -> Convention,
}
