//! One tokenised line, and a way to write it token by token.

use super::charset::ENTER;
use super::keyword::Keyword;
use super::number::Number;

/// Follows a number's digits, and leads its value.
pub(super) const NUMBER_MARK: u8 = 0x0e;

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
}
