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
mod dispatch;
mod executor;
mod extended;
pub mod flags;
mod indexed;
mod next;
mod registers;
mod run;
mod state;
#[cfg(test)]
mod tests;

pub use bus::Bus;
pub use registers::{InterruptMode, Registers};
pub use state::Cpu;
