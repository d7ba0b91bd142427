//! Gives queued input to a CP/M program as a person would type it.

use std::hash::BuildHasher;
use std::ops::ControlFlow::{self, Break, Continue};

use rustc_hash::FxBuildHasher;

use super::call::answer;
use crate::machine::hardware::{Hardware, StepKind};
use crate::machine::stop::Stop;
use crate::z80::cpu::Registers;

/// How long the next line is kept from a program that is busy with the last, before it is asked
/// whether the program will ever wait.
const PATIENCE_SECONDS: u64 = 60;
/// After any other key, the next is kept only from a program that will wait
/// again this soon. A game that starts at a key must not lose its moves.
const BRIEF_SECONDS: u64 = 1;
/// The longest loop that is recognised as doing nothing but ask for a key.
const IDLE_LOOP_STEPS: usize = 500;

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
    /// Whether it has waited by polling for any key of this line. An editor may then only glance
    /// for the rest.
    has_idled: bool,
    /// An interpreter that looks for Ctrl-C as it runs throws other keys away. So after a line that
    /// the program waited for, no key shows until this time, or until it waits again.
    resumes_at: u64,
    /// Whether the next key is kept back only briefly.
    is_urgent: bool,
}

impl Typist {
    pub fn take_key(&mut self, hardware: &mut Hardware) -> ControlFlow<Stop, u8> {
        let key =
            hardware.serial_mut().waiting.pop_front().map_or(Break(Stop::NeedsInput), Continue)?;
        let has_waited = !std::mem::take(&mut self.has_announced) || self.has_idled;
        let is_within_line = key != b'\r';
        self.has_idled &= is_within_line;
        self.is_urgent = is_within_line || !has_waited || hardware.is_attended();
        let patience = if self.is_urgent { 0 } else { PATIENCE_SECONDS };
        self.resumes_at = hardware.tstates() + hardware.description().timing.seconds(patience);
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
        self.has_idled = self.has_idled || would_idle(hardware);
        (self.has_announced, self.resumes_at) = (true, 0);
        Continue(0xFF)
    }

    /// If input that has been kept back is now due: the T-states within which the program must
    /// come to wait, for [`Self::keep_line`] to keep it longer.
    pub fn time_to_wait(&self, hardware: &mut Hardware) -> Option<u64> {
        let is_due = (1..=hardware.tstates()).contains(&self.resumes_at)
            && !hardware.serial_mut().waiting.is_empty();
        let timing = &hardware.description().timing;
        is_due.then(|| {
            if self.is_urgent { timing.seconds(BRIEF_SECONDS) } else { timing.time_limit() }
        })
    }

    /// Keeps the next line back until the program waits, or else no longer.
    pub fn keep_line(&mut self, is_kept: bool) {
        self.resumes_at = if is_kept { u64::MAX } else { 0 };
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

/// Whether the program, if it were told of no key, would only ask again. A clone tries that out.
fn would_idle(hardware: &mut Hardware) -> bool {
    let waiting = std::mem::take(&mut hardware.serial_mut().waiting);
    let (mut trial, call) = (hardware.clone(), hardware.pc());
    hardware.serial_mut().waiting = waiting;
    let mut go_round = || {
        answer(&mut trial, 0);
        let comes_round = (0..IDLE_LOOP_STEPS).any(|_| {
            trial.step(StepKind::Instruction, &mut Vec::new());
            trial.pc() == call
        });
        comes_round.then(|| (Registers { r: 0, ..*trial.registers() }, trial.all_memory().to_vec()))
    };
    go_round().is_some_and(|first| go_round() == Some(first))
}
