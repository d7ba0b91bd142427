//! Definitions, and the ways into a program that is made of them.

use super::effect::Effect;
use super::id::WordId;
use super::step::{Op, Step};
use crate::source::Span;
use crate::z80::Address;

/// A definition.
#[derive(Clone, Debug)]
pub struct Word {
    pub name: String,
    /// Its name in the source.
    pub span: Option<Span>,
    pub body: Body,
    /// A promise that the word sees no cells but these whenever it returns. Give it where the
    /// effect cannot be worked out (machine code, `THROW`), and callers keep cells in registers.
    pub effect: Option<Effect>,
}

/// What a word is made of.
#[derive(Clone, Debug)]
pub enum Body {
    /// It returns after the last step.
    Steps(Vec<Step>),
    /// Machine code that is somewhere already: a trap to the host, an assembler's routine.
    Fixed { address: Address, passing: Passing },
    /// Machine code for which the back end leaves a gap, to be assembled once it has an address.
    /// The words in `uses` are given entries that take the stack in memory.
    Gap { size: u16, passing: Passing, uses: Vec<WordId> },
}

/// How machine code gets its cells. It may change any register but IX, IY and HL'.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    /// On the data stack: IX points at the top cell's low byte, and the stack grows down.
    Stack,
    /// In and out, the top cell is in HL, the second in DE and the third in BC. The word must
    /// have an [`effect`](Word::effect) of at most three cells each way.
    Registers,
}

impl Word {
    /// The words that this one calls or takes the address of, and where.
    pub fn references(&self) -> impl Iterator<Item = (WordId, Option<Span>)> {
        let (steps, uses): (&[Step], &[WordId]) = match &self.body {
            Body::Steps(steps) => (steps, &[]),
            Body::Gap { uses, .. } => (&[], uses),
            Body::Fixed { .. } => (&[], &[]),
        };
        let named = steps.iter().filter_map(|step| match step.op {
            Op::Call(word) | Op::Token(word) => Some((word, step.span)),
            _ => None,
        });
        named.chain(uses.iter().map(|&word| (word, self.span)))
    }
}

/// A way into the code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EntryPoint {
    /// Takes the stack in memory.
    Word(WordId),
    /// The same, for a word that runs only once, so that its code outside loops can be small.
    Once(WordId),
}

impl EntryPoint {
    pub fn word(self) -> WordId {
        let (Self::Word(word) | Self::Once(word)) = self;
        word
    }
}
