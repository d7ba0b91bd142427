//! What the outer interpreter hands to the back end: words, as lists of stack-machine steps.
//!
//! Cells are 16 bits. A [`WordId`] is an index into the slice of [`Word`]s that goes with it.

mod primitive;
mod symbol;

use std::sync::Arc;

pub use primitive::{Comparison, Primitive, Truth};
pub(super) use symbol::{Convention, Pool, Symbol};

use crate::source::Span;
use crate::z80::Address;

/// A word's place in the list of words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct WordId(pub u32);

impl WordId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A place in a word. Any numbers will do, if no two in one word are the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(pub u32);

/// How many cells something takes from the data stack, and how many it leaves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effect {
    pub inputs: u8,
    pub outputs: u8,
}

impl Effect {
    pub const fn new(inputs: u8, outputs: u8) -> Self {
        Self { inputs, outputs }
    }
}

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

/// An operation and the source that it stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    pub op: Op,
    pub span: Option<Span>,
}

/// One operation of the stack machine.
///
/// A DO loop keeps its index on top of the return stack and its limit beneath, both unbiased.
/// So `I` is `r@`, `J` is `2 rpick`, `UNLOOP` is `rdrop rdrop`, and `LEAVE` is that and a jump.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Op {
    Literal(u16),
    /// Pushes the address of these read-only bytes, which are kept with the code.
    Bytes(Arc<[u8]>),
    /// Pushes the address at which the word takes the stack in memory, as `execute` needs.
    Token(WordId),
    Primitive(Primitive),
    /// `( a b -- flag )`
    Compare(Comparison, Truth),
    Call(WordId),
    Label(Label),
    Jump(Label),
    /// `( flag -- )`
    JumpIfZero(Label),
    /// `( limit index -- ) ( R: -- limit index )`; the body's label comes next.
    Do,
    /// Adds one to the index, and jumps to the label or else drops the index and limit.
    Loop(Label, LoopRule),
    /// `( step -- )` The same with any step.
    PlusLoop(Label, LoopRule),
    Exit,
}

/// When a DO loop ends, judged after the step has been added to the index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoopRule {
    /// Forth 2012: the index has crossed the boundary between the limit minus one and the limit.
    Crossing,
    /// Forth-79, signed: index >= limit, or for a negative step index < limit.
    Signed,
    /// FIG: index - limit, or for a negative step limit - index, is not negative in 16 bits.
    Difference,
}

impl Op {
    /// The primitive or comparison with this lower-case name.
    pub fn named(name: &str, truth: Truth) -> Option<Self> {
        let comparison = || Comparison::named(name).map(|kind| Self::Compare(kind, truth));
        Primitive::named(name).map(Self::Primitive).or_else(comparison)
    }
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
