//! The library's variables that the host reads or writes, and the data stack.

use super::Forth;
use super::fault::{Outcome, Throw};
use crate::machine::Machine;
use crate::z80::Address;

macro_rules! cells {
    ($($variant:ident $name:literal,)*) => {
        /// A variable of `kernel.fs`, which says what each is for.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Cell { $($variant,)* }

        impl Cell {
            const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }
        }
    };
}

cells! {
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
    TestMiddle "test-middle",
}

/// Where each [`Cell`] is, once some word has needed it.
#[derive(Clone, Debug, Default)]
pub(super) struct Cells([Option<Address>; Cell::ALL.len()]);

impl Cells {
    /// Notes a library variable's address, if it is one of ours.
    pub fn note(&mut self, name: &str, address: Address) {
        if let Some(&cell) = Cell::ALL.iter().find(|cell| cell.name() == name) {
            self.0[cell as usize].get_or_insert(address);
        }
    }

    pub fn address(&self, cell: Cell) -> Option<Address> {
        self.0[cell as usize]
    }

    pub fn get(&self, machine: &Machine, cell: Cell) -> Option<u16> {
        self.address(cell).map(|address| machine.peek_word(address))
    }

    pub fn set(&self, machine: &mut Machine, cell: Cell, value: u16) {
        if let Some(address) = self.address(cell) {
            machine.poke_word(address, value);
        }
    }
}

impl Forth {
    /// The end of data space.
    pub(super) fn here(&self, machine: &Machine) -> Address {
        self.cells.get(machine, Cell::Here).map_or(self.layout.origin, Address)
    }

    /// Adds `bytes` to data space, and gives their address.
    pub(super) fn append(&mut self, machine: &mut Machine, bytes: &[u8]) -> Outcome<Address> {
        let start = self.here(machine);
        if start.index() + bytes.len() > self.layout.limit {
            return Err(self.dictionary_full());
        }
        if self.adopted.contains(&start.index()) {
            let message = format!("this would overwrite another module, at {start}");
            let help = "if that is a saved dictionary, take it up with `LINK` first";
            return Err(self.error(Throw::FULL, message).with_help(help));
        }
        machine.write(start, bytes);
        self.cells.set(machine, Cell::Here, start.0 + bytes.len() as u16);
        Ok(start)
    }

    pub(super) fn depth(&self) -> usize {
        self.layout.stack.end.saturating_sub(self.stack_pointer.index()) / 2
    }

    /// The cells on the data stack, deepest first.
    pub fn stack(&self, machine: &Machine) -> Vec<u16> {
        let cell = |index: usize| machine.peek_word(self.stack_pointer + 2 * index as u16);
        (0..self.depth()).rev().map(cell).collect()
    }

    pub(super) fn push(&mut self, machine: &mut Machine, value: u16) -> Outcome {
        if self.stack_pointer.index() < self.layout.stack.start + 4 {
            return Err(self.stack_overflow());
        }
        self.stack_pointer = self.stack_pointer - 2;
        machine.poke_word(self.stack_pointer, value);
        Ok(())
    }

    pub(super) fn push_flag(&mut self, machine: &mut Machine, flag: bool) -> Outcome {
        self.push(machine, if flag { u16::MAX } else { 0 })
    }

    pub(super) fn push_string(
        &mut self,
        machine: &mut Machine,
        at: Address,
        len: usize,
    ) -> Outcome {
        self.push(machine, at.0)?;
        self.push(machine, len as u16)
    }

    pub(super) fn pop(&mut self, machine: &Machine) -> Outcome<u16> {
        if self.depth() == 0 {
            return Err(self.underflow(None));
        }
        self.stack_pointer = self.stack_pointer + 2;
        Ok(machine.peek_word(self.stack_pointer - 2))
    }

    /// Pops an address and a length, and reads those bytes.
    pub(super) fn pop_string(&mut self, machine: &Machine) -> Outcome<(Address, Vec<u8>)> {
        let (len, address) = (usize::from(self.pop(machine)?), Address(self.pop(machine)?));
        if address.index() + len > 0x10000 {
            let message = format!("a string of {len} bytes at {address} passes the end of memory");
            return Err(self.error(Throw::BAD_ADDRESS, message));
        }
        Ok((address, machine.read(address, len)))
    }
}
