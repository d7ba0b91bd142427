//! What is wrong with a file and where, and a cursor whose every read can say so.

use encoding_rs::{Encoding, UTF_8};

/// Why a file cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the {format} {fault} at offset {offset} ({offset:X}h): {detail}")]
pub struct FormatError {
    format: Format,
    fault: Fault,
    offset: usize,
    detail: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
enum Fault {
    #[error("is cut short")]
    Cut,
    #[error("is corrupt")]
    Corrupt,
    #[error("cannot be used")]
    Unsupported,
}

/// A format as messages name it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub(super) struct Format(pub &'static str);

impl Format {
    pub fn cut(self, offset: usize, detail: impl Into<String>) -> FormatError {
        FormatError { format: self, fault: Fault::Cut, offset, detail: detail.into() }
    }

    pub fn corrupt(self, offset: usize, detail: impl Into<String>) -> FormatError {
        FormatError { fault: Fault::Corrupt, ..self.cut(offset, detail) }
    }

    pub fn unsupported(self, offset: usize, detail: impl Into<String>) -> FormatError {
        FormatError { fault: Fault::Unsupported, ..self.cut(offset, detail) }
    }

    pub fn cursor(self, bytes: &[u8]) -> Cursor<'_> {
        Cursor { format: self, bytes, offset: 0 }
    }
}

/// Reads a file from its start. Each read names `what` it is after, for the error.
pub(super) struct Cursor<'a> {
    format: Format,
    bytes: &'a [u8],
    offset: usize,
}

impl<'a> Cursor<'a> {
    pub fn offset(&self) -> usize {
        self.offset
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.offset..]
    }

    pub fn is_at_end(&self) -> bool {
        self.rest().is_empty()
    }

    pub fn take(&mut self, len: usize, what: &str) -> Result<&'a [u8], FormatError> {
        let Some(taken) = self.rest().get(..len) else {
            let missing = len - self.rest().len();
            let detail =
                format!("{what}, from offset {}, lacks {missing} of its {len} bytes", self.offset);
            return Err(self.format.cut(self.bytes.len(), detail));
        };
        self.offset += len;
        Ok(taken)
    }

    /// A little-endian number of `len` bytes.
    pub fn number(&mut self, len: usize, what: &str) -> Result<usize, FormatError> {
        Ok(self.take(len, what)?.iter().rfold(0, |high, &byte| high << 8 | usize::from(byte)))
    }

    /// Bytes that follow their own count, itself `count_len` bytes long.
    pub fn counted(&mut self, count_len: usize, what: &str) -> Result<&'a [u8], FormatError> {
        let len = self.number(count_len, "a length")?;
        self.take(len, what)
    }

    /// A cursor for only the bytes that [`Self::counted`] would give.
    pub fn within(&mut self, count_len: usize, what: &str) -> Result<Self, FormatError> {
        let len = self.counted(count_len, what)?.len();
        Ok(Self { bytes: &self.bytes[..self.offset], offset: self.offset - len, ..*self })
    }
}

/// Calls `read` with a text file as UTF-8, whatever byte-order mark it has. An error's offset is
/// still the file's.
pub(super) fn read_text<T>(
    bytes: &[u8],
    read: impl FnOnce(&[u8]) -> Result<T, FormatError>,
) -> Result<T, FormatError> {
    let (encoding, mark_len) = Encoding::for_bom(bytes).unwrap_or((UTF_8, 0));
    let body = &bytes[mark_len..];
    if encoding == UTF_8 {
        return read(body)
            .map_err(|error| FormatError { offset: mark_len + error.offset, ..error });
    }
    let text = encoding.decode_without_bom_handling(body).0;
    read(text.as_bytes()).map_err(|error| {
        let before = text.char_indices().take_while(|(at, _)| *at < error.offset);
        let units: usize = before.map(|(_, character)| character.len_utf16()).sum();
        FormatError { offset: mark_len + 2 * units, ..error }
    })
}

/// The little-endian word at `offset` of a header whose length has been checked.
pub(super) fn word_at(header: &[u8], offset: usize) -> u16 {
    u16::from_le_bytes([header[offset], header[offset + 1]])
}

pub(super) fn put_word(header: &mut [u8], offset: usize, word: u16) {
    header[offset..offset + 2].copy_from_slice(&word.to_le_bytes());
}
