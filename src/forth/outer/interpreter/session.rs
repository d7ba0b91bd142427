//! Takes the machine over for one piece of text, and leaves it ready for the next.

use super::parts::{Forth, bench};
use crate::basic::SCREEN_STREAM;
use crate::forth::fault::{Failure, Outcome};
use crate::forth::memory::Variable;
use crate::forth::options::{Host, Interruption};
use crate::forth::reader::Input;
use crate::source::{Diagnostic, FileId, Sources, Span};

impl Forth {
    /// Interprets the `REM #` lines of one block, each given from after its `#`. It changes any
    /// register but IY, and uses the machine stack below SP.
    pub fn interpret(&mut self, host: &mut Host, lines: &[Span]) -> Result<(), Interruption> {
        self.foresee(host.sources, lines);
        self.session(host, |forth, host| forth.read(host, Input::listing(host.sources, lines)))
    }

    /// Interprets a plain file, or a line typed at a prompt.
    pub fn interpret_file(&mut self, host: &mut Host, file: FileId) -> Result<(), Interruption> {
        self.reader.note_file(file, host.sources);
        self.foresee(host.sources, &[host.sources.file(file).span()]);
        self.session(host, |forth, host| forth.read(host, Input::file(host.sources, file)))
    }

    /// Looks at the text that is to come, in case it says where Forth is to start.
    pub fn foresee(&mut self, sources: &Sources, texts: &[Span]) {
        self.beginning.foresee(self.options.rules(), sources, texts);
    }

    /// Does `work` with Forth set up in the machine, and leaves it ready for more.
    pub fn session<T: Default>(
        &mut self,
        host: &mut Host,
        work: impl FnOnce(&mut Self, &mut Host) -> Outcome<T>,
    ) -> Result<T, Interruption> {
        self.reader.reset();
        self.runner.take_machine(&self.memory, host.machine);
        let entered = self.enter(host);
        let was_entered = entered.is_ok();
        let outcome = entered.and_then(|()| work(self, host));
        let outcome = outcome.map_err(|fault| self.explain(fault, host.machine));
        if outcome.is_err() {
            self.recover(host);
        }
        if was_entered {
            self.memory.swap_workspace(host.machine);
        }
        self.runner.give_machine_back(&self.memory, host.machine);
        let mut errors = self.errors.take_noted();
        match outcome {
            Ok(value) if !errors.has_errors() => return Ok(value),
            Err(Failure::Quit) if !errors.has_errors() => return Ok(T::default()),
            Err(Failure::Stopped(stop, at)) if !errors.has_errors() => {
                return Err(Interruption::Stopped(stop, at));
            }
            Err(Failure::Exception(_, error) | Failure::Fatal(error)) => errors.push(error),
            _ => {}
        }
        Err(Interruption::Error(errors))
    }

    fn enter(&mut self, host: &mut Host) -> Outcome {
        let rules = self.options.rules();
        if let Some(name) =
            rules.spectrum_only.filter(|_| !self.options.model.description().has_sinclair_rom())
        {
            let error = Diagnostic::error(format!("{name} runs only on a Spectrum"));
            return Err(error.with_help("choose another vocabulary with `--forth`").into());
        }
        let (stack, bench) = (self.runner.machine_stack(), &mut bench!(self, host));
        let is_back = self.beginning.enter(stack, &mut self.code, &mut self.library, bench)?;
        // BASIC has had the output since the last block, so `#` must choose again.
        if is_back
            && !self.top_level.is_recorded()
            && bench.memory.variables().get(bench.machine, Variable::Stream)
                != Some(SCREEN_STREAM.into())
        {
            let reopen = self.library.word("reopen-stream", bench)?;
            self.call(host, reopen)?;
        }
        Ok(())
    }

    /// Drops whatever an error or `ABORT` has left half done. The data stack stays if it is sound.
    pub(super) fn recover(&mut self, host: &mut Host) {
        self.abandon_definition(host);
        self.unread.note_closed(self.reader.close_to(0));
        self.top_level.abandon_test();
        self.runner.set_running(false);
        self.memory.recover(host.machine);
    }

    /// Drops the open definition, if there is one, and gives its memory back. FIG-Forth leaves it
    /// hidden, for `SMUDGE FORGET name`.
    pub(super) fn abandon_definition(&mut self, host: &mut Host) {
        let names = self.dictionary.names();
        if self.compiler.close().is_some_and(|word| names.newest() == Some(word))
            && !self.options.rules().is_fig
        {
            let (newest, keeps_memory) = (names.all().len() - 1, self.top_level.is_recorded());
            self.code.forget_names(newest, keeps_memory, &mut bench!(self, host));
        }
    }
}
