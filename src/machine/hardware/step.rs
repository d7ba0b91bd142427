//! One step of the CPU, and the bus that notes what it does.

use super::bus::{MachineBus, Paged};
use crate::z80::Address;
use crate::z80::cpu::Bus;

/// What the CPU did in one step.
#[derive(Clone, Copy, Debug)]
pub struct Step<'a> {
    pub kind: StepKind,
    /// The program counter before the step.
    pub pc: Address,
    /// The stack pointer before the step.
    pub sp: Address,
    /// What it took, with the display's waits.
    pub tstates: u32,
    /// Data and ports, in order. The bytes of the instruction itself are not among them.
    pub accesses: &'a [Access],
}

/// The kinds of [`Step`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepKind {
    /// One instruction, or one turn of a repeating one.
    Instruction,
    /// The CPU pushed the program counter and went to the handler.
    Interrupt,
    /// Time passed in a HALT.
    Halted,
}

/// One byte read or written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Access {
    pub kind: AccessKind,
    /// Of memory or of a port.
    pub address: Address,
    pub value: u8,
}

/// The kinds of [`Access`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AccessKind {
    Read,
    /// Also when it is to ROM and changes nothing.
    Write,
    Input,
    Output,
}

/// A bus that allows one instruction, trapped or not, and notes its accesses.
pub(super) struct SteppingBus<'a> {
    pub inner: MachineBus<'a, Paged<'a>>,
    pub accesses: &'a mut Vec<Access>,
    pub has_begun: bool,
}

impl SteppingBus<'_> {
    #[inline(never)]
    fn note(&mut self, kind: AccessKind, address: u16, value: u8) -> u8 {
        self.accesses.push(Access { kind, address: Address(address), value });
        value
    }
}

// By reference, since for one instruction copying the bus in and out would cost more than it saves.
impl Bus for &mut SteppingBus<'_> {
    fn begin(&mut self, pc: u16) -> Option<u8> {
        if std::mem::replace(&mut self.has_begun, true) {
            return None;
        }
        self.inner.cycle(pc, 0);
        Some(self.peek(pc))
    }

    fn fetch(&mut self, address: u16) -> u8 {
        self.inner.fetch(address)
    }

    fn peek(&self, address: u16) -> u8 {
        self.inner.peek(address)
    }

    fn read(&mut self, address: u16) -> u8 {
        let value = self.inner.read(address);
        self.note(AccessKind::Read, address, value)
    }

    #[inline(never)]
    fn read_operand(&mut self, address: u16) -> u8 {
        self.inner.read(address)
    }

    fn write(&mut self, address: u16, value: u8) {
        self.inner.write(address, value);
        self.note(AccessKind::Write, address, value);
    }

    fn idle(&mut self, address: u16, tstates: u32) {
        self.inner.idle(address, tstates);
    }

    fn wait(&mut self, tstates: u32) {
        self.inner.wait(tstates);
    }

    fn input(&mut self, port: u16) -> u8 {
        let value = self.inner.input(port);
        self.note(AccessKind::Input, port, value)
    }

    fn output(&mut self, port: u16, value: u8) {
        self.inner.output(port, value);
        self.note(AccessKind::Output, port, value);
    }

    fn set_next_register(&mut self, register: u8, value: u8) {
        self.inner.set_next_register(register, value);
    }
}
