//! The outer interpreter's loop: read a word, then run it, compile it or take it as a number.
//!
//! The loop never recurses. When Z80 code opens an input, as `EVALUATE` does, that code waits
//! on the emulated return stack and is resumed when the input ends.

use super::parts::{Forth, bench};
use crate::forth::definition::Compiler;
use crate::forth::fault::{Exception, Failure, Fault, Outcome};
use crate::forth::ir::WordId;
use crate::forth::library::find;
use crate::forth::memory::Variable;
use crate::forth::options::Host;
use crate::forth::outer::builtins::{Destination, laid};
use crate::forth::outer::top_level::When;
use crate::forth::outer::unread::check_is_not_foreign_test;
use crate::forth::reader::Input;
use crate::forth::vocabulary::{Number, OuterReturn, Throw};

const INCLUSIONS_SHOWN: usize = 3;

impl Forth {
    /// Interprets `input` to its end.
    pub(super) fn read(&mut self, host: &mut Host, input: Input) -> Outcome {
        self.reader.begin(input);
        while self.reader.depth() > 0 {
            let mut outcome = self.step(host).map_err(|fault| self.explain(fault, host.machine));
            while let Err(Failure::Exception(code, error)) = &outcome
                && let Some(frame @ 1..) =
                    self.memory.variables().get(host.machine, Variable::Handler)
            {
                self.errors.note_caught(*code, error.clone());
                let thrown = self.throw(host, *code, frame);
                outcome = thrown.map_err(|fault| self.explain(fault, host.machine));
            }
            match outcome {
                Ok(()) => {}
                Err(Failure::Exception(Throw::UNDEFINED, error))
                    if self.errors.finds_all()
                        && self.compiler.is_compiling()
                        && !self.runner.is_running() =>
                {
                    self.errors.note(error);
                }
                Err(failure) => {
                    let inclusions = self.reader.inclusions().take(INCLUSIONS_SHOWN);
                    let traced = failure.map(|error| {
                        inclusions.fold(error, |error, at| error.with_related(at, "included here"))
                    });
                    return Err(traced.into());
                }
            }
        }
        if self.prompt.is_attended() { Ok(()) } else { self.check_all_closed() }
    }

    fn check_all_closed(&self) -> Outcome {
        if let Some(word) = self.compiler.open_word().map(|word| self.dictionary.word(word)) {
            return Err(Compiler::unclosed(&word.name, word.span));
        }
        self.top_level.check_test_closed()
    }

    /// Interprets one word, or closes an input that has no more.
    fn step(&mut self, host: &mut Host) -> Outcome {
        self.reader.count_word()?;
        if !self.reader.advance() {
            let closed = self.reader.close();
            let caller = closed.as_ref().and_then(Input::caller);
            self.unread.note_closed(closed);
            return caller.map_or(Ok(()), |sp| self.resume(host, sp));
        }
        if self.reader.waiting_caller().is_none() {
            self.code.tidy(&mut bench!(self, host));
        }
        self.follow(host, Variable::Context)?;
        self.follow(host, Variable::CaseSensitive)?;
        loop {
            let lexeme = self.reader.lexeme();
            if let Some(word) = find(lexeme, &mut self.library, &mut bench!(self, host))? {
                return self.word(host, word);
            }
            self.follow(host, Variable::Base)?;
            let (lexeme, base) = (self.reader.lexeme(), self.memory.base(host.machine));
            if let Some(number) = self.options.rules().numbers.parse(&lexeme.text, base) {
                return self.number(host, number);
            }
            if !self.reader.split_lexeme(self.compiler.is_compiling()) {
                let lexeme = self.reader.lexeme();
                return Err(Fault::Undefined(lexeme.text.clone(), lexeme.span));
            }
        }
    }

    fn word(&mut self, host: &mut Host, word: WordId) -> Outcome {
        let (entry, by) = (self.dictionary.entry(word), self.reader.lexeme());
        if self.options.tests && !self.compiler.is_compiling() {
            check_is_not_foreign_test(word, by.span, &self.dictionary)?;
        }
        if entry.immediate {
            return self.call_at_once(host, word);
        }
        if self.compiler.is_compiling() {
            laid::take_up(by, &mut self.compiler, &mut self.library, &mut bench!(self, host))?;
            return self.compiler.compile(word, by, &mut self.dictionary);
        }
        if entry.compile_only {
            let is_allowed = self.options.rules().guest && self.when() == When::Now;
            return match OuterReturn::named(&by.text).filter(|_| is_allowed) {
                Some(word) => self.returns.perform(word, &mut bench!(self, host)),
                None => Err(Compiler::outside_definition(by)),
            };
        }
        if self.dictionary.is_users(word) {
            self.top_level.note_interpreted(word);
        }
        if self.when() == When::Later
            && self.top_level.record(word, by.span, &mut bench!(self, host))? == When::Later
        {
            return Ok(());
        }
        self.call_at_once(host, word)
    }

    fn call_at_once(&mut self, host: &mut Host, word: WordId) -> Outcome {
        self.keep_order(host, word)?;
        self.call(host, word)
    }

    /// Whether the word being interpreted is for now, or is to be recorded if it can be.
    pub(super) fn when(&self) -> When {
        let is_later = self.top_level.is_recorded()
            && !self.is_defining()
            && !self.runner.is_running()
            && [None, self.top_level.waiting_caller()].contains(&self.reader.waiting_caller());
        if is_later { When::Later } else { When::Now }
    }

    fn number(&mut self, host: &mut Host, number: Number) -> Outcome {
        let (by, when) = (self.reader.lexeme(), self.when());
        let cells = number.cells().ok_or_else(|| Exception::too_large(&by.text))?;
        let places = if let Number::Double(_, places) = number { places } else { u16::MAX };
        self.keep_order_of_store(host, Variable::Places, places)?;
        self.memory.variables().set(host.machine, Variable::Places, places);
        let by = self.reader.lexeme();
        if self.compiler.is_compiling() {
            laid::take_up(by, &mut self.compiler, &mut self.library, &mut bench!(self, host))?;
        }
        let mut destination = Destination::new(&mut self.compiler, &mut self.top_level, when);
        cells
            .into_iter()
            .try_for_each(|cell| destination.literal(cell, by, &mut bench!(self, host)))
    }
}
