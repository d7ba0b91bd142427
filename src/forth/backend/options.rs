//! The choices that a caller makes about its code.

use crate::forth::ir::WordId;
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
    /// Whether each word is followed by a byte that nothing should run. Only for `-O0`, where no
    /// word is meant to run on into the next.
    pub has_fences: bool,
}

/// IX when the stack is empty.
#[derive(Clone, Copy, Debug)]
pub enum EmptyStack {
    At(Address),
    /// It is known only when the code runs, and is kept in this variable.
    In(Address),
}

/// Catches a word that takes more cells than the stack has.
#[derive(Clone, Copy, Debug)]
pub struct StackCheck {
    pub empty: EmptyStack,
    /// Called from the step at fault. It must not return.
    pub handler: WordId,
}
