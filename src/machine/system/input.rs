//! Telling when a program wants input, so that typed text reaches it and none is lost.

use std::ops::ControlFlow::{self, Break, Continue};

use super::super::{Access, AccessKind, Machine, StepKind, Stop};
use crate::basic::rom::{BACK_IN_KEYBOARD, KEY_SCAN_IN};
use crate::basic::sysvars::{FLAGS, LAST_K};
use crate::image::{InputPort, OutputPort};
use crate::z80::Address;
use crate::z80::cpu::Registers;

/// The last byte of `bit 5,(hl)` and of `bit 5,(iy+1)`: the test for a new key.
const TEST_BIT_5: u8 = 0x6E;

/// How far ahead the first look for a key is sought, and for how long after it a second.
const FORESIGHT_FRAMES: u64 = 250;
const SECOND_LOOK_FRAMES: u64 = 3;
/// A key that will be looked for only once goes down this much sooner, so that it is in LAST_K.
const EARLY_FRAMES: u64 = 2;

/// T-states between looks at whether the serial board waits for a byte.
const SERIAL_LOOK_INTERVAL: u64 = 8192;
/// The longest loop that is recognised as waiting.
const IDLE_LOOP_STEPS: usize = 200;

impl Machine {
    /// Plays the key script up to the present.
    #[inline]
    pub(in super::super) fn work_keyboard(&mut self) {
        if self.devices.keyboard.is_done() {
            return;
        }
        self.devices.keyboard.advance(&self.devices.clock);
        if self.devices.keyboard.needs_foresight(&self.devices.clock) {
            let early = EARLY_FRAMES * self.frame_length();
            let time = self.foresee_lone_request().map(|time| time.saturating_sub(early));
            self.devices.keyboard.type_first_key(time);
            self.devices.keyboard.advance(&self.devices.clock);
        }
    }

    /// When the program will look for a key, if it will do so once and not keep looking.
    fn foresee_lone_request(&self) -> Option<u64> {
        let mut trial = self.clone();
        trial.devices.keyboard.rehearse();
        for _ in 0..FORESIGHT_FRAMES {
            let is_running = trial.run(trial.tstates() + self.frame_length()) == Stop::Limit;
            let lone = trial.devices.keyboard.lone_request(&trial.devices.clock);
            let is_old = |time| trial.tstates() - time > SECOND_LOOK_FRAMES * self.frame_length();
            if !is_running || trial.devices.keyboard.is_done() || lone.is_some_and(is_old) {
                return lone;
            }
        }
        None
    }

    /// Takes a step, and tells the keyboard if the program looked for a key in it. The ROM's scan
    /// in every interrupt is no such sign, and nor is its test for BREAK.
    pub(in super::super) fn step_listening(&mut self, kind: StepKind, accesses: &mut Vec<Access>) {
        let in_ram = !self.is_rom(self.pc()) || !self.has_basic();
        let caller = self.peek_word(Address(self.registers().sp));
        self.devices.keyboard.read_is_request =
            in_ram || self.pc() == KEY_SCAN_IN && caller != BACK_IN_KEYBOARD.0;
        self.step(kind, accesses);
        self.devices.keyboard.read_is_request = false;
        let tests_for_key = self.peek(self.pc() - 1) == TEST_BIT_5 || in_ram && accesses.len() == 1;
        let mut reads = accesses.iter().filter(|access| access.kind == AccessKind::Read);
        if reads.any(|read| read.address == LAST_K || read.address == FLAGS && tests_for_key) {
            self.devices.keyboard.request(&self.devices.clock);
        }
    }

    /// Sends the serial board its next byte when it waits for one, or once a frame if it is busy.
    pub(in super::super) fn feed_serial(&mut self) -> ControlFlow<Stop> {
        let (now, serial) = (self.tstates(), &self.devices.serial);
        if !self.devices.has_serial || now < serial.next_look {
            return Continue(());
        }
        let mut interval = SERIAL_LOOK_INTERVAL;
        if serial.waiting.is_empty() {
            if self.waits_for_serial() {
                return Break(Stop::NeedsInput);
            }
            interval = self.frame_length();
        } else if serial.interrupts_on_receipt()
            && (now - serial.last_sent >= self.frame_length() || self.waits_for_serial())
        {
            self.devices.serial.receive();
            self.devices.serial.last_sent = now;
        }
        self.devices.serial.next_look = now + interval;
        Continue(())
    }

    /// Whether only a byte from the ACIA can make the program do anything new: it is halted, or
    /// goes round a loop that changes nothing. A clone tries the loop out.
    fn waits_for_serial(&mut self) -> bool {
        let listens = self.registers().iff1 && self.devices.serial.interrupts_on_receipt();
        if self.devices.serial.is_interrupting() || self.cpu.halted {
            return !self.devices.serial.is_interrupting();
        }
        let transcript = std::mem::take(&mut self.devices.transcript);
        let waiting = std::mem::take(&mut self.devices.serial.waiting);
        let mut trial = self.clone();
        (self.devices.transcript, self.devices.serial.waiting) = (transcript, waiting);

        let state = |machine: &Self| Registers { r: 0, ..*machine.registers() };
        let mut accesses = Vec::new();
        let comes_round = (0..IDLE_LOOP_STEPS).any(|_| {
            trial.step(StepKind::Instruction, &mut accesses);
            state(&trial) == state(self)
        });
        let ports = &self.description().ports;
        let changes_nothing = accesses.iter().all(|access| match access.kind {
            AccessKind::Write => trial.peek(access.address) == self.peek(access.address),
            AccessKind::Output => ports.output(access.address.0) != Some(OutputPort::SerialData),
            AccessKind::Read | AccessKind::Input => true,
        });
        let polls = |access: &Access| {
            access.kind == AccessKind::Input
                && matches!(
                    ports.input(access.address.0),
                    Some(InputPort::SerialStatus | InputPort::SerialData)
                )
        };
        comes_round && changes_nothing && (listens || accesses.iter().any(polls))
    }
}
