//! Gives queued input to a CP/M program as a person would type it.

use std::hash::BuildHasher;
use std::ops::ControlFlow::{self, Break, Continue};

use rustc_hash::FxBuildHasher;

use crate::machine::hardware::Hardware;
use crate::machine::stop::Stop;
use crate::z80::cpu::Registers;

/// How long the next line is kept from a program that is busy with the last.
const PATIENCE_SECONDS: u64 = 60;

/// The state in which the program last found no input. Memory is hashed only once the registers
/// have repeated.
#[derive(Clone, Copy)]
struct Poll {
    registers: Registers,
    memory: Option<u64>,
}

#[derive(Clone, Default)]
pub struct Typist {
    last_poll: Option<Poll>,
    /// Whether the program has been told of the next key, and so will not be waiting for it.
    has_announced: bool,
    /// An interpreter that looks for Ctrl-C as it runs throws other keys away. So after a line that
    /// the program waited for, no key shows until this time, or until it waits again.
    resumes_at: u64,
}

impl Typist {
    pub fn take_key(&mut self, hardware: &mut Hardware) -> ControlFlow<Stop, u8> {
        let key =
            hardware.serial_mut().waiting.pop_front().map_or(Break(Stop::NeedsInput), Continue)?;
        let ends_awaited_line = !std::mem::take(&mut self.has_announced) && key == b'\r';
        let later = hardware.tstates() + hardware.description().timing.seconds(PATIENCE_SECONDS);
        self.resumes_at = if ends_awaited_line { later } else { 0 };
        Continue(key)
    }

    /// FFh if a key is ready, and else 0.
    pub fn status(&mut self, hardware: &mut Hardware) -> ControlFlow<Stop, u8> {
        let has_key = !hardware.serial_mut().waiting.is_empty();
        if !(has_key && hardware.tstates() >= self.resumes_at) {
            if !self.is_waiting(hardware) {
                return Continue(0);
            } else if !has_key {
                return Break(Stop::NeedsInput);
            }
        }
        (self.has_announced, self.resumes_at) = (true, 0);
        Continue(0xFF)
    }

    /// A program that asks again with nothing changed is waiting.
    fn is_waiting(&mut self, hardware: &mut Hardware) -> bool {
        let was_polled = std::mem::replace(&mut hardware.serial_mut().was_polled, true);
        let registers = Registers { r: 0, ..*hardware.registers() };
        let last = self.last_poll.filter(|last| was_polled && last.registers == registers);
        let memory = last.map(|_| FxBuildHasher.hash_one(hardware.all_memory()));
        self.last_poll = Some(Poll { registers, memory });
        last.is_some_and(|last| last.memory == memory)
    }
}
