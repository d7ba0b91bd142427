//! The Z80 CPU, an NMOS Zilog part, exact in its undocumented flags, MEMPTR, R and timing.
//!
//! The CPU knows only a [`Bus`], which it calls for each timed access; the bus keeps the clock and
//! says when to stop. The owner decides when an interrupt is due and calls [`Cpu::interrupt`]
//! between runs. There is no NMI, since nothing that we emulate raises one.
//!
//! An optimised build inlines everything into [`Cpu::run`], so that the program counter and the
//! clock stay in host registers.

mod alu;
mod base;
mod bits;
mod block;
mod bus;
mod executor;
mod extended;
mod indexed;
mod next;
mod registers;
#[cfg(test)]
mod tests;

pub use bus::Bus;
pub use registers::{InterruptMode, Registers};

use executor::Executor;

/// The whole state of the CPU.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cpu {
    pub registers: Registers,
    /// Whether it waits in a HALT. The program counter is already past it.
    pub halted: bool,
    next_opcodes: bool,
    residue: Residue,
}

/// What an instruction leaves behind that only the very next one, or an interrupt, can notice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Residue(u32);

impl Residue {
    const NONE: Self = Self(0);
    /// The flags if the instruction computed them, else zero.
    const Q: u32 = 0xFF;
    const EI: u32 = 0x100;
    /// A DD or FD prefix that changes nothing in the instruction after it.
    const PREFIX: u32 = 0x200;
    /// LD A,I or LD A,R.
    const READ_IFF2: u32 = 0x400;
}

impl Cpu {
    /// A CPU whose registers are all zero, with or without the Spectrum Next's instructions.
    pub fn new(next_opcodes: bool) -> Self {
        Self { next_opcodes, ..Self::default() }
    }

    /// Executes instructions until the bus declines to begin one, or one is a HALT. The bus is
    /// passed by value and handed back so that its fields can live in host registers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn run<B: Bus>(&mut self, bus: B) -> B {
        if self.halted {
            return bus;
        }
        let mut executor = Executor::new(self, bus);
        executor.run();
        executor.finish()
    }

    /// Whether a maskable interrupt would be taken now.
    pub fn accepts_interrupt(&self) -> bool {
        self.registers.iff1 && self.residue.0 & (Residue::EI | Residue::PREFIX) == 0
    }

    /// Takes a maskable interrupt. The data bus holds FFh, as it does on all our machines, so
    /// mode 0 executes RST 38h.
    pub fn interrupt<B: Bus>(&mut self, bus: B) -> B {
        if self.residue.0 & Residue::READ_IFF2 != 0 {
            self.registers.f &= !alu::PARITY;
        }
        self.halted = false;
        let mut executor = Executor::new(self, bus);
        executor.interrupt();
        executor.finish()
    }

    /// Accounts for the opcode fetches that a halted CPU makes while the owner skips time.
    pub fn refresh(&mut self, fetches: u32) {
        self.registers.r = registers::refreshed(self.registers.r, fetches);
    }
}
