//! The software that a program finds in the machine: the ROM's BASIC, NextZXOS or CP/M.
//!
//! The real ROM runs. We only listen at some of its addresses, or stand in for a routine that
//! would need a tape recorder or a person.

mod calls;
mod cpm;
mod esxdos;
mod printing;
mod roms;
mod sinclair;
mod tape;

use std::ops::ControlFlow::{self, Break, Continue};

pub use printing::open_stream;
pub use roms::{ROM_48, ROM_128, is_original};
pub use sinclair::guard_editor_calls;

use super::hardware::Hardware;
use super::stop::Stop;
use crate::image::System;
use calls::Calls;
use cpm::Cpm;
use sinclair::Sinclair;

/// What the host keeps on behalf of each kind of system.
#[derive(Clone, Default)]
pub struct Services {
    pub calls: Calls,
    pub sinclair: Sinclair,
    pub cpm: Cpm,
}

impl Services {
    /// Has the hardware stop wherever [`Self::serve`] has something to do.
    pub fn install(hardware: &mut Hardware) {
        match hardware.description().system {
            System::Sinclair => sinclair::install(hardware),
            System::Bare => {}
            System::Cpm => cpm::install(hardware),
        }
        hardware.intercept(calls::return_address(hardware));
    }

    /// Does whatever the system does before the instruction at the program counter.
    pub fn serve(&mut self, hardware: &mut Hardware) -> ControlFlow<Stop> {
        let is_warm_start =
            hardware.description().system == System::Cpm && hardware.pc() == cpm::WARM_START;
        if is_warm_start && cpm::has_warm_start_hook(hardware) {
            return Continue(());
        } else if self.calls.end_if_returned(hardware) {
            return Break(Stop::Returned);
        }
        match hardware.description().system {
            System::Sinclair => self.sinclair.serve(hardware),
            // Its address 0 is the program's own, and may well be the top of a loop.
            System::Bare => Continue(()),
            System::Cpm => self.cpm.serve(hardware),
        }
    }

    pub fn footprint(&self) -> usize {
        self.sinclair.tape.footprint() + self.sinclair.disk.footprint()
    }
}
