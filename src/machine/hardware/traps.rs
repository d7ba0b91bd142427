//! Addresses at which a run breaks off: for the caller, and then for the system.

use super::memory::{CALLERS_TRAP, SYSTEMS_TRAP, TRAPPED};
use super::state::{Hardware, Turn};
use crate::z80::Address;

impl Hardware {
    /// Makes runs stop before the instruction at `address`, whatever is paged in there.
    pub fn set_trap(&mut self, address: Address) {
        self.mark_trap(address, CALLERS_TRAP, true);
    }

    pub fn clear_trap(&mut self, address: Address) {
        self.mark_trap(address, CALLERS_TRAP, false);
    }

    /// Has the system consulted before the instruction at `address`.
    pub fn intercept(&mut self, address: Address) {
        self.mark_trap(address, SYSTEMS_TRAP, true);
    }

    fn mark_trap(&mut self, address: Address, kind: u8, is_set: bool) {
        if self.memory.has(address.0, kind) != is_set {
            let bits = if is_set { kind } else { 0 };
            self.memory.mark(address.index()..address.index() + 1, kind, bits);
        }
    }

    pub fn is_at_trap(&self) -> bool {
        self.memory.has(self.pc().0, TRAPPED)
    }

    /// At a trap, whose turn it is, unless all have had theirs on this visit.
    pub fn take_turn(&mut self) -> Option<Turn> {
        let pc = self.pc();
        let turn = match self.served.filter(|(at, _)| *at == pc) {
            None if self.memory.has(pc.0, CALLERS_TRAP) => Turn::Caller,
            None | Some((_, Turn::Caller)) => Turn::System,
            Some((_, Turn::System)) => return None,
        };
        self.served = Some((pc, turn));
        Some(turn)
    }

    /// Lets the system have its turn at this trap again.
    pub fn put_off_system(&mut self) {
        self.served = Some((self.pc(), Turn::Caller));
    }
}
