//! Lends each family of builtins the parts that it needs.

use super::parts::{Forth, bench};
use crate::forth::definition::compile_control;
use crate::forth::fault::Outcome;
use crate::forth::options::Host;
use crate::forth::outer::builtins::defining::Definer;
use crate::forth::outer::builtins::{
    Destination, Sequel, compiling, importing, laid, locating, parsing, quoting, reporting,
    revising, searching, sourcing, transferring,
};
use crate::forth::vocabulary::Builtin;
use crate::forth::vocabulary::builtin::{Defining, Locating};

impl Forth {
    pub(super) fn perform(&mut self, host: &mut Host, builtin: Builtin) -> Outcome<Sequel> {
        let (when, is_at_prompt) = (self.when(), self.prompt.is_attended());
        let Self { reader, compiler, library, code, runner, top_level, prompt, errors, .. } = self;
        let bench = &mut bench!(self, host);
        laid::prepare_for(builtin, reader.lexeme(), compiler, library, bench)?;
        match builtin {
            Builtin::Defining(word) => self.define(host, word)?,
            Builtin::Control(word) => {
                compile_control(word, reader.lexeme(), compiler, bench.dictionary)?;
            }
            Builtin::Compiling(word) => {
                compiling::perform(word, reader, compiler, code, library, bench)?;
            }
            Builtin::Revising(word) => {
                revising::perform(word, reader, compiler, top_level, code, library, bench)?;
            }
            Builtin::Locating(Locating::Org) => locating::org(runner, code, library, bench)?,
            Builtin::Locating(Locating::Stack) => {
                locating::stack(reader, compiler, top_level, runner, code, library, bench)?;
            }
            Builtin::Locating(Locating::Link) => locating::link(reader.lexeme(), top_level, bench)?,
            Builtin::Parsing(word) => {
                parsing::perform(word, is_at_prompt, reader, bench.memory, bench.machine)?;
            }
            Builtin::Sourcing(word) => {
                sourcing::perform(word, reader, bench.memory, bench.machine, bench.sources)?;
            }
            Builtin::Importing(word) => importing::perform(word, reader, library, bench)?,
            Builtin::Testing(word) => {
                top_level.test_word(word, is_at_prompt, reader, compiler, library, bench)?;
            }
            Builtin::Reporting(word) => {
                let at = runner.running_at(code, bench.machine);
                reporting::perform(word, at, errors, library, bench)?;
            }
            Builtin::Searching(word) => {
                return searching::perform(word, reader, compiler, top_level, code, library, bench);
            }
            Builtin::Transferring(word) => {
                let destination = Destination::new(compiler, top_level, when);
                return transferring::perform(word, reader, destination, library, bench);
            }
            Builtin::Quoting(word) => {
                let destination = Destination::new(compiler, top_level, when);
                let sequel = quoting::perform(word, reader, destination, library, bench);
                laid::seal_text(compiler, bench);
                return sequel;
            }
            Builtin::Prompting(word) => return prompt.perform(word, library, bench),
        }
        Ok(Sequel::Nothing)
    }

    fn define(&mut self, host: &mut Host, word: Defining) -> Outcome {
        let Some(new) = self.definer(host).begin(word)? else { return Ok(()) };
        self.settle_data_space(host)?;
        self.definer(host).finish(new)
    }

    fn definer<'a>(&'a mut self, host: &'a mut Host) -> Definer<'a> {
        let when = self.when();
        let Self { reader, compiler, top_level, code, library, .. } = self;
        Definer { reader, compiler, top_level, when, code, library, bench: bench!(self, host) }
    }
}
