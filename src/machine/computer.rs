//! A whole machine: its hardware, and the services that the host gives its software.

use std::ops::ControlFlow;

use super::hardware::Hardware;
use super::stop::Stop;
use super::system::{self, Services};
use crate::formats::{Snapshot, TapeBlock};
use crate::z80::Address;

/// A computer at one instant.
#[derive(Clone)]
pub struct Machine {
    pub(super) hardware: Hardware,
    services: Services,
    pub(super) basic: Basic,
    /// Whether a program has set the stack up, so that loading must not move it.
    pub(super) keeps_stack: bool,
}

/// How far the ROM's BASIC has got.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Basic {
    Absent,
    Ready,
    /// The host has given it a command.
    Commanded,
}

impl Machine {
    pub(super) fn with(hardware: Hardware) -> Self {
        Self { hardware, services: Services::default(), basic: Basic::Absent, keeps_stack: false }
    }

    /// Does whatever the system does before the instruction at the program counter.
    pub(super) fn serve_system(&mut self) -> ControlFlow<Stop> {
        if let Some(tstates) = self.services.cpm.typist().time_to_wait(&mut self.hardware) {
            let will_wait = self.will_wait_for_input(tstates);
            self.services.cpm.typist().keep_line(will_wait);
        }
        self.services.serve(&mut self.hardware)
    }

    /// Whether a program that is at a system call would come to wait, if it were given no input.
    fn will_wait_for_input(&self, tstates: u64) -> bool {
        let mut trial = self.clone();
        trial.hardware.serial_mut().waiting.clear();
        trial.hardware.keyboard_mut().0.abandon_script();
        trial.hardware.put_off_system();
        let until = self.tstates() + tstates;
        let mut stops = std::iter::repeat_with(|| trial.run(until));
        stops.find(|stop| !matches!(stop, Stop::Trap(_))) == Some(Stop::NeedsInput)
    }

    /// Whether BASIC is running, as it is unless `--rom` gave something else.
    pub fn has_basic(&self) -> bool {
        self.basic != Basic::Absent
    }

    /// Calls the routine at `address` as USR would, with that address in BC. A run stops with
    /// [`Stop::Returned`] when it returns. Calls may nest.
    pub fn call(&mut self, address: Address) {
        self.services.calls.begin(&mut self.hardware, address);
    }

    /// Stops waiting for any call to return.
    pub fn abandon_calls(&mut self) {
        self.services.calls.abandon();
    }

    /// Takes on the state of `snapshot`, at time zero. The machine must be a fresh Spectrum; one
    /// with paging plays a 48K snapshot with its paging locked.
    pub fn restore(&mut self, snapshot: &Snapshot) {
        self.hardware.take_on(snapshot);
        system::guard_editor_calls(&mut self.hardware);
        self.services.calls.adopt_usr_call(&self.hardware);
    }

    /// What the program has saved to tape.
    pub fn saved_blocks(&self) -> &[TapeBlock] {
        self.services.sinclair.tape.saved()
    }

    /// Gives esxDOS a file, in place of any of that name.
    pub fn mount_file(&mut self, name: &str, contents: Vec<u8>) {
        self.services.sinclair.disk.mount(name, contents);
    }

    /// A mounted file as the program has left it.
    pub fn mounted_file(&self, name: &str) -> Option<&[u8]> {
        self.services.sinclair.disk.contents(name)
    }

    /// A mounted file, if the program has changed one since this was last asked.
    pub fn take_changed_file(&mut self, name: &str) -> Option<&[u8]> {
        self.services.sinclair.disk.take_news().then(|| self.mounted_file(name))?
    }

    /// Whether the program has written to a file within the last frame, and so may not be done.
    pub fn is_writing_file(&self) -> bool {
        let written_at = self.services.sinclair.disk.written_at();
        written_at.is_some_and(|time| self.tstates().saturating_sub(time) < self.frame_length())
    }

    /// Opens a stream from 4 to 15, so that what is sent to it is kept, as it is for stream 3.
    pub fn open_stream(&mut self, stream: u8) {
        if self.has_basic() {
            system::open_stream(&mut self.hardware, stream);
        }
    }

    /// Adds to a stream what the host sends on the program's behalf.
    pub fn append_stream(&mut self, stream: u8, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.hardware.transcript_mut().send(stream, byte));
    }

    /// The codes sent to a stream from 3 to 15 since they were last taken.
    pub fn take_stream(&mut self, stream: u8) -> Vec<u8> {
        self.hardware.transcript_mut().take_stream(stream)
    }

    /// About how many bytes a clone takes.
    pub fn footprint(&self) -> usize {
        size_of::<Self>() + self.hardware.allocated() + self.services.footprint()
    }
}
