//! Reads strings and characters, as bytes in the target's character set.

use std::ops::Range;

use super::inputs::Reader;
use crate::basic;
use crate::forth::fault::{Exception, Fault, Outcome};
use crate::forth::vocabulary::Throw;

impl Reader {
    /// A part of the input's line.
    fn target_text(&mut self, range: Range<usize>) -> Outcome<Vec<u8>> {
        let is_for_spectrum = self.is_for_spectrum;
        let input = self.input();
        let bytes = input.line()[range.clone()].to_vec();
        let Some(text) = str::from_utf8(&bytes).ok().filter(|_| input.address().is_none()) else {
            return Ok(bytes);
        };
        if !is_for_spectrum {
            return Ok(text.replace('\u{a0}', " ").into_bytes());
        }
        let (mut codes, mut at) = (Vec::new(), 0);
        while let Some(character) = text[at..].chars().next() {
            let escape =
                (input.is_listing() && character == '\\').then(|| basic::unescape(&text[at..]));
            let plain = if character.is_ascii() {
                Some(character as u8)
            } else {
                basic::code_of(character)
            };
            let Some((code, len)) =
                escape.flatten().or(plain.map(|code| (code, character.len_utf8())))
            else {
                let span = input.span(range.start + at..range.start + at + character.len_utf8());
                return Err(Exception::new(Throw::OUT_OF_RANGE, basic::lacks(character))
                    .at(span)
                    .into());
            };
            codes.push(code);
            at += len;
        }
        Ok(codes)
    }

    /// Text for a parsing word. It may be only a comment or a name, so it is left as it is if
    /// the target cannot show it.
    pub fn parsed_text(&mut self, range: Range<usize>) -> Vec<u8> {
        self.target_text(range.clone()).unwrap_or_else(|_| self.input().line()[range].to_vec())
    }

    /// Reads the text up to `closer`, which the line must have.
    pub fn delimited(&mut self, closer: u8) -> Outcome<Vec<u8>> {
        let (range, is_closed) = self.input().until(closer);
        let text = self.target_text(range)?;
        if !is_closed && self.input().address().is_none() {
            return Err(self.unclosed_text(closer));
        }
        Ok(text)
    }

    pub fn unclosed_text(&self, closer: u8) -> Fault {
        let message =
            format!("this `{}` has no closing `{}`", self.lexeme().text, char::from(closer));
        Exception::new(Throw::STRUCTURE, message).into()
    }

    /// Reads a word, and gives its first character.
    pub fn character(&mut self) -> Outcome<u8> {
        let range = self.input().word();
        let first =
            self.input().lexeme(range.clone()).text.chars().next().map_or(0, char::len_utf8);
        let text = self.target_text(range.start..range.end.min(range.start + first))?;
        text.first().copied().ok_or_else(|| {
            let message = format!("`{}` needs a character after it", self.lexeme().text);
            Exception::new(Throw::NO_NAME, message).into()
        })
    }

    /// Reads the text of an `S\"`.
    pub fn escaped(&mut self) -> Outcome<Vec<u8>> {
        let newline = if self.is_for_spectrum { b'\r' } else { b'\n' };
        let mut text = Vec::new();
        loop {
            let input = self.input();
            let start = input.offset().min(input.line().len());
            let rest = input.line()[start..].to_vec();
            let Some(len) = rest.iter().position(|&byte| byte == b'"' || byte == b'\\') else {
                return Err(self.unclosed_text(b'"'));
            };
            text.extend(self.target_text(start..start + len)?);
            if rest[len] == b'"' {
                self.input().seek(start + len + 1);
                return Ok(text);
            }
            let Some((bytes, used)) = escape(&rest[len + 1..], newline) else {
                let span = self.input().span(start + len..start + rest.len().min(len + 2));
                let error = Exception::new(Throw::OUT_OF_RANGE, "Forth has no such escape");
                return Err(error.at(span).into());
            };
            text.extend(bytes);
            self.input().seek(start + len + 1 + used);
        }
    }
}

/// What the text after a backslash stands for, and how much of it that takes.
fn escape(text: &[u8], newline: u8) -> Option<(Vec<u8>, usize)> {
    let byte = match *text.first()? {
        b'a' => 7,
        b'b' => 8,
        b'e' => 27,
        b'f' => 12,
        b'l' => 10,
        b'm' => return Some((vec![13, 10], 1)),
        b'n' => newline,
        b'q' | b'"' => b'"',
        b'r' => 13,
        b't' => 9,
        b'v' => 11,
        b'z' => 0,
        b'\\' => b'\\',
        b'x' => {
            let digit = |index: usize| char::from(*text.get(index)?).to_digit(16);
            return Some((vec![(digit(1)? * 16 + digit(2)?) as u8], 3));
        }
        _ => return None,
    };
    Some((vec![byte], 1))
}
