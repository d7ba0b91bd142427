//! Joins a running program to standard input and output.

use std::io::{self, IsTerminal, Read};

use ratatui::crossterm::terminal::{disable_raw_mode, enable_raw_mode};

use super::console::{self, Console};
use super::debugger;
use super::failure::Failure;
use super::progress::Progress;
use crate::image::FRAMES_PER_SECOND;
use crate::run::{Session, Terminal};
use crate::source::{Diagnostics, Sources};
use crate::z80::Address;

const CTRL_C: u8 = 3;
const CTRL_D: u8 = 4;

pub struct StandardStreams {
    console: Console,
    progress: Progress,
    /// Whether the run matters even when nobody reads what it prints.
    has_other_results: bool,
    /// Whether the cursor is after text on the terminal, which a progress line would wipe.
    is_mid_line: bool,
    /// A failure to write, kept until the run is over.
    pub failure: Option<Failure>,
}

impl StandardStreams {
    pub fn new(console: Console, has_other_results: bool) -> Self {
        Self {
            console,
            progress: Progress::new(console),
            has_other_results,
            is_mid_line: false,
            failure: None,
        }
    }

    /// Makes room on the terminal for a message, or for the shell's prompt.
    pub fn end_line(&mut self) {
        self.progress.hide();
        if std::mem::take(&mut self.is_mid_line) {
            console::eprint("\n");
        }
    }
}

impl Terminal for StandardStreams {
    fn print(&mut self, text: &str) -> bool {
        self.progress.hide();
        self.is_mid_line =
            !text.ends_with('\n') && io::stdout().is_terminal() && io::stderr().is_terminal();
        match console::offer(text.as_bytes()) {
            Ok(is_read) => is_read || self.has_other_results,
            Err(failure) => {
                self.failure = Some(failure);
                false
            }
        }
    }

    fn report(&mut self, diagnostics: &Diagnostics, sources: &Sources) -> bool {
        if diagnostics.iter().next().is_some() {
            self.end_line();
        }
        self.console.check(diagnostics, sources).is_ok()
    }

    fn read(&mut self) -> Option<Vec<u8>> {
        self.progress.hide();
        // The program echoes and edits its own input, so the terminal must not.
        let is_raw = io::stdin().is_terminal() && enable_raw_mode().is_ok();
        let mut bytes = vec![0; 4096];
        let len = io::stdin().read(&mut bytes).unwrap_or(0);
        bytes.truncate(len);
        if is_raw {
            disable_raw_mode().ok()?;
        }
        let is_over = bytes.is_empty() || is_raw && matches!(bytes[0], CTRL_C | CTRL_D);
        (!is_over).then_some(bytes)
    }

    fn is_interactive(&self) -> bool {
        io::stdin().is_terminal()
    }

    fn debug(
        &mut self,
        session: &mut Session,
        address: Address,
        sources: &mut Sources,
        streams: &[u8],
    ) {
        self.end_line();
        if let Err(failure) = debugger::attend(session, address, sources, streams, self.console) {
            self.failure = Some(failure);
        }
    }

    fn progress(&mut self, frames: u64) {
        if !self.is_mid_line {
            self.progress.show(|| {
                format!("running: {frames} frames, {} emulated seconds", frames / FRAMES_PER_SECOND)
            });
        }
    }
}
