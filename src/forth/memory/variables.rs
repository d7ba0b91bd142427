//! The library's variables that the host reads or writes.

use crate::machine::Machine;
use crate::z80::Address;

macro_rules! variables {
    ($($variant:ident $name:literal,)*) => {
        /// A variable of `kernel.fs` or `headers/fig.fs`, which says what each is for.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Variable { $($variant,)* }

        impl Variable {
            const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }
        }
    };
}

variables! {
    ExitSp "exit-sp",
    Base "base",
    Here "dp",
    Latest "latest",
    Stream "stream",
    SavedStack "saved-stack",
    Limit "dp-limit",
    EmptyStack "empty-stack",
    State "state",
    ToIn ">in",
    Block "blk",
    Places "dpl",
    Context "context",
    Current "current",
    CaseSensitive "case-sensitive",
    Handler "handler",
    Nesting "nesting",
    Running "running",
    Created "created",
}

/// Where each [`Variable`] is, once some word has needed it.
#[derive(Clone, Debug, Default)]
pub struct Variables {
    known: [Option<Address>; Variable::ALL.len()],
    /// Every variable and table of the library's, known to the host or not.
    all: Vec<Address>,
}

impl Variables {
    pub(super) fn note(&mut self, name: &str, address: Address) {
        self.all.push(address);
        if let Some(&variable) = Variable::ALL.iter().find(|variable| variable.name() == name) {
            self.known[variable as usize].get_or_insert(address);
        }
    }

    pub fn all(&self) -> &[Address] {
        &self.all
    }

    /// Whether `address` is in one that tells of the interpreter or of the present run, and so is
    /// not carried from one machine to another.
    pub fn is_machine_state(&self, address: Address) -> bool {
        use Variable::*;
        let all = [ExitSp, SavedStack, Limit, EmptyStack, State, ToIn, Block, Handler, Nesting];
        let mut starts = all.into_iter().filter_map(|variable| self.address(variable));
        starts.any(|start| address == start || address == start + 1)
    }

    pub fn address(&self, variable: Variable) -> Option<Address> {
        self.known[variable as usize]
    }

    pub fn get(&self, machine: &Machine, variable: Variable) -> Option<u16> {
        self.address(variable).map(|address| machine.peek_word(address))
    }

    pub fn set(&self, machine: &mut Machine, variable: Variable, value: u16) {
        if let Some(address) = self.address(variable) {
            machine.poke_word(address, value);
        }
    }
}
