//! Runs the prompt's machine, and passes on what it prints and saves as it goes.

use super::break_key;
use crate::cli::block_file::BlockFile;
use crate::cli::console;
use crate::cli::failure::Failure;
use crate::forth::BLOCK_FILE;
use crate::machine::{Driver, Machine, Stop};
use crate::run::stint;

pub struct PromptDriver {
    blocks: BlockFile,
    /// Whether somebody is there to press Ctrl-C, so that no time limit is needed.
    is_attended: bool,
    /// The T-states left to this line or file.
    time_left: u64,
    is_mid_line: bool,
    /// Why standard output cannot be written.
    output_failure: Option<Failure>,
    /// Why the block file could not be.
    saving_failure: Option<Failure>,
    /// Whether the block file lacks changes for that reason.
    is_unsaved: bool,
}

impl Driver for PromptDriver {
    fn run(&mut self, machine: &mut Machine) -> Stop {
        loop {
            let start = machine.tstates();
            let stop = stint(machine, start.saturating_add(self.time_left), Machine::run);
            self.time_left = self.time_left.saturating_sub(machine.tstates() - start);
            if let Some(contents) = machine.take_changed_file(BLOCK_FILE) {
                self.saving_failure = self.blocks.replace(contents).err();
                self.is_unsaved = self.saving_failure.is_some();
            }
            self.print(&machine.take_output());
            let has_failed = self.output_failure.is_some() || self.saving_failure.is_some();
            match stop {
                _ if has_failed || break_key::is_pressed() => return Stop::Interrupted,
                Stop::Limit if self.time_left > 0 => {}
                _ => return stop,
            }
        }
    }
}

impl PromptDriver {
    pub fn new(blocks: BlockFile, is_attended: bool) -> Self {
        Self {
            blocks,
            is_attended,
            time_left: 0,
            is_mid_line: false,
            output_failure: None,
            saving_failure: None,
            is_unsaved: false,
        }
    }

    /// Gives the next line or file its time.
    pub fn begin(&mut self, machine: &Machine) {
        let limit = machine.description().timing.time_limit();
        self.time_left = if self.is_attended { u64::MAX } else { limit };
    }

    /// Ends the line that the words have left open, or on which the terminal has shown `^C`.
    pub fn end_line(&mut self) -> Result<(), Failure> {
        if break_key::take() || self.is_mid_line {
            self.print("\n");
        }
        self.check_output()
    }

    pub fn check_output(&mut self) -> Result<(), Failure> {
        self.output_failure.take().map_or(Ok(()), Err)
    }

    /// Why the last word's blocks did not reach the file, if they did not.
    pub fn take_saving_failure(&mut self) -> Option<Failure> {
        self.saving_failure.take()
    }

    /// Tries once more to write blocks that could not be written.
    pub fn finish(&self, machine: &Machine) -> Result<(), Failure> {
        let unsaved = machine.mounted_file(BLOCK_FILE).filter(|_| self.is_unsaved);
        unsaved.map_or(Ok(()), |contents| self.blocks.replace(contents))
    }

    fn print(&mut self, text: &str) {
        if !text.is_empty() {
            self.is_mid_line = !text.ends_with('\n');
            self.output_failure = self.output_failure.take().or(console::print(text).err());
        }
    }
}
