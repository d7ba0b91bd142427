//! Drives one generation from words to bytes, and remembers what it has put in memory.

use rustc_hash::FxHashMap;

use super::code::Code;
use super::encode::encode;
use super::existing::Existing;
use super::gather::gather;
use super::optimised::{self, Knowledge};
use super::options::{Optimisation, Options};
use super::plain::Plain;
use super::runtime::Runtime;
use crate::forth::ir::{Convention, Effect, EntryPoint, Pool, Symbol, Word, WordId};
use crate::source::Diagnostic;
use crate::z80::Address;

/// Generates code, and remembers what is in memory so that later code can call it.
#[derive(Clone, Debug, Default)]
pub struct Generator {
    placed: FxHashMap<Symbol, Address>,
    knowledge: Knowledge,
}

impl Generator {
    /// Makes code at `origin` for `entries` and for whatever they need that has none yet. Use
    /// one generator a word at a time to grow a dictionary, or a new one for a whole program.
    /// Unoptimised code ends with a RET.
    pub fn generate(
        &mut self,
        words: &[Word],
        entries: &[EntryPoint],
        origin: Address,
        options: &Options,
    ) -> Result<Code, Diagnostic> {
        let (runtime, existing) = (Runtime::get()?, Existing::new(words, &self.placed));
        let mut pool = Pool::default();
        let optimised = match options.optimisation {
            Optimisation::None => FxHashMap::default(),
            _ => optimised::compile(
                words,
                entries,
                existing,
                options,
                runtime,
                &mut self.knowledge,
                &mut pool,
            ),
        };
        let made: Vec<Symbol> = optimised.keys().copied().collect();
        let plain = Plain::new(words, runtime, options.stack_check);
        let encoded = gather(entries, optimised, &plain, existing, runtime, &mut pool)
            .and_then(|units| encode(&units, entries, origin, existing, runtime, options));
        for symbol in made {
            if !encoded.as_ref().is_ok_and(|(_, addresses)| addresses.contains_key(&symbol)) {
                self.knowledge.forget_code(symbol);
            }
        }
        let (code, addresses) = encoded?;
        // The pool's numbers mean nothing to the next call.
        let lasting =
            addresses.into_iter().filter(|(symbol, _)| !matches!(symbol, Symbol::Bytes(_)));
        self.placed.extend(lasting);
        Ok(code)
    }

    /// Makes plain code at `origin` for `word` and whatever it needs that has none, and remembers
    /// nothing of it.
    pub fn generate_plain_once(
        &self,
        words: &[Word],
        word: WordId,
        origin: Address,
    ) -> Result<Code, Diagnostic> {
        let (runtime, existing) = (Runtime::get()?, Existing::new(words, &self.placed));
        let (entries, plain) = ([EntryPoint::Once(word)], Plain::new(words, runtime, None));
        let (optimised, pool) = (FxHashMap::default(), &mut Pool::default());
        let units = gather(&entries, optimised, &plain, existing, runtime, pool)?;
        let options = Options { optimisation: Optimisation::None, ..Options::default() };
        Ok(encode(&units, &entries, origin, existing, runtime, &options)?.0)
    }

    /// Where `word` takes the stack in memory, if it has such code.
    pub fn address(&self, word: WordId) -> Option<Address> {
        self.placed.get(&Symbol::Word(word, Convention::Memory)).copied()
    }

    /// The most cells that `word` can take, and what it leaves, if optimising it has shown that.
    pub fn effect(&self, word: WordId) -> Option<Effect> {
        self.knowledge.effect(word)
    }

    /// Records that `word` has code at `address`, as in a dictionary that was loaded.
    pub fn place(&mut self, word: WordId, address: Address) {
        self.forget_word(word);
        self.placed.insert(Symbol::Word(word, Convention::Memory), address);
    }

    /// Forgets `word`'s code, because its body has changed or its number will be used again.
    pub fn forget_word(&mut self, word: WordId) {
        for convention in Convention::BOTH {
            self.placed.remove(&Symbol::Word(word, convention));
            self.knowledge.forget_code(Symbol::Word(word, convention));
        }
        self.placed.remove(&Symbol::Arguments(word));
        // Another word that has no code yet may have inlined this one.
        let has_code = |word| {
            Convention::BOTH.iter().any(|&how| self.placed.contains_key(&Symbol::Word(word, how)))
        };
        self.knowledge.retain_summaries(has_code);
    }

    /// Forgets the words and run-time routines whose code starts in `range`.
    pub fn forget_range(&mut self, range: std::ops::RangeInclusive<Address>) {
        for (symbol, _) in self.placed.extract_if(|_, address| range.contains(address)) {
            self.knowledge.forget_code(symbol);
        }
    }
}
