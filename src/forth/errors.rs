//! Errors that many parts of the compiler give, and the place that an error points at.

use super::Forth;
use super::fault::{Fault, Throw};
use super::input::{BLOCK_LINE, Token};
use super::library::Library;
use super::vocabulary::Vocabulary;
use crate::machine::{Machine, Stop};
use crate::source::{Diagnostic, Span, nearest};
use crate::z80::Address;

/// How much of the return stack is searched for a word of the user's.
const FRAMES_SEARCHED: u16 = 64;

impl Forth {
    /// An error at the word that is being interpreted.
    pub(super) fn error(&self, code: Throw, message: impl Into<String>) -> Fault {
        self.error_at(code, message, self.token.span)
    }

    pub(super) fn error_at(
        &self,
        code: Throw,
        message: impl Into<String>,
        at: Option<Span>,
    ) -> Fault {
        let mut diagnostic = Diagnostic::error(message).at(at.or(self.token.span));
        if let Some((_, name)) = self.rules.error_names.iter().find(|(named, _)| *named == code) {
            diagnostic = diagnostic.named(name);
        }
        if at.is_some() && at != self.token.span && self.is_running {
            let label = format!("while `{}` ran", self.token.text);
            diagnostic = diagnostic.with_related(self.token.span, label);
        }
        if let Some(input) = self.inputs.last().filter(|input| input.block != 0) {
            let number = input.offset.saturating_sub(2) / BLOCK_LINE;
            let line = input.line().chunks(BLOCK_LINE).nth(number).unwrap_or_default();
            let line = String::from_utf8_lossy(line);
            let note = format!("in block {}, line {number}: `{}`", input.block, line.trim());
            diagnostic = diagnostic.with_note(note);
        } else if let Some(input) = self.inputs.last().filter(|input| input.address.is_some()) {
            let text: String = String::from_utf8_lossy(input.line()).chars().take(80).collect();
            diagnostic = diagnostic.with_note(format!("in the evaluated text `{}`", text.trim()));
        }
        Fault::Error(code, diagnostic)
    }

    /// A limit of the compiler's, which no `CATCH` can lift.
    pub(super) fn past_limit(&self, message: String) -> Fault {
        Fault::Fatal(Diagnostic::error(message).at(self.token.span))
    }

    pub(super) fn undefined(&self, token: &Token) -> Fault {
        let name = token.text.as_str();
        let error = self.error_at(Throw::UNDEFINED, format!("`{name}` is not defined"), token.span);
        match self.advice_on(name) {
            Some(help) => error.with_help(help),
            None => error,
        }
    }

    fn advice_on(&self, name: &str) -> Option<String> {
        if self.errors.is_full() {
            return None;
        }
        if self.open.as_ref().is_some_and(|open| self.dictionary.name(open.root) == name) {
            return Some("a word calls itself with `recurse`".into());
        }
        let is_digits = |digits: &&str| digits.parse::<u16>().is_ok();
        if let Some(digits) = name.strip_prefix('-').filter(is_digits) {
            return Some(format!("µSource's numbers have no sign: write `{digits} NEG`"));
        }
        let names = self.names();
        if let Some(same) = names.iter().find(|known| known.eq_ignore_ascii_case(name)) {
            return Some(format!("did you mean `{same}`? Letter case matters"));
        }
        let standard = Library::new(Vocabulary::Standard.rules(), self.options.model);
        let is_standard =
            !self.rules.shows_standard && standard.visible(&name.to_lowercase()).is_some();
        let near =
            nearest(name, names.iter().copied()).map(|near| format!("did you mean `{near}`?"));
        let elsewhere = is_standard.then(|| format!("`--forth standard` has `{name}`"));
        [near, elsewhere].into_iter().flatten().reduce(|near, other| format!("{near} {other}"))
    }

    pub(super) fn underflow(&self, at: Option<Span>) -> Fault {
        let name = &self.token.text;
        if self.recorder.as_ref().is_some_and(|recorder| recorder.has_unknown_cells()) {
            let message = format!(
                "`{name}` works at build time, but its operand is known only when the program runs"
            );
            return self.error(Throw::UNSUPPORTED, message);
        }
        self.error_at(Throw::UNDERFLOW, format!("the stack has too few cells for `{name}`"), at)
    }

    pub(super) fn stack_overflow(&self) -> Fault {
        let cells = self.layout.stack.len() / 2;
        self.error(Throw::OVERFLOW, format!("the data stack has passed its {cells} cells"))
    }

    pub(super) fn dictionary_full(&self) -> Fault {
        let (origin, limit) = (self.layout.origin, self.layout.limit);
        let room = limit.saturating_sub(origin.index());
        let message = format!("the dictionary is full: it has {room} bytes, from {origin}");
        self.error(Throw::FULL, message).with_help(match self.rules.guest {
            true => "start it lower with `STACK`, as in `STACK 28000`",
            false => "start it lower with `org` before the first definition, as in `$6200 org`",
        })
    }

    /// The machine has stopped for a reason of its own.
    pub(super) fn stopped(&self, machine: &Machine, stop: Stop) -> Fault {
        let name = &self.token.text;
        let message = match &stop {
            Stop::Limit => format!("`{name}` was still running when the time was up"),
            Stop::Halted => format!("`{name}` halted with interrupts off"),
            Stop::NeedsInput => format!("`{name}` waits for input, and there is none"),
            Stop::Reset => format!("`{name}` reset the machine"),
            Stop::Report(report) => format!("`{name}` ended with the report {}", report.report),
            Stop::EndOfTape => format!("`{name}` waits for a tape, and there is none"),
            Stop::Unserved(call) => format!("`{name}` needs {call}, which is not emulated"),
            _ => format!("`{name}` ran astray, to {}", machine.pc()),
        };
        let diagnostic = Diagnostic::error(message).at(self.token.span);
        Fault::Stopped(stop, diagnostic.with_related(self.running_at(machine), "it had got here"))
    }

    /// The innermost place in a user's definition that the machine is running.
    pub(super) fn running_at(&self, machine: &Machine) -> Option<Span> {
        let sp = Address(machine.registers().sp);
        let frames = (self.return_base.0.saturating_sub(sp.0) / 2).min(FRAMES_SEARCHED);
        let calls = (0..frames).map(|frame| Address(machine.peek_word(sp + 2 * frame)) - 1);
        std::iter::once(machine.pc()).chain(calls).find_map(|address| {
            self.resident.span_at(address).or_else(|| self.workspace.span_at(address))
        })
    }
}
