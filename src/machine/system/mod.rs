//! The software that a program finds in the machine: the ROM's BASIC, NextZXOS or CP/M.
//!
//! The real ROM runs. We only listen at some of its addresses, or stand in for a routine that
//! would need a tape recorder or a person.

mod boot;
mod command;
mod cpm;
mod esxdos;
mod hooks;
mod input;
mod printing;
mod tape;

use std::ops::ControlFlow::{self, Break, Continue};

use super::Machine;
use super::stop::Stop;
use crate::basic::rom::{self, USR_RETURN};
use crate::image;
use crate::z80::Address;

/// Calls that never return are forgotten beyond this many.
const MAX_OPEN_CALLS: usize = 1024;

#[derive(Clone, Default)]
pub struct System {
    pub tape: tape::Tape,
    printing: printing::Printing,
    disk: esxdos::Disk,
    last_poll: Option<cpm::Poll>,
    has_basic: bool,
    has_had_command: bool,
    /// For each call that the host has made, the stack pointer once it has returned.
    open_calls: Vec<u16>,
    /// See [`BasicReport::raised_at`](super::BasicReport::raised_at).
    error_raised_at: Option<Address>,
}

impl System {
    pub fn footprint(&self) -> usize {
        self.tape.footprint() + self.disk.footprint()
    }
}

impl Machine {
    /// Calls the routine at `address` as USR would, with that address in BC. A run stops with
    /// [`Stop::Returned`] when it returns. Calls may nest.
    pub fn call(&mut self, address: Address) {
        if self.system.open_calls.len() == MAX_OPEN_CALLS {
            self.system.open_calls.remove(0);
        }
        self.system.open_calls.push(self.cpu.registers.sp);
        self.push(self.return_address().0);
        self.cpu.registers.bc = address.0;
        self.jump(address);
    }

    /// Stops waiting for any call to return.
    pub fn abandon_calls(&mut self) {
        self.system.open_calls.clear();
    }

    /// Whether BASIC is running, as it is unless `--rom` gave something else.
    pub fn has_basic(&self) -> bool {
        self.system.has_basic
    }

    fn return_address(&self) -> Address {
        match self.description().system {
            image::System::Sinclair => USR_RETURN,
            // The last byte of the ROM.
            image::System::Bare => Address(self.description().memory.rom_size as u16) - 1,
            image::System::Cpm => cpm::WARM_START,
        }
    }

    /// Treats a routine that USR has only just called as one that the host called.
    pub(super) fn adopt_usr_call(&mut self) {
        let top = Address(self.registers().sp);
        if self.peek_word(top) == USR_RETURN.0 {
            self.system.open_calls = vec![(top + 2).0];
        }
    }

    /// Does whatever the system does before the instruction at the program counter.
    pub(super) fn serve_system(&mut self) -> ControlFlow<Stop> {
        let sp = self.registers().sp;
        if self.pc() == self.return_address()
            && let Some(depth) = self.system.open_calls.iter().rposition(|&after| after == sp)
        {
            self.system.open_calls.truncate(depth);
            return Break(Stop::Returned);
        }
        match self.description().system {
            image::System::Cpm => self.serve_cpm(),
            // Its address 0 is the program's own, and may well be the top of a loop.
            image::System::Bare => Continue(()),
            image::System::Sinclair if self.pc() == rom::START && self.is_rom(rom::START) => {
                Break(Stop::Reset)
            }
            image::System::Sinclair => self.serve_rom(),
        }
    }
}
