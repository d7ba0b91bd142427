//! The Forth of a program, in the pieces that are interpreted one at a time.

use crate::source::Span;

/// What one `LET forth` interprets, or a plain file.
#[derive(Clone, Debug, Default)]
pub struct Block {
    pub lines: Vec<Span>,
    /// The blocks that can run next, with the stack and dictionary that this one leaves.
    pub successors: Vec<usize>,
    /// Whether it can find Forth starting afresh.
    pub may_be_first: bool,
}

/// All of a program's blocks, in the order of a likely run.
#[derive(Clone, Debug, Default)]
pub struct Blocks {
    pub all: Vec<Block>,
    /// Whether they are plain files, which run one after another with no BASIC between.
    pub are_files: bool,
    /// Whether Forth can start afresh after it has run.
    pub can_restart: bool,
    /// Whether the program saves memory, which may be the dictionary.
    pub saves_code: bool,
    /// Whether the variable `forth` must keep the value that the program gives it.
    pub keeps_variable: bool,
    /// Whether BASIC may use free memory before the first of them runs.
    pub follows_use: bool,
    /// Whether assembled code has the addresses that the dictionary has in a run.
    pub is_imported: bool,
}

impl Blocks {
    pub fn of_files(texts: &[Span]) -> Self {
        let block = |(index, &text): (usize, &Span)| Block {
            lines: vec![text],
            successors: (index + 1..texts.len()).take(1).collect(),
            may_be_first: index == 0,
        };
        let all = texts.iter().enumerate().map(block).collect();
        Self { all, are_files: true, ..Self::default() }
    }
}
