//! The outer interpreter's loop: read a word, then run it, compile it or take it as a number.
//!
//! The loop never recurses. When Z80 code opens an input, as `EVALUATE` does, that code waits
//! on the emulated return stack and is resumed when the input ends.

use super::Forth;
use super::cells::Cell;
use super::fault::{Fault, Outcome, Throw};
use super::input::{Input, Token};
use super::ir::{Op, WordId};
use super::number::Number;
use super::options::Host;

/// How deep `INCLUDE`, `EVALUATE` and `LOAD` may nest.
const MAX_INPUT_DEPTH: usize = 64;
/// How many words one file or block may make the interpreter read.
const MAX_WORDS_READ: usize = 5_000_000;

/// What a word of the source turned out to be.
pub(super) enum Meaning {
    Word(WordId),
    Number(Number),
}

impl Forth {
    /// Interprets `input` to its end.
    pub(super) fn read(&mut self, host: &mut Host, input: Input) -> Outcome {
        self.inputs = vec![input];
        while !self.inputs.is_empty() {
            let mut outcome = self.step(host);
            while let Err(Fault::Error(code, diagnostic)) = &outcome
                && self.cells.get(host.machine, Cell::Handler).is_some_and(|frame| frame != 0)
            {
                self.caught = Some((*code, diagnostic.clone()));
                outcome = self.throw(host, *code);
            }
            match outcome {
                Err(Fault::Error(Throw::UNDEFINED, diagnostic))
                    if self.finds_all_errors && self.is_compiling && !self.is_running =>
                {
                    self.errors.push(diagnostic);
                }
                Err(fault) => return Err(self.with_includes(fault)),
                Ok(()) => {}
            }
        }
        if self.is_interactive { Ok(()) } else { self.check_all_closed() }
    }

    fn with_includes(&self, fault: Fault) -> Fault {
        const SHOWN: usize = 3;
        let files = self.inputs.iter().rev().filter(|input| input.address.is_none());
        files.filter_map(|input| input.opened_at).take(SHOWN).fold(fault, |fault, at| {
            fault.map(|diagnostic| diagnostic.with_related(at, "included here"))
        })
    }

    fn check_all_closed(&self) -> Outcome {
        if let Some(open) = &self.open {
            let word = self.dictionary.word(open.root);
            let message = format!("the definition of `{}` has no closing `;`", word.name);
            return Err(self.error_at(Throw::STRUCTURE, message, word.span));
        }
        self.check_test_closed()
    }

    /// Counts a word read or a trap served, neither of which need take emulated time.
    pub(super) fn count_word(&mut self) -> Outcome {
        self.words_read += 1;
        if self.words_read > MAX_WORDS_READ {
            let message = format!("the interpreter has passed its limit of {MAX_WORDS_READ} words");
            return Err(self.past_limit(message));
        }
        Ok(())
    }

    /// Interprets one word, or closes an input that has no more.
    fn step(&mut self, host: &mut Host) -> Outcome {
        self.count_word()?;
        let Some(token) = self.input().next_token_anywhere() else {
            return match self.inputs.pop().and_then(|input| input.caller) {
                Some(sp) => self.resume(host, sp),
                None => Ok(()),
            };
        };
        self.token = token;
        self.tidy_workspace(host.machine);
        match self.meaning(host)? {
            Meaning::Number(number) => self.number(host, number),
            Meaning::Word(word) if self.dictionary.entry(word).immediate => self.call(host, word),
            Meaning::Word(word) if self.is_compiling => self.compile(word),
            Meaning::Word(word) => self.interpret_word(host, word),
        }
    }

    fn interpret_word(&mut self, host: &mut Host, word: WordId) -> Outcome {
        if self.dictionary.entry(word).compile_only {
            return Err(self.outside_definition());
        }
        if self.dictionary.word(word).span.is_some() {
            self.interpreted.insert(word);
        }
        if self.is_recording() { self.record(host, word) } else { self.call(host, word) }
    }

    pub(super) fn outside_definition(&self) -> Fault {
        let message = format!("`{}` can be used only within a definition", self.token.text);
        self.error(Throw::COMPILE_ONLY, message)
    }

    /// What the word just read is.
    pub(super) fn meaning(&mut self, host: &mut Host) -> Outcome<Meaning> {
        loop {
            let token = self.token.clone();
            if let Some(word) = self.find(host, &token)? {
                return Ok(Meaning::Word(word));
            }
            let (syntax, base) = match self.scope {
                Some(_) => (super::number::NumberSyntax::Prefixed, 10),
                None => (self.rules.numbers, self.base(host.machine)),
            };
            if let Some(number) = syntax.parse(&token.text, base) {
                return Ok(Meaning::Number(number));
            }
            if !(self.rules.loose_spacing && self.split_token()) {
                return Err(self.undefined(&token));
            }
        }
    }

    /// Gives back the part of the token that follows a `."`, `(` or `'`, or else a closing `;`.
    fn split_token(&mut self) -> bool {
        let text = self.token.text.as_str();
        let opener = [".\"", "(", "'"].into_iter().find(|opener| text.starts_with(opener));
        let closed = || text.strip_suffix(';').filter(|_| self.is_compiling).map(str::len);
        let kept = if text == "'I;" { closed() } else { opener.map(str::len).or_else(closed) };
        match kept {
            Some(kept) if kept > 0 && kept < text.len() => {
                let token = std::mem::take(&mut self.token);
                self.token = self.input().shorten(token, kept);
                true
            }
            _ => false,
        }
    }

    pub(super) fn number(&mut self, host: &mut Host, number: Number) -> Outcome {
        let (cells, places) = match number {
            Number::Single(value) => (vec![value], u16::MAX),
            Number::Double(value, places) => (vec![value as u16, (value >> 16) as u16], places),
            Number::TooLarge => {
                let bits = if self.token.text.contains('.') { 32 } else { 16 };
                let message = format!("{} does not fit in {bits} bits", self.token.text);
                return Err(self.error(Throw::OUT_OF_RANGE, message));
            }
        };
        if self.scope.is_none() {
            self.cells.set(host.machine, Cell::Places, places);
        }
        cells.into_iter().try_for_each(|cell| self.literal(host, cell))
    }

    /// Compiles `value`, or pushes it if interpreting.
    pub(super) fn literal(&mut self, host: &mut Host, value: u16) -> Outcome {
        if self.is_compiling {
            self.emit(Op::Literal(value))
        } else {
            self.push(host.machine, value)
        }
    }

    /// The input that is being read.
    pub(super) fn input(&mut self) -> &mut Input {
        if self.inputs.is_empty() {
            self.inputs.push(Input::default());
        }
        let last = self.inputs.len() - 1;
        &mut self.inputs[last]
    }

    /// Reads `input` before the rest of the present one.
    pub(super) fn open_input(&mut self, mut input: Input) -> Outcome {
        if self.inputs.len() >= MAX_INPUT_DEPTH {
            let name = &self.token.text;
            let message =
                format!("`{name}` nests sources deeper than the limit of {MAX_INPUT_DEPTH}");
            return Err(self.past_limit(message));
        }
        input.opened_at = self.token.span;
        self.inputs.push(input);
        Ok(())
    }

    /// Reads the name that must follow the word being interpreted.
    pub(super) fn name(&mut self) -> Outcome<Token> {
        let loose = self.rules.loose_spacing && self.scope.is_none();
        let is_compiling = self.is_compiling;
        let input = self.input();
        match if loose { input.next_token_anywhere() } else { input.next_token() } {
            Some(token)
                if loose && is_compiling && token.text.len() > 1 && token.text.ends_with(';') =>
            {
                let kept = token.text.len() - 1;
                Ok(input.shorten(token, kept))
            }
            Some(token) => Ok(token),
            None => {
                let message = format!("`{}` needs a name after it", self.token.text);
                Err(self.error(Throw::NO_NAME, message))
            }
        }
    }

    /// Reads a name that must be defined.
    pub(super) fn named_word(&mut self, host: &mut Host) -> Outcome<WordId> {
        let name = self.name()?;
        self.find(host, &name)?.ok_or_else(|| self.undefined(&name))
    }
}
