//! What the CPU remembers between instructions.

use super::registers::{self, Registers};

/// The whole state of the CPU.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cpu {
    pub registers: Registers,
    /// Whether it waits in a HALT. The program counter is already past it.
    pub halted: bool,
    pub(super) next_opcodes: bool,
    pub(super) residue: Residue,
}

/// What an instruction leaves behind that only the very next one, or an interrupt, can notice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Residue(pub u32);

impl Residue {
    pub const NONE: Self = Self(0);
    /// The flags if the instruction computed them, else zero.
    pub const Q: u32 = 0xFF;
    pub const EI: u32 = 0x100;
    /// A DD or FD prefix that changes nothing in the instruction after it.
    pub const PREFIX: u32 = 0x200;
    /// LD A,I or LD A,R.
    pub const READ_IFF2: u32 = 0x400;
}

impl Cpu {
    /// A CPU whose registers are all zero, with or without the Spectrum Next's instructions.
    pub fn new(next_opcodes: bool) -> Self {
        Self { next_opcodes, ..Self::default() }
    }

    /// Whether a maskable interrupt would be taken now.
    pub fn accepts_interrupt(&self) -> bool {
        self.registers.iff1 && self.residue.0 & (Residue::EI | Residue::PREFIX) == 0
    }

    /// Accounts for the opcode fetches that a halted CPU makes while the owner skips time.
    pub fn refresh(&mut self, fetches: u32) {
        self.registers.r = registers::refreshed(self.registers.r, fetches);
    }
}
