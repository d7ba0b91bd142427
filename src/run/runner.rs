//! Drives a machine a second at a time, passing on what it prints and feeding it what it reads.

use super::instruments::Instruments;
use super::session::Session;
use super::stint::stint;
use super::video::Video;
use crate::forth::BLOCK_FILE;
use crate::machine::{Driver, Machine, Stop};
use crate::source::{Diagnostic, Diagnostics, Sources};
use crate::z80::Address;

/// The user's side of a run.
pub trait Terminal {
    /// Shows what the program printed.
    fn print(&mut self, text: &[u8]);

    /// Keeps the block file, which the program has changed.
    fn keep_blocks(&mut self, contents: &[u8]);

    /// Whether the run is to end: the user has broken in, or nobody is left to want its results.
    fn is_interrupted(&self) -> bool;

    /// Shows errors and warnings. False if they are to stop the program from starting.
    fn report(&mut self, diagnostics: &Diagnostics, sources: &Sources) -> bool;

    /// Shows a warning that is not of the program's making, and so never fails it.
    fn advise(&mut self, warning: &Diagnostic);

    /// Waits for serial or console input; `None` at its end, or if the run is interrupted.
    fn read(&mut self) -> Option<Vec<u8>>;

    /// Whether [`Self::read`] waits for a person.
    fn is_interactive(&self) -> bool;

    /// Serves `LET debug=address`.
    fn debug(
        &mut self,
        session: &mut Session,
        address: Address,
        sources: &mut Sources,
        streams: &[u8],
    );

    /// Called now and then with the machine's frame count.
    fn progress(&mut self, frames: u64);
}

pub(super) struct Runner<'a> {
    pub terminal: &'a mut dyn Terminal,
    pub deadline: u64,
    pub instruments: Option<Instruments>,
    /// All that has been printed, if that is wanted.
    pub output: Option<String>,
    /// How long before the deadline the beam starts to draw, if it does.
    pub drawn_frames: Option<u64>,
    /// The machine not long before, from which its last moments can be replayed.
    pub checkpoint: Option<Machine>,
    pub video: Option<Video>,
}

impl<'a> Runner<'a> {
    pub fn new(terminal: &'a mut dyn Terminal) -> Self {
        let (instruments, output, drawn_frames, checkpoint) = (None, None, None, None);
        Self { terminal, deadline: 0, instruments, output, drawn_frames, checkpoint, video: None }
    }

    /// The end of the run, or the start of drawing until that has come.
    fn next_deadline(&self, machine: &mut Machine) -> u64 {
        let Some(frames) = self.drawn_frames else { return self.deadline };
        let start = self.deadline.saturating_sub(frames.saturating_mul(machine.frame_length()));
        let has_started = machine.tstates() >= start;
        machine.set_drawing(has_started);
        if has_started { self.deadline } else { start }
    }

    pub fn print(&mut self, text: impl AsRef<[u8]>) {
        let text = text.as_ref();
        if let Some(output) = &mut self.output {
            output.push_str(&String::from_utf8_lossy(text));
        }
        if !text.is_empty() {
            self.terminal.print(text);
        }
    }
}

impl Driver for Runner<'_> {
    fn show(&mut self, machine: &mut Machine, bytes: &[u8]) {
        match str::from_utf8(bytes) {
            Ok(text) => machine.append_output(text),
            Err(_) => self.print([machine.take_output().as_bytes(), bytes].concat()),
        }
    }

    fn run(&mut self, machine: &mut Machine) -> Stop {
        loop {
            let deadline = self.next_deadline(machine);
            let mut run = |machine: &mut Machine, until| match &mut self.instruments {
                Some(instruments) => machine.run_observed(until, instruments),
                None => machine.run(until),
            };
            let stop = stint(machine, deadline, |machine, until| match &mut self.video {
                Some(video) => video.film(machine, until, &mut run),
                None => run(machine, until),
            });
            if let Some(contents) = machine.take_changed_file(BLOCK_FILE) {
                self.terminal.keep_blocks(contents);
            }
            self.print(machine.take_output());
            if self.terminal.is_interrupted() {
                return Stop::Interrupted;
            }
            match stop {
                Stop::Limit if machine.tstates() < self.deadline => {
                    // A program that keeps busy while it polls never stops to wait.
                    if machine.would_take_input() && !self.terminal.is_interactive() {
                        machine.send_input(&self.terminal.read().unwrap_or_default());
                    }
                    self.checkpoint = Some(machine.clone());
                    self.terminal.progress(machine.frames());
                }
                Stop::NeedsInput => match self.terminal.read() {
                    Some(bytes) => machine.send_input(&bytes),
                    None if self.terminal.is_interrupted() => return Stop::Interrupted,
                    None => return stop,
                },
                _ => return stop,
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::image::Model;

    /// A terminal that nobody reads, and whose input has ended.
    struct Deserted {
        has_been_printed_to: bool,
    }

    impl Terminal for Deserted {
        fn print(&mut self, _: &[u8]) {
            self.has_been_printed_to = true;
        }

        fn keep_blocks(&mut self, _: &[u8]) {}

        fn is_interrupted(&self) -> bool {
            self.has_been_printed_to
        }

        fn report(&mut self, _: &Diagnostics, _: &Sources) -> bool {
            true
        }

        fn advise(&mut self, _: &Diagnostic) {}

        fn read(&mut self) -> Option<Vec<u8>> {
            None
        }

        fn is_interactive(&self) -> bool {
            false
        }

        fn debug(&mut self, _: &mut Session, _: Address, _: &mut Sources, _: &[u8]) {}

        fn progress(&mut self, _: u64) {}
    }

    /// How a run ends that calls this function of CP/M's for ever.
    fn calling_bdos(function: u8) -> Stop {
        let (mut machine, start) = (Machine::start(Model::Cpm), Address(0x100));
        // ld c,function; call 5; jr start
        machine.write(start, &[0x0E, function, 0xCD, 5, 0, 0x18, 0xF9]);
        machine.jump(start);
        let terminal = &mut Deserted { has_been_printed_to: false };
        Runner { deadline: 1000, ..Runner::new(terminal) }.run(&mut machine)
    }

    #[test]
    fn closed_output_is_told_from_ended_input() {
        assert_eq!(calling_bdos(2), Stop::Interrupted);
        assert_eq!(calling_bdos(1), Stop::NeedsInput);
    }
}
