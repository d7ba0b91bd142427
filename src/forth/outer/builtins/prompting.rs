//! The words by which code that runs at build time meets the person who is building it.

use std::collections::VecDeque;

use super::sequel::Sequel;
use crate::forth::dictionary::Workbench;
use crate::forth::fault::{Fault, Outcome};
use crate::forth::library::Library;
use crate::forth::vocabulary::builtin::Prompting;
use crate::machine::Stop;

/// Reads a line that a person has typed, if there is one.
pub type ReadLine = fn() -> Option<String>;

/// The person at the keyboard, if there is one.
#[derive(Clone, Debug, Default)]
pub struct Prompt {
    keyboard: Option<ReadLine>,
    /// What `KEY` has left of the last line.
    typed: VecDeque<u8>,
    has_said_bye: bool,
}

impl Prompt {
    pub fn at(keyboard: ReadLine) -> Self {
        Self { keyboard: Some(keyboard), ..Self::default() }
    }

    /// Whether text comes a line at a time, so that a definition may stay open after it.
    pub fn is_attended(&self) -> bool {
        self.keyboard.is_some()
    }

    pub fn has_said_bye(&self) -> bool {
        self.has_said_bye
    }

    pub fn perform(
        &mut self,
        word: Prompting,
        library: &mut Library,
        bench: &mut Workbench,
    ) -> Outcome<Sequel> {
        let unattended = match word {
            Prompting::Key => "machine-key",
            Prompting::LineKey => "key-or-enter",
            Prompting::Bye => {
                self.has_said_bye = true;
                return Err(Fault::QUIT);
            }
        };
        let Some(read_line) = self.keyboard else {
            return library.word(unattended, bench).map(Sequel::Run);
        };
        if self.typed.is_empty() {
            let line = read_line().ok_or(Fault::Stopped(Stop::NeedsInput))?;
            self.typed.extend(line.chars().filter_map(crate::basic::code_of).chain([b'\r']));
        }
        bench.push(self.typed.pop_front().unwrap_or_default().into()).map(Sequel::from)
    }
}
