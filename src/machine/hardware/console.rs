//! What goes in and comes out as text: keys, serial input and the transcript.

use super::devices::keyboard::Keyboard;
use super::devices::serial::Serial;
use super::state::Hardware;
use super::timing::Clock;
use super::transcript::Transcript;
use crate::machine::script::{Action, KeyScript};

impl Hardware {
    /// Plays `script` once any earlier one is done. A machine with no keyboard gets its text.
    pub fn press(&mut self, script: &KeyScript) {
        let actions = self.actions_of(script);
        self.devices.keyboard.is_attended |= script.end().is_some();
        self.devices.keyboard.play(actions, &self.devices.clock);
        if !self.description().ports.has_ula {
            self.send_input(script.text().as_bytes());
        }
    }

    /// Plays timed moves as if the last script had had them at its end all along.
    pub fn press_more(&mut self, script: &KeyScript) {
        let actions = self.actions_of(script);
        self.devices.keyboard.play_on(actions, &self.devices.clock);
    }

    /// Those that mean something to this machine.
    fn actions_of(&self, script: &KeyScript) -> Vec<Action> {
        let is_send = |action: &Action| matches!(action, Action::Send(_));
        let mut actions = script.actions().to_vec();
        if self.description().ports.has_ula {
            actions.retain(|action| !is_send(action));
        } else {
            actions.truncate(actions.iter().rposition(is_send).map_or(0, |last| last + 1));
            actions.retain(|it| matches!(it, Action::Send(_) | Action::At(_) | Action::Wait(_)));
        }
        actions
    }

    /// Has reports at BASIC's prompt end no run, as when a script says where it ends.
    pub fn attend(&mut self) {
        self.devices.keyboard.is_attended = true;
    }

    pub fn has_own_key_scan(&self) -> bool {
        self.devices.keyboard.is_scanned_by_program(&self.devices.clock)
    }

    pub fn is_attended(&self) -> bool {
        self.devices.keyboard.is_attended
    }

    /// Queues bytes for the serial board or CP/M. A line end arrives as CR, as from a terminal.
    pub fn send_input(&mut self, bytes: &[u8]) {
        self.devices.serial.queue(bytes);
    }

    /// Whether a program that is not waiting for input would yet take some, and has none queued.
    pub fn would_take_input(&self) -> bool {
        let serial = &self.devices.serial;
        serial.waiting.is_empty() && (serial.was_polled || serial.interrupts_on_receipt())
    }

    /// What has been printed to the upper screen or the console, and not yet taken.
    pub fn output(&self) -> &str {
        self.devices.transcript.text()
    }

    pub fn take_output(&mut self) -> String {
        self.devices.transcript.take_text()
    }

    /// The same, with any bytes that might have begun a character.
    pub fn take_last_output(&mut self) -> String {
        self.devices.transcript.flush();
        self.take_output()
    }

    /// Adds to the output text that the host prints on the program's behalf.
    pub fn append_output(&mut self, text: &str) {
        text.chars().for_each(|character| self.devices.transcript.push(character));
    }

    /// The keyboard, with the clock that it goes by.
    pub fn keyboard_mut(&mut self) -> (&mut Keyboard, &Clock) {
        (&mut self.devices.keyboard, &self.devices.clock)
    }

    pub fn keyboard(&self) -> &Keyboard {
        &self.devices.keyboard
    }

    pub fn serial_mut(&mut self) -> &mut Serial {
        &mut self.devices.serial
    }

    pub fn send_to_terminal(&mut self, byte: u8) {
        self.devices.send_to_terminal(byte);
    }

    pub fn transcript_mut(&mut self) -> &mut Transcript {
        &mut self.devices.transcript
    }
}
