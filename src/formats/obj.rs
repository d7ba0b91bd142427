//! The µSource object stream: blocks of FFh, address, length and bytes, ended by one of length 0.

use super::error::{Format, FormatError, word_at};
use super::loaded::Loaded;
use super::memory::{MEMORY_END, check_unbanked, filled};
use crate::image::Image;
use crate::source::Diagnostic;
use crate::z80::Address;

const FORMAT: Format = Format("object stream");
const MARKER: u8 = 0xff;

/// Reads every block. Several assemblies may have written to one file, one after another.
pub fn read(bytes: &[u8]) -> Result<Image, FormatError> {
    let mut cursor = FORMAT.cursor(bytes);
    let mut loaded = Loaded::default();
    loop {
        let offset = cursor.offset();
        match cursor.rest().first() {
            None => return Err(FORMAT.cut(offset, "it has no closing header of length 0")),
            Some(&MARKER) => {}
            Some(other) => {
                let detail = format!("a header begins with FFh, not {other:02X}h");
                return Err(FORMAT.corrupt(offset, detail));
            }
        }
        let header = cursor.take(5, "a header")?;
        let (start, len) = (Address(word_at(header, 1)), usize::from(word_at(header, 3)));
        if start.index() + len > MEMORY_END {
            return Err(FORMAT.corrupt(offset, format!("{len} bytes at {start} would pass FFFFh")));
        }
        if len > 0 {
            loaded.add(start, cursor.take(len, "a block")?);
            loaded.end_segment();
        } else if cursor.is_at_end() {
            return Ok(Image { segments: loaded.into_segments(), ..Image::default() });
        }
    }
}

pub fn write(image: &Image) -> Result<Vec<u8>, Diagnostic> {
    check_unbanked(image, "an object stream")?;
    let mut stream = Vec::new();
    let mut block = |start: Address, bytes: &[u8]| {
        stream.push(MARKER);
        stream.extend(start.0.to_le_bytes());
        stream.extend((bytes.len() as u16).to_le_bytes());
        stream.extend(bytes);
    };
    for segment in filled(image) {
        // All 64K is one byte more than a length can say.
        for (start, bytes) in [0, u16::MAX].into_iter().zip(segment.bytes.chunks(u16::MAX.into())) {
            block(segment.start.address + start, bytes);
        }
    }
    block(Address(0), &[]);
    Ok(stream)
}
