//! One tokenised line: writing it token by token, and reading it as the ROM does.

use std::ops::Range;

use super::charset::ENTER;
use super::keyword::Keyword;
use super::number::Number;

/// Follows a number's digits, and leads its value.
pub(super) const NUMBER_MARK: u8 = 0x0e;

/// A part of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    Keyword(Keyword),
    /// The hidden value that follows a number's digits or a DEF FN parameter.
    Value(Number),
    /// A string, with its quotes.
    Quoted(&'a [u8]),
    /// All that follows a REM.
    Remark(&'a [u8]),
    /// A colour or position code with its arguments, which the ROM passes over.
    Control(&'a [u8]),
    Character(u8),
}

/// How many bytes the control `code` takes with its arguments, if it is one.
pub(super) fn control_len(code: u8) -> Option<usize> {
    match code {
        0x10..=0x15 => Some(2),
        0x16 | 0x17 => Some(3),
        _ => None,
    }
}

/// A line of a program.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Line {
    pub number: u16,
    /// Its tokens, without the closing ENTER.
    pub body: Vec<u8>,
}

impl Line {
    /// The highest number that the ROM's editor accepts.
    pub const LAST_NUMBER: u16 = 9999;

    pub fn new(number: u16) -> Self {
        Self { number, body: Vec::new() }
    }

    pub fn keyword(mut self, keyword: Keyword) -> Self {
        self.body.push(keyword.code());
        self
    }

    /// Adds a number's digits and its hidden value.
    pub fn integer(mut self, value: u16) -> Self {
        self.body.extend(value.to_string().bytes());
        self.body.push(NUMBER_MARK);
        self.body.extend(Number::from(value).0);
        self
    }

    /// Adds codes as they are: punctuation, names, strings with their quotes.
    pub fn codes(mut self, codes: impl AsRef<[u8]>) -> Self {
        self.body.extend(codes.as_ref());
        self
    }

    /// The line as it lies in the program area. A program is its lines end to end.
    pub fn to_bytes(&self) -> Vec<u8> {
        let len = (self.body.len() + 1) as u16;
        [&self.number.to_be_bytes(), &len.to_le_bytes(), &self.body[..], &[ENTER]].concat()
    }

    /// Its tokens, each with its place in `body`.
    pub fn tokens(&self) -> impl Iterator<Item = (Range<usize>, Token<'_>)> {
        let (mut at, mut in_remark) = (0, false);
        std::iter::from_fn(move || {
            let rest = &self.body[at..];
            let (len, token) = match *rest {
                [] => return None,
                _ if in_remark => (rest.len(), Token::Remark(rest)),
                [NUMBER_MARK, a, b, c, d, e, ..] => (6, Token::Value(Number([a, b, c, d, e]))),
                [b'"', ref inside @ ..] => {
                    let len = memchr::memchr(b'"', inside).map_or(rest.len(), |close| close + 2);
                    (len, Token::Quoted(&rest[..len]))
                }
                [code, ..] => match (Keyword::from_128k_code(code), control_len(code)) {
                    (Some(keyword), _) => (1, Token::Keyword(keyword)),
                    (_, Some(len)) if len <= rest.len() => (len, Token::Control(&rest[..len])),
                    _ => (1, Token::Character(code)),
                },
            };
            in_remark = token == Token::Keyword(Keyword::Rem);
            at += len;
            Some((at - len..at, token))
        })
    }

    /// Where its statements are in `body`. As in the ROM's reports, THEN ends one.
    pub fn statements(&self) -> Vec<Range<usize>> {
        let (mut statements, mut start) = (Vec::new(), 0);
        for (place, token) in self.tokens() {
            let end = match token {
                Token::Character(b':') => place.start,
                Token::Keyword(Keyword::Then) => place.end,
                _ => continue,
            };
            statements.push(start..end);
            start = place.end;
        }
        statements.push(start..self.body.len());
        statements
    }

    /// The lines of a program area, and any bytes at its end that are no line.
    pub fn split(mut program: &[u8]) -> (Vec<Self>, &[u8]) {
        let mut lines = Vec::new();
        while let [high, low, len_low, len_high, rest @ ..] = program {
            let len = usize::from(u16::from_le_bytes([*len_low, *len_high]));
            let Some(([body @ .., ENTER], rest)) = rest.split_at_checked(len) else { break };
            lines.push(Self { number: u16::from_be_bytes([*high, *low]), body: body.to_vec() });
            program = rest;
        }
        (lines, program)
    }
}
