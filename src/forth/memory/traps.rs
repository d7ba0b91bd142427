//! The addresses at which Z80 code hands over to the host.

use crate::forth::ir::WordId;
use crate::forth::vocabulary::Builtin;
use crate::machine::Machine;
use crate::z80::Address;

const RESOLVERS: usize = 8;

/// Why Z80 code has come to the host.
#[derive(Clone, Copy, Debug)]
pub enum Trap {
    /// The word that the interpreter called has returned.
    Return,
    /// The program leaves Forth.
    Quit,
    /// Called by the token of a word that has no code yet.
    Resolve,
    /// Lies under `Return`, for a word that has dropped that.
    Unbalanced,
    Builtin(Builtin),
}

/// The traps, at one address each. A builtin gets its own when it is first needed.
#[derive(Clone, Debug)]
pub struct Traps {
    first: Address,
    traps: Vec<Trap>,
}

impl Traps {
    pub(super) fn new(first: Address) -> Self {
        let mut traps = vec![Trap::Return, Trap::Quit, Trap::Unbalanced];
        traps.extend([Trap::Resolve; 2 * RESOLVERS]);
        Self { first, traps }
    }

    pub fn returned(&self) -> Address {
        self.first
    }

    pub fn quit(&self) -> Address {
        self.first + 1
    }

    pub fn unbalanced(&self) -> Address {
        self.first + 2
    }

    /// Neighbours differ, as do the program's words and the library's, so that a program that
    /// copies one's code field to another is seen to have changed it.
    pub fn resolve(&self, word: WordId, is_users: bool) -> Address {
        self.first + (3 + word.0 as usize % RESOLVERS + usize::from(is_users) * RESOLVERS) as u16
    }

    pub fn at(&self, address: Address) -> Option<Trap> {
        self.traps.get((address - self.first.0).index()).copied()
    }

    pub fn addresses(&self) -> impl Iterator<Item = Address> + use<> {
        let first = self.first;
        (0..self.traps.len() as u16).map(move |offset| first + offset)
    }

    /// Sets a trap for `builtin`, and gives its address.
    pub fn add(&mut self, machine: &mut Machine, builtin: Builtin) -> Address {
        let address = self.first + self.traps.len() as u16;
        machine.set_trap(address);
        self.traps.push(Trap::Builtin(builtin));
        address
    }
}
