//! Interprets the text of a whole program, and gives what that has made.

use super::parts::{Forth, bench};
use crate::forth::dictionary::Workbench;
use crate::forth::emulation::CodeStore;
use crate::forth::fault::{Failure, Fault, Outcome};
use crate::forth::ir::WordId;
use crate::forth::library::Library;
use crate::forth::options::Host;
use crate::forth::outer::top_level::CompiledTest;
use crate::forth::reader::{Input, Lexeme};
use crate::forth::vocabulary::Throw;
use crate::source::{FileId, Span};

/// What a program's text has made, for it to be shipped.
pub struct Interpreted<'a> {
    pub bench: Workbench<'a>,
    pub library: &'a mut Library,
    pub code: &'a CodeStore,
    pub tests: &'a [CompiledTest],
    /// Whether the top level is a part of the program.
    pub is_recorded: bool,
}

impl Forth {
    /// Interprets each file. `BYE` ends them all, and `QUIT` or µSource's `ABORT` ends one.
    pub fn read_files(&mut self, host: &mut Host, files: &[FileId]) -> Outcome {
        for &file in files {
            let is_new = self.reader.note_file(file, host.sources);
            let input = Input::file(host.sources, file);
            if !self.has_said_bye() {
                self.read_until_quit(host, input)?;
            } else if is_new {
                self.unread.note_unopened(input, self.reader.lexeme().span);
            }
        }
        self.check_all_read(host)
    }

    /// Interprets a block of `REM #` lines, and makes its top level a word called `name`.
    pub fn read_block(&mut self, host: &mut Host, name: &str, lines: &[Span]) -> Outcome<WordId> {
        self.read_until_quit(host, Input::listing(host.sources, lines))?;
        self.check_all_read(host)?;
        self.finish_top_level(host, name, lines.first().copied())
    }

    fn read_until_quit(&mut self, host: &mut Host, input: Input) -> Outcome {
        let lacks_basic = self.options.tests && input.is_listing();
        let outcome = self.read(host, input).map_err(|fault| match fault {
            // Tests have no BASIC, so a block ends where it asks that for a variable.
            Fault::Explained(Failure::Exception(Throw::TRANSFER, _))
                if lacks_basic && self.runner.is_running() =>
            {
                Fault::QUIT
            }
            fault => fault,
        });
        match outcome {
            Err(Fault::Explained(Failure::Quit)) => {
                if !self.errors.noted().has_errors() {
                    self.top_level.check_no_test_is_left(self.reader.lexeme())?;
                }
                self.recover(host);
                Ok(())
            }
            outcome => outcome,
        }
    }

    /// Fails if there have been errors, or if tests have been left unread.
    fn check_all_read(&mut self, host: &mut Host) -> Outcome {
        if !self.errors.noted().has_errors() {
            let errors = self.unread.take_errors(&mut self.reader, host.sources);
            errors.into_iter().for_each(|error| self.errors.note(error));
        }
        if self.errors.noted().has_errors() { Err(Fault::QUIT) } else { Ok(()) }
    }

    /// Makes a word of the top level that has been recorded since the last such word.
    pub fn finish_top_level(
        &mut self,
        host: &mut Host,
        name: &str,
        span: Option<Span>,
    ) -> Outcome<WordId> {
        self.top_level.finish_routine(
            name,
            span,
            self.reader.lexeme().span,
            &mut bench!(self, host),
        )
    }

    pub fn is_recorded(&self) -> bool {
        self.top_level.is_recorded()
    }

    /// Whether the top level is recorded, and does nothing but define.
    pub fn is_idle(&self) -> bool {
        self.top_level.is_idle()
    }

    /// The word that `--entry` names, else `main`.
    pub fn entry_word(&mut self, host: &mut Host) -> Option<WordId> {
        bench!(self, host).entry_word()
    }

    /// Runs or records `entry` after the top level, unless that has called it.
    pub fn end_with(&mut self, host: &mut Host, entry: WordId) -> Outcome {
        if self.top_level.calls(entry, &self.dictionary) {
            return Ok(());
        }
        let word = self.dictionary.word(entry);
        let (span, ops) = (word.span, self.dictionary.ops_to_use(entry));
        self.reader.assume(Lexeme { text: word.name.clone(), span });
        match self.is_recorded() {
            true => self.top_level.record_ops(ops, span, &mut bench!(self, host)),
            false => self.call(host, entry),
        }
    }

    /// Lets `work` change the words that have been made.
    pub fn amend<T>(
        &mut self,
        host: &mut Host,
        work: impl FnOnce(&mut Library, &mut Workbench) -> Outcome<T>,
    ) -> Outcome<T> {
        work(&mut self.library, &mut bench!(self, host))
    }

    /// Notes `faults` that were found in text that defines `names`, without interpreting it.
    pub fn report<'a>(
        &mut self,
        host: &mut Host,
        names: impl Iterator<Item = &'a Lexeme>,
        faults: Vec<Fault>,
    ) -> Fault {
        // They serve only for advice on misspellings.
        let bench = &mut bench!(self, host);
        for name in names {
            let _ = bench.dictionary.add_empty(&name.text, name.span).map(|it| bench.publish(it));
        }
        for fault in faults {
            if let Failure::Exception(_, error) | Failure::Fatal(error) =
                self.explain(fault, host.machine)
            {
                self.errors.note(error);
            }
        }
        Fault::QUIT
    }

    /// Lends what has been made. Errors are no longer at any word of the text.
    pub fn interpreted<'a>(&'a mut self, host: &'a mut Host) -> Interpreted<'a> {
        self.reader.reset();
        Interpreted {
            bench: bench!(self, host),
            library: &mut self.library,
            code: &self.code,
            tests: self.top_level.tests(),
            is_recorded: self.top_level.is_recorded(),
        }
    }
}
