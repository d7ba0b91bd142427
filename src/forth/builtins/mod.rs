//! The words that drive the compiler. The interpreter calls them directly, and Z80 code by a trap.
//! No vocabulary shows them until one of its layers exports them.

mod control;
mod defining;
mod guest;
mod headers;
mod linking;
mod parsing;
mod sources;
mod strings;
mod terminal;

pub(super) use control::Control;

use super::Forth;
use super::fault::Outcome;
use super::options::Host;

type Action = fn(&mut Forth, &mut Host) -> Outcome;
type Table = &'static [(&'static str, Action)];

const IMMEDIATE: [Table; 6] = [
    control::IMMEDIATE,
    defining::IMMEDIATE,
    guest::IMMEDIATE,
    linking::IMMEDIATE,
    parsing::IMMEDIATE,
    strings::IMMEDIATE,
];
const ORDINARY: [Table; 8] = [
    control::ORDINARY,
    defining::ORDINARY,
    guest::ORDINARY,
    headers::ORDINARY,
    linking::ORDINARY,
    parsing::ORDINARY,
    sources::ORDINARY,
    terminal::ORDINARY,
];

/// A word whose work the host does.
#[derive(Clone, Copy, Debug)]
pub(super) struct Builtin {
    pub action: Action,
    pub immediate: bool,
}

impl Builtin {
    pub fn named(name: &str) -> Option<Self> {
        let within = |tables: &[Table], immediate| {
            let &(_, action) =
                tables.iter().copied().flatten().find(|(known, _)| *known == name)?;
            Some(Self { action, immediate })
        };
        within(&IMMEDIATE, true).or_else(|| within(&ORDINARY, false))
    }
}
