//! Tells when a program waits for a byte from the serial port, so that none is lost.

use std::ops::ControlFlow::{self, Break, Continue};

use super::state::Hardware;
use super::step::{Access, AccessKind, StepKind};
use crate::image::{InputPort, OutputPort};
use crate::machine::stop::Stop;
use crate::z80::cpu::Registers;

/// T-states between looks at whether the serial board waits for a byte.
const SERIAL_LOOK_INTERVAL: u64 = 8192;
/// The longest loop that is recognised as waiting.
const IDLE_LOOP_STEPS: usize = 200;

impl Hardware {
    /// Sends the serial board its next byte when it waits for one, or once a frame if it is busy.
    pub fn feed_serial(&mut self) -> ControlFlow<Stop> {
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

        let state = |hardware: &Self| Registers { r: 0, ..*hardware.registers() };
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
