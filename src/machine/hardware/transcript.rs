//! What a program has printed.

use std::collections::BTreeMap;
use std::mem::take;

use crate::basic;

#[derive(Clone, Default)]
pub struct Transcript {
    text: String,
    /// Whether the last line, even if taken already, has text and no end yet.
    is_in_line: bool,
    /// The start of a UTF-8 sequence from a serial program.
    partial: Vec<u8>,
    /// The codes sent to the streams that lead to the host.
    streams: BTreeMap<u8, Vec<u8>>,
}

impl Transcript {
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn take_text(&mut self) -> String {
        take(&mut self.text)
    }

    pub fn push(&mut self, character: char) {
        self.text.push(character);
        self.is_in_line = character != '\n';
    }

    pub fn end_line(&mut self) {
        if self.is_in_line {
            self.push('\n');
        }
    }

    /// Adds a Spectrum character. User-defined graphics show as circled letters.
    pub fn push_code(&mut self, code: u8) {
        let graphic = || char::from_u32(u32::from('Ⓐ') + u32::from(code.checked_sub(0x90)?));
        if let Some(character) = basic::character(code).or_else(graphic) {
            self.push(character);
        }
    }

    /// Adds a byte sent to a terminal: UTF-8 where it is that, and otherwise Latin-1.
    pub fn push_byte(&mut self, byte: u8) {
        self.partial.push(byte);
        if !std::str::from_utf8(&self.partial).is_err_and(|error| error.error_len().is_none()) {
            self.flush();
        }
    }

    /// Waits no longer for the rest of a UTF-8 sequence.
    pub fn flush(&mut self) {
        let characters: Vec<char> = match std::str::from_utf8(&self.partial) {
            Ok(text) => text.chars().collect(),
            Err(_) => self.partial.iter().map(|&byte| char::from(byte)).collect(),
        };
        self.partial.clear();
        characters.into_iter().for_each(|character| self.push(character));
    }

    pub fn send(&mut self, stream: u8, code: u8) {
        self.streams.entry(stream).or_default().push(code);
    }

    pub fn take_stream(&mut self, stream: u8) -> Vec<u8> {
        self.streams.remove(&stream).unwrap_or_default()
    }

    pub fn footprint(&self) -> usize {
        self.text.len() + self.streams.values().map(Vec::len).sum::<usize>()
    }
}
