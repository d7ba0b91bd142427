//! A Forth, its machine, and all that has been typed at it.

use super::break_key;
use super::driver::PromptDriver;
use super::stdin::read_line;
use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::forth::{Forth, Host, Interruption, Options, Vocabulary};
use crate::machine::{Limited, Machine, Stop};
use crate::source::{Diagnostic, FileId, Sources};

const CELLS_SHOWN: usize = 16;

pub struct Session {
    pub forth: Forth,
    pub machine: Machine,
    pub sources: Sources,
    pub driver: PromptDriver,
    pub has_failed: bool,
    console: Console,
    options: Options,
    fresh: Machine,
    /// While nothing has shown which vocabulary is meant, the text that did no harm.
    undecided: Option<Vec<FileId>>,
    lines: usize,
}

impl Session {
    /// Unless `is_decided`, the first text that shows a vocabulary replaces that of `options`.
    pub fn new(
        options: Options,
        is_decided: bool,
        machine: Machine,
        sources: Sources,
        driver: PromptDriver,
        console: Console,
    ) -> Self {
        Self {
            forth: Forth::interactive(options.clone(), read_line),
            fresh: machine.clone(),
            machine,
            sources,
            driver,
            has_failed: false,
            console,
            options,
            undecided: (!is_decided).then(Vec::new),
            lines: 0,
        }
    }

    /// Interprets a line, or all the lines of a `CODE` word.
    pub fn enter(
        &mut self,
        mut text: String,
        mut more: impl FnMut() -> Option<String>,
    ) -> Result<(), Failure> {
        let is = |word: &str, wanted: &str| word.eq_ignore_ascii_case(wanted);
        let ends_code = |line: &str| line.split_whitespace().any(|word| is(word, "end-code"));
        let mut is_open = text.split_whitespace().next().is_some_and(|word| is(word, "code"))
            && !ends_code(&text);
        let name = format!("<line {}>", self.lines + 1);
        while let Some(line) = is_open.then(&mut more).flatten() {
            is_open = !ends_code(&line);
            text.extend(["\n", &line]);
        }
        self.lines += text.lines().count().max(1);
        if self.undecided.is_some() {
            Vocabulary::shown_by(&text).into_iter().for_each(|vocabulary| self.decide(vocabulary));
        }
        let file = self.sources.add_text(name, text);
        self.interpret(file)
    }

    /// Starts again in `vocabulary` if need be, and silently repeats what has been typed.
    fn decide(&mut self, vocabulary: Vocabulary) {
        let typed = self.undecided.take().unwrap_or_default();
        if vocabulary != std::mem::replace(&mut self.options.vocabulary, vocabulary) {
            self.forth = Forth::interactive(self.options.clone(), read_line);
            self.machine = self.fresh.clone();
            let driver = &mut Limited::usual(&self.machine);
            let host = &mut Host { sources: &mut self.sources, machine: &mut self.machine, driver };
            typed.into_iter().for_each(|file| drop(self.forth.interpret_file(host, file)));
            self.machine.take_output();
        }
    }

    pub fn interpret(&mut self, file: FileId) -> Result<(), Failure> {
        self.driver.begin(&self.machine);
        let host = &mut Host {
            sources: &mut self.sources,
            machine: &mut self.machine,
            driver: &mut self.driver,
        };
        let interpreted = self.forth.interpret_file(host, file);
        self.driver.check_output()?;
        let Err(interruption) = interpreted else {
            self.undecided.iter_mut().for_each(|typed| typed.push(file));
            return Ok(());
        };
        let errors = match (self.driver.take_saving_failure(), interruption) {
            (Some(Failure::Usage(error)), _) => Interruption::from(error),
            (_, Interruption::Stopped(Stop::NeedsInput, error)) if break_key::is_pressed() => {
                Diagnostic::error("the wait for input was interrupted").at(error.span).into()
            }
            (_, interruption) => interruption,
        };
        let ended = self.driver.end_line();
        self.has_failed |= self.console.check(&errors.into_diagnostics(), &self.sources).is_err();
        ended
    }

    /// The depth and the top cells, as `.s` shows them.
    pub fn stack(&self) -> String {
        let cells = self.forth.stack(&self.machine);
        let is_hex = self.forth.base(&self.machine) == 16;
        let hidden = cells.len().saturating_sub(CELLS_SHOWN);
        let shown = cells[hidden..]
            .iter()
            .map(|&cell| if is_hex { format!(" {cell:X}") } else { format!(" {}", cell as i16) });
        format!(
            "<{}>{}{}",
            cells.len(),
            if hidden > 0 { " ..." } else { "" },
            shown.collect::<String>()
        )
    }
}
