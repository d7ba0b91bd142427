//! The code of one word or routine, before it has an address.

use super::inst::{Cond, Inst};
use crate::forth::ir::{Symbol, WordId};
use crate::image::{Expansion, ExpansionId};
use crate::source::Span;

/// A place within a unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Local(pub u32);

/// Which of JR and JP to use where both would do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefer {
    Short,
    /// For a jump that is mostly taken, in code that runs often.
    Quick,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    Inst(Inst),
    Label(Local),
    Jump(Option<Cond>, Local, Prefer),
    /// DJNZ, or DEC B and JP NZ if it is too far.
    CountDown(Local),
}

impl Item {
    pub fn destination(self) -> Option<Local> {
        match self {
            Self::Jump(_, label, _) | Self::CountDown(label) => Some(label),
            _ => None,
        }
    }
}

/// An item and its source.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub item: Item,
    pub span: Option<Span>,
    /// An index into the unit's own expansions.
    pub expansion: Option<ExpansionId>,
}

impl From<Inst> for Line {
    fn from(inst: Inst) -> Self {
        Self { item: Item::Inst(inst), span: None, expansion: None }
    }
}

#[derive(Debug)]
pub enum Contents {
    Lines(Vec<Line>),
    /// Left for the caller to fill, with machine code that calls the words in `uses`.
    Gap {
        size: u16,
        uses: Vec<WordId>,
    },
    /// A run-time routine, by its place in the library.
    Routine(u8),
    Data(Vec<u8>),
    /// RAM of this many bytes.
    Scratch(u16),
}

#[derive(Debug)]
pub struct Unit {
    pub symbol: Symbol,
    pub name: String,
    pub word: Option<WordId>,
    pub contents: Contents,
    pub expansions: Vec<Expansion>,
}

impl Unit {
    pub fn new(symbol: Symbol, name: String, contents: Contents) -> Self {
        Self { symbol, name, word: None, contents, expansions: Vec::new() }
    }

    pub fn scratch(symbol: Symbol, size: u16) -> Self {
        Self::new(symbol, "(cells)".into(), Contents::Scratch(size))
    }

    pub fn instructions(&self) -> impl Iterator<Item = &Inst> {
        let lines: &[Line] = match &self.contents {
            Contents::Lines(lines) => lines,
            _ => &[],
        };
        lines.iter().filter_map(|line| match &line.item {
            Item::Inst(inst) => Some(inst),
            _ => None,
        })
    }
}
