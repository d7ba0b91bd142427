//! The streams that files stand for, in place of Microdrives and the network.

use std::collections::BTreeMap;

use super::statement::Statement;
use crate::basic::{Keyword, Number};
use crate::formats;
use crate::image::Segment;
use crate::machine::Machine;
use crate::source::Diagnostic;

#[derive(Clone, Debug, Default)]
pub(super) struct Streams {
    /// What each open stream's file held to begin with.
    files: BTreeMap<u8, Vec<u8>>,
    written: BTreeMap<u8, Vec<u8>>,
    /// How much of each `LET loader` has read.
    read: BTreeMap<u8, usize>,
}

impl Streams {
    pub fn open(files: BTreeMap<u8, Vec<u8>>, machine: &mut Machine) -> Self {
        files.keys().for_each(|&stream| machine.open_stream(stream));
        Self { files, ..Self::default() }
    }

    pub fn numbers(&self) -> Vec<u8> {
        self.files.keys().copied().collect()
    }

    /// Whether `statement` opens or closes one of these streams. The ROM could do neither: it
    /// has no Interface 1.
    pub fn stand_in_for(&self, statement: &Statement) -> bool {
        matches!(statement.command(), Some(Keyword::Open | Keyword::Close))
            && statement
                .argument()
                .is_some_and(|stream| self.files.keys().any(|&open| u16::from(open) == stream))
    }

    /// Takes what the program has printed, so that all stays in order.
    pub fn gather(&mut self, machine: &mut Machine) {
        for stream in self.numbers() {
            self.write(stream, &machine.take_stream(stream));
        }
    }

    pub fn write(&mut self, stream: u8, bytes: &[u8]) {
        if !bytes.is_empty() && !self.written.contains_key(&stream) {
            self.read.remove(&stream);
        }
        if !bytes.is_empty() {
            self.written.entry(stream).or_default().extend(bytes);
        }
    }

    pub fn into_written(self) -> BTreeMap<u8, Vec<u8>> {
        self.written
    }

    /// The next object file in a stream: in what this run wrote to it, else in its file.
    /// After the last it starts again, as if the stream had been opened anew.
    pub fn next_object(&mut self, stream: Number) -> Result<Vec<Segment>, Diagnostic> {
        let bad = |message: String| Diagnostic::error(message).named("W Bad Stream or Data");
        let shown = stream.to_decimal();
        let stream = u8::try_from(stream.to_f64().round() as i64)
            .ok()
            .filter(|n| self.files.contains_key(n));
        let Some(stream) = stream else {
            let help = format!("give it a file with `--stream {shown}=FILE`");
            return Err(bad(format!("stream {shown} is not open")).with_help(help));
        };
        let bytes = self.written.get(&stream).unwrap_or(&self.files[&stream]);
        let start =
            self.read.get(&stream).copied().filter(|&start| start < bytes.len()).unwrap_or(0);
        let object = &bytes[start..start + object_len(&bytes[start..])];
        self.read.insert(stream, start + object.len());
        match formats::obj::read(object) {
            Ok(image) => Ok(image.segments),
            Err(error) => Err(bad(format!("stream {stream} holds no object code: {error}"))),
        }
    }
}

/// How far the first object file goes: past its closing header, or to the end if it is damaged.
fn object_len(bytes: &[u8]) -> usize {
    let mut at = 0;
    while let Some(&[0xff, _, _, low, high]) = bytes.get(at..at + 5) {
        at += 5 + usize::from(u16::from_le_bytes([low, high]));
        if [low, high] == [0, 0] {
            return at;
        }
    }
    bytes.len()
}
