//! Words a fault for the user, and points it at what was being read and run.

use super::parts::Forth;
use crate::forth::fault::{Exception, Failure, Fault};
use crate::forth::library::Index;
use crate::forth::vocabulary::{NumberSyntax, Throw, Vocabulary};
use crate::machine::{Machine, Stop};
use crate::source::{Diagnostic, Span, nearest};

impl Forth {
    /// Nothing may have been read or run since the `fault`.
    pub(super) fn explain(&self, fault: Fault, machine: &Machine) -> Failure {
        let word = self.reader.lexeme();
        let exception = match fault {
            Fault::Explained(failure) => return failure,
            Fault::PastLimit(message) => {
                return Failure::Fatal(Diagnostic::error(message).at(word.span));
            }
            Fault::Stopped(stop) => return self.stopped(stop, machine),
            Fault::Exception(exception) => exception,
            Fault::Underflow(at) => self.underflow(at),
            Fault::Undefined(name, at) => self.undefined(&name, at),
            Fault::NoWorkspace(len) => {
                let note = format!("`{}` needs {len} bytes of it to run in", word.text);
                self.memory.full().with_note(note)
            }
        };
        self.place(exception)
    }

    /// What the interpreter knows comes before what the exception's maker has added.
    fn place(&self, Exception { code, diagnostic: made }: Exception) -> Failure {
        let word = self.reader.lexeme();
        let mut error = Diagnostic::error(&made.message).at(made.span.or(word.span));
        let names = self.options.rules().error_names;
        if let Some((_, name)) = names.iter().find(|(named, _)| *named == code) {
            error = error.named(name);
        }
        if made.span.is_some() && made.span != word.span && self.runner.is_running() {
            error = error.with_related(word.span, format!("while `{}` ran", word.text));
        }
        error =
            made.related.iter().fold(error, |error, (at, label)| error.with_related(*at, label));
        let quotation = self.reader.innermost().and_then(|input| input.quotation());
        error = quotation.iter().chain(&made.notes).fold(error, Diagnostic::with_note);
        Failure::Exception(code, made.help.iter().fold(error, Diagnostic::with_help))
    }

    fn undefined(&self, name: &str, at: Option<Span>) -> Exception {
        let error = Exception::new(Throw::UNDEFINED, format!("`{name}` is not defined")).at(at);
        self.advice_on(name).into_iter().fold(error, Exception::with_help)
    }

    fn advice_on(&self, name: &str) -> Option<String> {
        if self.errors.noted().is_full() {
            return None;
        }
        if self.compiler.open_word().is_some_and(|word| self.dictionary.name(word) == name) {
            return Some("a word calls itself with `recurse`".into());
        }
        let is_digits = |digits: &&str| digits.parse::<u16>().is_ok();
        if let Some(digits) = name.strip_prefix('-').filter(is_digits)
            && self.options.rules().numbers == NumberSyntax::Suffixed
        {
            return Some(format!("µSource's numbers have no sign: write `{digits} NEG`"));
        }
        let mut own = self.dictionary.names().called(name);
        if let Some(word) = own.find(|&word| self.dictionary.name(word) == name) {
            return Some(match self.dictionary.entry(word).hidden {
                true => format!("`{name}` has been defined, but is hidden"),
                false => format!("`{name}` is in a vocabulary that is not being searched"),
            });
        }
        let names = self.names();
        if let Some(same) = names.iter().find(|known| known.eq_ignore_ascii_case(name)) {
            return Some(format!("did you mean `{same}`? Letter case matters"));
        }
        let standard = Index::new(Vocabulary::Standard.rules(), self.options.model);
        let is_standard = !self.options.rules().shows_standard
            && standard.visible(&name.to_lowercase()).is_some();
        let near =
            nearest(name, names.iter().copied()).map(|near| format!("did you mean `{near}`?"));
        let elsewhere = is_standard.then(|| format!("`--forth standard` has `{name}`"));
        [near, elsewhere].into_iter().flatten().reduce(|near, other| format!("{near} {other}"))
    }

    fn underflow(&self, at: Option<Span>) -> Exception {
        let name = &self.reader.lexeme().text;
        if self.top_level.has_unknown_cells() {
            let message = format!(
                "`{name}` works at build time, but its operand is known only when the program runs"
            );
            return Exception::new(Throw::UNSUPPORTED, message);
        }
        Exception::new(Throw::UNDERFLOW, format!("the stack has too few cells for `{name}`")).at(at)
    }

    fn stopped(&self, stop: Stop, machine: &Machine) -> Failure {
        let word = self.reader.lexeme();
        // Forth also runs code of its own, before the first word.
        let name = if word.text.is_empty() { "LET forth" } else { &word.text };
        let message = match &stop {
            Stop::Limit => format!("`{name}` was still running when the time was up"),
            Stop::Halted => format!("`{name}` halted with interrupts off"),
            Stop::NeedsInput => format!("`{name}` waits for input, and there is none"),
            Stop::Interrupted => format!("`{name}` was interrupted"),
            Stop::Reset => format!("`{name}` reset the machine"),
            Stop::Report(report) => format!("`{name}` ended with the report {}", report.report),
            Stop::EndOfTape => format!("`{name}` waits for a tape, and there is none"),
            Stop::Unserved(call) => format!("`{name}` needs {call}, which is not emulated"),
            _ => format!("`{name}` ran astray, to {}", machine.pc()),
        };
        let reached = self.runner.running_at(&self.code, machine);
        let error =
            Diagnostic::error(message).at(word.span).with_related(reached, "it had got here");
        Failure::Stopped(stop, error)
    }
}
