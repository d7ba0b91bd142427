//! The code that is in memory before a generation, and so need not be made.

use rustc_hash::FxHashMap;

use crate::forth::ir::{Body, Convention, Passing, Symbol, Word, WordId};
use crate::z80::Address;

#[derive(Clone, Copy)]
pub struct Existing<'a> {
    words: &'a [Word],
    placed: &'a FxHashMap<Symbol, Address>,
}

impl<'a> Existing<'a> {
    /// What earlier generations have `placed`, and the machine code among `words` that is fixed.
    pub fn new(words: &'a [Word], placed: &'a FxHashMap<Symbol, Address>) -> Self {
        Self { words, placed }
    }

    pub fn address(self, symbol: Symbol) -> Option<Address> {
        if let Symbol::Word(id, convention) = symbol
            && let Body::Fixed { address, passing } = self.words[id.index()].body
            && (passing == Passing::Stack) == (convention == Convention::Memory)
        {
            return Some(address);
        }
        self.placed.get(&symbol).copied()
    }

    pub fn has_code(self, word: WordId) -> bool {
        Convention::BOTH.iter().any(|&how| self.address(Symbol::Word(word, how)).is_some())
    }
}
