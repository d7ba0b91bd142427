//! A colon definition that has not had its `;`.

use crate::forth::ir::{Label, Step, WordId};
use crate::forth::reader::Lexeme;
use crate::z80::Address;

/// What has been compiled of it so far.
#[derive(Clone, Debug)]
pub struct Definition {
    /// The word that was named.
    pub root: WordId,
    /// The word that gets the steps: the same, or one of its `DOES>` parts.
    pub part: WordId,
    pub steps: Vec<Step>,
    /// The control-flow stack, which is the compiler's own, apart from the data stack.
    pub structures: Vec<Structure>,
    labels: u32,
    /// How many inputs were open at its start.
    pub nesting: usize,
    /// In FIG-Forth, where the bytes begin that have been laid down since its last step.
    pub laid: Option<Address>,
    /// How many of the steps have bytes in data space that stand for them.
    pub guarded: usize,
}

impl Definition {
    pub fn new(word: WordId, nesting: usize) -> Self {
        Self {
            root: word,
            part: word,
            steps: Vec::new(),
            structures: Vec::new(),
            labels: 0,
            nesting,
            laid: None,
            guarded: 0,
        }
    }

    pub fn new_label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels)
    }
}

/// A control structure that is not yet closed.
#[derive(Clone, Debug)]
pub struct Structure {
    pub shape: Shape,
    pub opener: Lexeme,
}

#[derive(Clone, Copy, Debug)]
pub enum Shape {
    /// A branch that has no target yet.
    Forward(Label),
    /// A target for a later branch.
    Back(Label),
    Loop {
        body: Label,
        end: Label,
    },
    Case,
}
