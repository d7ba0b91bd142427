//! Turns words into Z80 code.
//!
//! SP is the return stack. IX is the data stack: it points at the low byte of the top cell, and
//! the stack grows down. Every address that is handed out takes the stack so. Generated code
//! leaves IY and HL' alone, keeps nothing below SP, and never changes itself.

mod arrange;
mod bytes;
mod gather;
mod inst;
mod layout;
mod lower;
mod peephole;
mod plain;
mod program;
mod runtime;
mod select;
mod survey;
mod unit;

use rustc_hash::FxHashMap;

use self::runtime::Runtime;
use super::ir::{Body, Convention, Passing, Pool, Symbol, Word, WordId};
use crate::image::{Expansion, Placement};
use crate::source::Diagnostic;
use crate::z80::Address;

/// What the code is made for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Optimisation {
    /// `-O0`: step by step as written, with the stack in memory.
    None,
    #[default]
    Speed,
    /// `-Os`
    Size,
}

/// How to generate code.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub optimisation: Optimisation,
    pub stack_check: Option<StackCheck>,
    /// RAM for the cells that optimised code cannot keep in registers, if the code is in ROM.
    /// Otherwise they are among its bytes.
    pub scratch: Option<Address>,
}

/// Catches a word that takes more cells than the stack has.
#[derive(Clone, Copy, Debug)]
pub struct StackCheck {
    /// IX when the stack is empty.
    pub empty: Address,
    /// Called from the step at fault. It must not return.
    pub handler: WordId,
}

/// A way into the code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    /// Takes the stack in memory.
    Word(WordId),
    /// The same, for a word that runs only once, so that its code outside loops can be small.
    Once(WordId),
}

impl Entry {
    fn word(self) -> WordId {
        let (Self::Word(word) | Self::Once(word)) = self;
        word
    }
}

/// What one call of [`Generator::generate`] made.
#[derive(Clone, Debug, Default)]
pub struct Code {
    /// They begin with the first entry, unless it had code already.
    pub bytes: Vec<u8>,
    /// The address of each entry asked for.
    pub entries: Vec<Address>,
    /// Words, gaps and run-time routines, in address order.
    pub parts: Vec<Part>,
    pub placements: Vec<Placement>,
    /// The inlined calls that `placements` refer to.
    pub expansions: Vec<Expansion>,

    /// How many bytes are used at `Options::scratch`.
    pub scratch_len: u16,
}

/// A named run of [`Code::bytes`].
#[derive(Clone, Debug)]
pub struct Part {
    pub name: String,
    /// `None` for a run-time routine, data, or a second entry to a word. Their names are in
    /// parentheses.
    pub word: Option<WordId>,
    pub start: Address,
    pub len: u16,
    /// Whether it is instructions rather than data.
    pub is_code: bool,
}

/// Generates code, and remembers what is in memory so that later code can call it.
#[derive(Clone, Debug, Default)]
pub struct Generator {
    placed: FxHashMap<Symbol, Address>,
    knowledge: program::Knowledge,
}

/// What every stage of one generation shares.
struct Context<'a> {
    words: &'a [Word],
    options: &'a Options,
    runtime: &'static Runtime,
    placed: &'a FxHashMap<Symbol, Address>,
    pool: Pool,
}

impl Context<'_> {
    /// The address of something that needs no new code.
    fn address(&self, symbol: Symbol) -> Option<Address> {
        if let Symbol::Word(id, convention) = symbol
            && let Body::Fixed { address, passing } = self.words[id.index()].body
            && (passing == Passing::Stack) == (convention == Convention::Memory)
        {
            return Some(address);
        }
        self.placed.get(&symbol).copied()
    }
}

impl Generator {
    /// Makes code at `origin` for `entries` and for whatever they need that has none yet. Use
    /// one generator a word at a time to grow a dictionary, or a new one for a whole program.
    /// Unoptimised code ends with a RET.
    pub fn generate(
        &mut self,
        words: &[Word],
        entries: &[Entry],
        origin: Address,
        options: &Options,
    ) -> Result<Code, Diagnostic> {
        let (runtime, placed) = (Runtime::get()?, &self.placed);
        let mut context = Context { words, options, runtime, placed, pool: Pool::default() };
        let optimised = match options.optimisation {
            Optimisation::None => FxHashMap::default(),
            _ => program::optimise(&mut context, &mut self.knowledge, entries),
        };
        let made: Vec<Symbol> = optimised.keys().copied().collect();
        let gathered = gather::gather(&mut context, entries, optimised);
        let laid_out =
            gathered.and_then(|units| layout::lay_out(&context, &units, entries, origin));
        for symbol in made {
            if !laid_out.as_ref().is_ok_and(|(_, addresses)| addresses.contains_key(&symbol)) {
                self.knowledge.signatures.remove(&symbol);
            }
        }
        let (code, addresses) = laid_out?;
        // The pool's numbers mean nothing to the next call.
        let lasting =
            addresses.into_iter().filter(|(symbol, _)| !matches!(symbol, Symbol::Bytes(_)));
        self.placed.extend(lasting);
        Ok(code)
    }

    /// Where `word` takes the stack in memory, if it has such code.
    pub fn address(&self, word: WordId) -> Option<Address> {
        self.placed.get(&Symbol::Word(word, Convention::Memory)).copied()
    }

    /// Records that `word` has code at `address`, as in a dictionary that was loaded.
    pub fn place(&mut self, word: WordId, address: Address) {
        self.forget_word(word);
        self.placed.insert(Symbol::Word(word, Convention::Memory), address);
    }

    /// Forgets `word`'s code, because its body has changed or its number will be used again.
    pub fn forget_word(&mut self, word: WordId) {
        for convention in [Convention::Memory, Convention::Registers] {
            self.placed.remove(&Symbol::Word(word, convention));
            self.knowledge.signatures.remove(&Symbol::Word(word, convention));
        }
        self.placed.remove(&Symbol::Arguments(word));
        // Another word that has no code yet may have inlined this one.
        let has_code = |word| {
            [Convention::Memory, Convention::Registers]
                .iter()
                .any(|&how| self.placed.contains_key(&Symbol::Word(word, how)))
        };
        self.knowledge.summaries.retain(|&word, _| has_code(word));
    }

    /// Forgets the words and run-time routines whose code starts in `range`.
    pub fn forget_range(&mut self, range: std::ops::RangeInclusive<Address>) {
        for (symbol, _) in self.placed.extract_if(|_, address| range.contains(address)) {
            self.knowledge.signatures.remove(&symbol);
        }
    }
}
