//! Intel HEX. Addresses are 16 bits wide; a start record gives the entry point.

use ihex::Record;

use super::error::{Format, FormatError, read_text};
use super::loaded::Loaded;
use super::memory::{MEMORY_END, check_unbanked, filled};
use crate::image::{Image, Segment};
use crate::source::Diagnostic;
use crate::z80::Address;

const FORMAT: Format = Format("hex file");
const BYTES_PER_RECORD: usize = 16;
const CTRL_Z: u8 = 0x1a;

pub fn read(bytes: &[u8]) -> Result<Image, FormatError> {
    read_text(bytes, read_utf8)
}

fn read_utf8(bytes: &[u8]) -> Result<Image, FormatError> {
    let mut reader = Reader::default();
    let mut offset = 0;
    let text = bytes.split(|&byte| byte == CTRL_Z).next().unwrap_or_default();
    let mut line_number = 1;
    for line in text.split_inclusive(|byte| matches!(byte, b'\r' | b'\n')) {
        // Paper tape and CP/M's last record are padded with zeros.
        let is_filled = |byte: &u8| *byte != 0 && !byte.is_ascii_whitespace();
        let end = line.iter().rposition(is_filled).map_or(0, |last| last + 1);
        let record = &line[line.iter().position(is_filled).unwrap_or(0)..end];
        if !record.is_empty() {
            reader.record(&String::from_utf8_lossy(record)).map_err(|problem| {
                let detail = format!("line {line_number}: {problem}");
                let is_last = offset + line.len() == bytes.len() && line.ends_with(record);
                if is_last && !reader.has_ended && is_incomplete(record) {
                    FORMAT.cut(bytes.len(), detail)
                } else {
                    FORMAT.corrupt(offset, detail)
                }
            })?;
        }
        offset += line.len();
        line_number += usize::from(!(line.ends_with(b"\r") && bytes.get(offset) == Some(&b'\n')));
    }
    if !reader.has_ended {
        return Err(FORMAT.cut(bytes.len(), "it has no end-of-file record"));
    }
    Ok(Image { segments: reader.loaded.into_segments(), entry: reader.entry, ..Image::default() })
}

fn is_incomplete(record: &[u8]) -> bool {
    use ihex::ReaderError::{RecordNotEvenLength, RecordTooShort};
    let text = String::from_utf8_lossy(record);
    let promised = text.get(1..3).and_then(|count| usize::from_str_radix(count, 16).ok());
    matches!(text.parse::<Record>(), Err(RecordTooShort | RecordNotEvenLength))
        || promised.is_some_and(|count| text.len() < 11 + 2 * count)
}

#[derive(Default)]
struct Reader {
    loaded: Loaded,
    entry: Option<Address>,
    /// What the last extended address record adds.
    base: usize,
    has_ended: bool,
}

impl Reader {
    fn record(&mut self, text: &str) -> Result<(), String> {
        let record = text.parse::<Record>().map_err(|error| error.to_string())?;
        let in_64k = |address: usize, len: usize| match u16::try_from(address) {
            Ok(start) if address + len <= MEMORY_END => Ok(Address(start)),
            _ => Err(format!("the record for {address:04X}h passes FFFFh")),
        };
        match record {
            Record::EndOfFile => {
                // The 8-bit format keeps the entry point in this record's address.
                let address = u16::from_str_radix(&text[3..7], 16).ok().filter(|at| *at != 0);
                self.entry = self.entry.or(address.map(Address));
                self.has_ended = true;
            }
            // CP/M's assemblers end a file so.
            Record::Data { value, .. } if value.is_empty() => self.has_ended = true,
            Record::Data { offset, value } => {
                let start = in_64k(self.base + usize::from(offset), value.len())?;
                self.loaded.add(start, &value);
                // Files may have been joined end to end.
                self.has_ended = false;
            }
            Record::ExtendedSegmentAddress(segment) => self.base = usize::from(segment) << 4,
            Record::ExtendedLinearAddress(high) => self.base = usize::from(high) << 16,
            Record::StartSegmentAddress { cs, ip } => {
                self.entry = Some(in_64k((usize::from(cs) << 4) + usize::from(ip), 0)?);
            }
            Record::StartLinearAddress(at) => self.entry = Some(in_64k(at as usize, 0)?),
        }
        Ok(())
    }
}

/// Simple loaders know only data and end records, so a start record is written only when the
/// program does not start at its first byte.
pub fn write(image: &Image) -> Result<Vec<u8>, Diagnostic> {
    check_unbanked(image, "a .hex file")?;
    let first = filled(image).next().map(|segment| segment.start.address);
    write_segments(filled(image), image.entry.filter(|&entry| Some(entry) != first))
}

/// Each segment begins a record.
pub fn write_segments<'s>(
    segments: impl IntoIterator<Item = &'s Segment>,
    entry: Option<Address>,
) -> Result<Vec<u8>, Diagnostic> {
    let mut records = Vec::new();
    for segment in segments {
        let mut start = segment.start.address;
        for bytes in segment.bytes.chunks(BYTES_PER_RECORD) {
            records.push(Record::Data { offset: start.0, value: bytes.to_vec() });
            start = start + BYTES_PER_RECORD as u16;
        }
    }
    if let Some(Address(ip)) = entry {
        records.push(Record::StartSegmentAddress { cs: 0, ip });
    }
    records.push(Record::EndOfFile);
    let text = ihex::create_object_file_representation(&records);
    text.map(String::into_bytes).map_err(|error| Diagnostic::error(error.to_string()))
}
