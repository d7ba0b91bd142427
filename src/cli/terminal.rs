//! Joins a running program to standard input and output.

use std::io::{self, IsTerminal, Read};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use ratatui::crossterm::terminal::{disable_raw_mode, enable_raw_mode};

use super::block_file::BlockFile;
use super::console::{self, Console};
use super::debugger;
use super::failure::Failure;
use super::progress::Progress;
use super::signals;
use crate::image::FRAMES_PER_SECOND;
use crate::run::{Interrupt, Session, Terminal};
use crate::source::{Diagnostic, Diagnostics, Sources};
use crate::z80::Address;

const CTRL_C: u8 = 3;
const CTRL_D: u8 = 4;
/// How often a wait for input looks whether the run has been interrupted.
const PATIENCE: Duration = Duration::from_millis(50);

pub struct StandardStreams {
    console: Console,
    progress: Progress,
    interrupt: Interrupt,
    blocks: BlockFile,
    /// Whether the run matters even when nobody reads what it prints.
    has_other_results: bool,
    /// Whether the cursor is after text on the terminal, which a progress line would wipe.
    is_mid_line: bool,
    /// Kept until the run is over.
    failure: Option<Failure>,
}

impl StandardStreams {
    pub fn new(
        console: Console,
        interrupt: Interrupt,
        blocks: BlockFile,
        has_other_results: bool,
    ) -> Self {
        Self {
            console,
            progress: Progress::new(console),
            interrupt,
            blocks,
            has_other_results,
            is_mid_line: false,
            failure: None,
        }
    }

    /// The verdict on the command, given that on its program.
    pub fn overrule(self, verdict: Result<(), Failure>) -> Result<(), Failure> {
        match self.failure {
            // The program has had its whole run, so its fault is the greater news.
            Some(Failure::ClosedPipe) if !self.interrupt.is_requested() => {
                verdict.and(Err(Failure::ClosedPipe))
            }
            failure => failure.map_or(verdict, Err),
        }
    }

    /// Makes room on the terminal for a message, or for the shell's prompt.
    pub fn end_line(&mut self) {
        self.progress.hide();
        if std::mem::take(&mut self.is_mid_line) {
            console::eprint("\n");
        }
    }

    /// Empty at the end of the input. Another thread reads, since a signal does not end a read.
    fn wait_for_input(&self) -> Vec<u8> {
        let (sender, receiver) = mpsc::channel();
        std::thread::spawn(move || {
            let mut bytes = vec![0; 4096];
            let len = io::stdin().read(&mut bytes).unwrap_or(0);
            bytes.truncate(len);
            sender.send(bytes)
        });
        loop {
            match receiver.recv_timeout(PATIENCE) {
                Err(RecvTimeoutError::Timeout) if !self.interrupt.is_requested() => {}
                received => return received.unwrap_or_default(),
            }
        }
    }
}

impl Terminal for StandardStreams {
    fn print(&mut self, text: &[u8]) {
        self.progress.hide();
        self.is_mid_line =
            !text.ends_with(b"\n") && io::stdout().is_terminal() && io::stderr().is_terminal();
        if let Err(failure) = console::print(text) {
            if !(matches!(failure, Failure::ClosedPipe) && self.has_other_results) {
                self.interrupt.request();
            }
            self.failure.get_or_insert(failure);
        }
    }

    fn keep_blocks(&mut self, contents: &[u8]) {
        if let Err(failure) = self.blocks.replace(contents) {
            self.interrupt.request();
            self.failure = Some(failure);
        }
    }

    fn is_interrupted(&self) -> bool {
        self.interrupt.is_requested()
    }

    fn report(&mut self, diagnostics: &Diagnostics, sources: &Sources) -> bool {
        if diagnostics.iter().next().is_some() {
            self.end_line();
        }
        self.console.check(diagnostics, sources).is_ok()
    }

    fn advise(&mut self, warning: &Diagnostic) {
        self.end_line();
        self.console.report(warning, &Sources::default());
    }

    fn read(&mut self) -> Option<Vec<u8>> {
        self.progress.hide();
        // The program echoes and edits its own input, so the terminal must not.
        let is_raw = io::stdin().is_terminal() && enable_raw_mode().is_ok();
        let bytes = self.wait_for_input();
        if is_raw && bytes.contains(&CTRL_C) {
            self.failure = Some(signals::ctrl_c());
            self.interrupt.request();
        }
        if is_raw {
            disable_raw_mode().ok()?;
        }
        let is_over = bytes.is_empty() || self.is_interrupted() || is_raw && bytes[0] == CTRL_D;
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
            if matches!(failure, Failure::Signal(_)) {
                self.interrupt.request();
            }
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
