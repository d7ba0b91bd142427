//! Turns the text of one line, after its number, into tokens.
//!
//! It refuses what is plainly not BASIC (no keyword, an open string or bracket, two values in a
//! row) and leaves the rest of the grammar to the ROM.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::charset::{code_of, lacks};
use super::embedded::{Embedded, Language};
use super::escape::unescape;
use super::keyword::Keyword;
use super::line::NUMBER_MARK;
use super::names::{Names, word_len};
use super::number::Number;
use super::word::{Spelt, command_at, function_at, is_keyword, operator_at};
use crate::source::{Diagnostic, Span, nearest};

/// A backslash at the end of a line joins the next to it.
pub(super) const CONTINUATION: &str = "\\\n";

/// What a line became.
#[derive(Debug, Default)]
pub(super) struct Tokenised<'a> {
    pub body: Vec<u8>,
    pub statements: Vec<Span>,
    pub embedded: Option<Embedded>,
    /// The variables that it gives a value to.
    pub assigned: Vec<&'a str>,
}

/// What every line of a program shares.
#[derive(Debug, Default)]
pub(super) struct Context<'a> {
    pub names: Names,
    /// The line number of each zmakebas `@label`.
    pub line_labels: FxHashMap<&'a str, u16>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Expect {
    Statement,
    /// The name after LET, FOR, FN and the like, which is never a keyword.
    Target,
    Value,
    Operator,
}

struct Tokeniser<'a, 'c> {
    text: &'a str,
    span: Span,
    context: &'c Context<'c>,
    at: usize,
    expect: Expect,
    command: Option<Keyword>,
    statement_start: usize,
    open_brackets: Vec<usize>,
    /// Between DEF FN and its `=`.
    in_heading: bool,
    /// The line is spelt out code by code, so its author answers for its syntax.
    unchecked: bool,
    line: Tokenised<'a>,
}

pub(super) fn tokenise<'a>(
    text: &'a str,
    span: Span,
    context: &Context<'_>,
) -> Result<Tokenised<'a>, Diagnostic> {
    let mut tokeniser = Tokeniser {
        text,
        span,
        context,
        at: 0,
        expect: Expect::Statement,
        command: None,
        statement_start: 0,
        open_brackets: Vec::new(),
        in_heading: false,
        unchecked: false,
        line: Tokenised::default(),
    };
    while let Some(first) = tokeniser.skip_spaces() {
        tokeniser.token(first)?;
    }
    tokeniser.end_statement(text.len())?;
    Ok(tokeniser.line)
}

impl<'a> Tokeniser<'a, '_> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn skip_spaces(&mut self) -> Option<char> {
        loop {
            self.at = self.text.len() - self.rest().trim_start().len();
            if !self.rest().starts_with(CONTINUATION) {
                return self.rest().chars().next();
            }
            self.at += CONTINUATION.len();
        }
    }

    fn nonsense(&self, place: Range<usize>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).named("Nonsense in BASIC").at(self.span.slice(place))
    }

    /// The word or character that is next.
    fn next_place(&self) -> Range<usize> {
        let character = self.rest().chars().next().map_or(0, char::len_utf8);
        self.at..self.at + word_len(self.rest()).max(character)
    }

    fn token(&mut self, first: char) -> Result<(), Diagnostic> {
        if let (Expect::Value, Some(label)) =
            (self.expect, self.context.names.label_at(self.rest()))
        {
            self.line.body.extend(label.as_bytes());
            (self.at, self.expect) = (self.at + label.len(), Expect::Operator);
            return Ok(());
        }
        let begins_value = first.is_ascii_digit() || "\".@".contains(first);
        match (first, self.expect) {
            ('\\', _) => self.escape(),
            (':', _) => {
                self.end_statement(self.at)?;
                self.line.body.push(b':');
                self.at += 1;
                self.statement_start = self.at;
                Ok(())
            }
            (_, Expect::Statement) => match command_at(self.rest()) {
                Some(spelt) => self.keyword(spelt),
                None => Err(self.no_command()),
            },
            ('a'..='z' | 'A'..='Z', _) => self.word(),
            (_, Expect::Operator) if begins_value && !self.unchecked => Err(self.two_values()),
            ('"', _) => self.string(),
            ('@', _) => self.line_label(),
            _ if begins_value => self.number(),
            _ => self.symbol(first),
        }
    }

    fn end_statement(&mut self, end: usize) -> Result<(), Diagnostic> {
        if let Some(open) = self.open_brackets.pop().filter(|_| !self.unchecked) {
            return Err(self.nonsense(open..open + 1, "this bracket is never closed"));
        }
        let text = &self.text[self.statement_start..end];
        let start = end - text.trim_start().len();
        self.line.statements.push(self.span.slice(start..start + text.trim().len()));
        (self.expect, self.command, self.in_heading) = (Expect::Statement, None, false);
        Ok(())
    }

    fn no_command(&self) -> Diagnostic {
        let place = self.next_place();
        let (word, after) = (&self.text[place.clone()], self.text[place.end..].trim_start());
        if let Some(odd) = word.chars().find(|&character| code_of(character).is_none()) {
            return self.nonsense(place, lacks(odd));
        }
        let error = self.nonsense(place, format!("a statement cannot begin with `{word}`"));
        let commands = Keyword::all().filter(|&keyword| keyword >= Keyword::DefFn);
        match nearest(word, commands.map(Keyword::text)) {
            _ if after.starts_with(['=', '$']) => error.with_help("an assignment begins with LET"),
            _ if word.starts_with(['!', '#']) => error.with_help(format!("write `REM {word}`")),
            _ if word.parse::<u16>().is_ok() => error.with_help(format!("write `GO TO {word}`")),
            Some(command) => error.with_help(format!("did you mean `{command}`?")),
            None => error,
        }
    }

    fn two_values(&self) -> Diagnostic {
        let place = self.next_place();
        let message = format!("`{}` cannot follow a value", &self.text[place.clone()]);
        self.nonsense(place, message).with_help("an operator, a separator, `:` or THEN is missing")
    }

    fn keyword(&mut self, (keyword, len): Spelt) -> Result<(), Diagnostic> {
        use Keyword::{Bin, DefFn, Dim, Fn, For, Inkey, Let, Next, Pi, Rem, Rnd, Then};
        self.line.body.push(keyword.code());
        self.at += len;
        self.command = self.command.or(Some(keyword));
        self.in_heading |= keyword == DefFn;
        self.expect = match keyword {
            Let | For | Next | Dim | Fn | DefFn => Expect::Target,
            Rnd | Inkey | Pi => Expect::Operator,
            _ => Expect::Value,
        };
        match keyword {
            Rem => self.remark(),
            Bin if !self.unchecked => self.binary()?,
            Then => {
                self.end_statement(self.at)?;
                self.statement_start = self.at;
            }
            _ => {}
        }
        Ok(())
    }

    fn word(&mut self) -> Result<(), Diagnostic> {
        let (rest, names) = (self.rest(), &self.context.names);
        let keyword = match self.expect {
            Expect::Operator => operator_at(rest),
            Expect::Value => function_at(rest, names),
            Expect::Statement | Expect::Target => None,
        };
        if let Some(spelt) = keyword {
            return self.keyword(spelt);
        }
        if self.expect == Expect::Operator && !self.unchecked {
            return Err(self.two_values());
        }
        // A name may have spaces in it, which the ROM ignores.
        let mut len = names.longest_at(rest).unwrap_or_else(|| word_len(rest));
        loop {
            let next = rest[len..].trim_start_matches(' ');
            let is_part =
                self.expect == Expect::Target || operator_at(next).is_none() && !is_keyword(next);
            if word_len(next) == 0 || !is_part {
                break;
            }
            len = rest.len() - next.len() + word_len(next);
        }
        let reads = matches!(self.command, Some(Keyword::Read | Keyword::Input));
        if reads || self.expect == Expect::Target {
            self.line.assigned.push(&rest[..len]);
        }
        len += usize::from(rest[len..].starts_with('$'));
        self.line.body.extend(&rest.as_bytes()[..len]);
        self.at += len;
        if self.in_heading && !self.open_brackets.is_empty() && !self.unchecked {
            // The ROM keeps an argument here while the function runs.
            self.value(Number::default());
        }
        self.expect = Expect::Operator;
        Ok(())
    }

    fn number(&mut self) -> Result<(), Diagnostic> {
        let (len, value) = decimal_or_hex(self.rest());
        let place = self.at..self.at + len;
        let value = value.ok_or_else(|| self.nonsense(place.clone(), "this is not a number"))?;
        self.digits(place, value)
    }

    fn binary(&mut self) -> Result<(), Diagnostic> {
        self.skip_spaces();
        let len = self.rest().bytes().take_while(|byte| b"01 ".contains(byte)).count();
        let digits = self.rest()[..len].trim_end();
        let bits = digits.bytes().filter(|&digit| digit != b' ');
        let value = bits.fold(0.0, |value, digit| value * 2.0 + f64::from(digit - b'0'));
        let place = self.at..self.at + digits.len();
        if value > 65535.0 {
            return Err(self.nonsense(place, "BIN takes at most 16 bits").named("Number too big"));
        }
        self.digits(place, value)
    }

    /// Copies a number's digits and adds its value: `value`, unless `\{=n}` gives another.
    fn digits(&mut self, place: Range<usize>, mut value: f64) -> Result<(), Diagnostic> {
        self.line.body.extend(self.text[place.clone()].bytes());
        self.at = place.end;
        if let Some(inside) = self.rest().strip_prefix("\\{=") {
            let hidden = inside.split_once('}').map(|(hidden, _)| hidden).unwrap_or_default();
            let error = || self.nonsense(self.at..self.at + 3, "expected a number and `}`");
            value = hidden.parse().map_err(|_| error())?;
            self.at += "\\{=}".len() + hidden.len();
        }
        let error = || self.nonsense(place, "the limit is about 1.7e38").named("Number too big");
        let number = Number::from_f64(value).ok_or_else(error)?;
        self.value(number);
        Ok(())
    }

    fn value(&mut self, number: Number) {
        self.line.body.push(NUMBER_MARK);
        self.line.body.extend(number.0);
        self.expect = Expect::Operator;
    }

    fn line_label(&mut self) -> Result<(), Diagnostic> {
        let name = line_label_at(self.rest()).unwrap_or_default();
        let place = self.at..self.at + 1 + name.len();
        let Some(&number) = self.context.line_labels.get(name) else {
            return Err(self.nonsense(place, format!("no line is labelled `@{name}:`")));
        };
        self.line.body.extend(number.to_string().bytes());
        self.value(number.into());
        self.at = place.end;
        Ok(())
    }

    fn string(&mut self) -> Result<(), Diagnostic> {
        let open = self.at;
        self.line.body.push(b'"');
        self.at += 1;
        loop {
            let Some((code, len)) = self.text_code() else {
                return Err(self.nonsense(open..self.at, "this string has no closing quote"));
            };
            let place = self.at..self.at + len;
            self.line.body.push(code.map_err(|odd| self.nonsense(place, lacks(odd)))?);
            let was_quote = self.rest().starts_with('"');
            self.at += len;
            if was_quote && self.rest().starts_with('"') {
                self.line.body.push(b'"');
                self.at += 1;
            } else if was_quote {
                self.expect = Expect::Operator;
                return Ok(());
            }
        }
    }

    /// The next code of a string or remark, or the character that has none, and its length.
    fn text_code(&mut self) -> Option<(Result<u8, char>, usize)> {
        while self.rest().starts_with(CONTINUATION) {
            self.at += CONTINUATION.len();
        }
        let next = self.rest().chars().next()?;
        Some(match unescape(self.rest()) {
            Some((code, len)) => (Ok(code), len),
            None => (code_of(next).ok_or(next), next.len_utf8()),
        })
    }

    fn remark(&mut self) {
        let text = self.rest().trim_start();
        let start = self.text.len() - text.len();
        self.line.embedded = Language::marked_by(text).map(|language| {
            let start = start + usize::from(language == Language::Forth);
            Embedded { language, text: self.span.slice(start..self.text.len()) }
        });
        // The ROM prints this space itself.
        self.at += usize::from(self.rest().starts_with(' '));
        while let Some((code, len)) = self.text_code() {
            self.line.body.push(code.unwrap_or_else(|odd| if odd == '\t' { b' ' } else { b'?' }));
            self.at += len;
        }
    }

    fn escape(&mut self) -> Result<(), Diagnostic> {
        let Some((code, len)) = unescape(self.rest()) else {
            return Err(self.nonsense(self.next_place(), "this backslash begins no escape"));
        };
        self.unchecked = true;
        let is_named = !self.rest()[2..].starts_with(|first: char| first.is_ascii_digit());
        if let Some(keyword) = Keyword::from_128k_code(code).filter(|_| is_named && len > 2) {
            return self.keyword((keyword, len));
        }
        self.line.body.push(code);
        self.at += len;
        self.expect = Expect::Value;
        Ok(())
    }

    fn symbol(&mut self, symbol: char) -> Result<(), Diagnostic> {
        if let Some(spelt) = operator_at(self.rest()) {
            return self.keyword(spelt);
        }
        let place = self.next_place();
        let code = code_of(symbol).ok_or_else(|| self.nonsense(place.clone(), lacks(symbol)))?;
        match symbol {
            '(' => self.open_brackets.push(self.at),
            ')' if self.open_brackets.pop().is_none() && !self.unchecked => {
                return Err(self.nonsense(place, "this bracket closes nothing"));
            }
            '=' => self.in_heading = false,
            _ if !self.unchecked && !b")+-*/^<>,;'#$!".contains(&code) => {
                return Err(self.nonsense(place, format!("`{symbol}` means nothing in BASIC")));
            }
            _ => {}
        }
        self.line.body.push(code);
        self.at = place.end;
        self.expect = if ")$".contains(symbol) { Expect::Operator } else { Expect::Value };
        Ok(())
    }
}

/// The name in the `@name` that `text` begins with.
pub(super) fn line_label_at(text: &str) -> Option<&str> {
    let text = text.strip_prefix('@')?;
    let len = text.bytes().take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'_').count();
    Some(&text[..len])
}

/// The length of the number that `text` begins with, and its value. zmakebas allows `0x`.
pub(super) fn decimal_or_hex(text: &str) -> (usize, Option<f64>) {
    if let Some(hex) = text.strip_prefix("0x") {
        let len = hex.bytes().take_while(u8::is_ascii_hexdigit).count();
        return (2 + len, u32::from_str_radix(&hex[..len], 16).ok().map(f64::from));
    }
    let digits = |from: usize| from + text[from..].bytes().take_while(u8::is_ascii_digit).count();
    let mut len = digits(0);
    if text[len..].starts_with('.') {
        len = digits(len + 1);
    }
    if text[len..].starts_with(['e', 'E']) {
        let exponent = len + 1 + usize::from(text[len + 1..].starts_with(['+', '-']));
        if digits(exponent) > exponent {
            len = digits(exponent);
        }
    }
    (len, text[..len].parse().ok())
}
