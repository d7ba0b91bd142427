//! The .tzx file, version 1.20. Every block is read; only standard-speed data is written.

use std::io::Read;

use flate2::read::ZlibDecoder;

use super::error::{Cursor, FormatError};
use super::tape::{
    Coding, Data, FORMAT, Leader, Recording, Signal, Start, Symbol, Symbols, TapeBlock, TapePart,
    TapeScan,
};
use crate::source::Diagnostic;

pub(super) const SIGNATURE: &[u8] = b"ZXTape!\x1a";
const VERSION: [u8; 2] = [1, 20];
const STANDARD_SPEED: u8 = 0x10;
const PAUSE_MILLISECONDS: u16 = 1000;
/// How much a file's compressed recordings may come to: about an hour and a half of them.
const MAX_INFLATED_BYTES: usize = 16 << 20;
const BLOCK: &str = "a block";

/// Reads as far as it can.
pub fn scan(bytes: &[u8]) -> TapeScan {
    let mut room = MAX_INFLATED_BYTES;
    match after_header(bytes) {
        Ok(cursor) => TapeScan::of(cursor, |cursor| part(cursor, &mut room).map(Some)),
        Err(reason) => TapeScan::refused(reason),
    }
}

fn after_header(bytes: &[u8]) -> Result<Cursor<'_>, FormatError> {
    if !bytes.starts_with(SIGNATURE) && !SIGNATURE.starts_with(bytes) {
        return Err(FORMAT.corrupt(0, "a .tzx file begins with `ZXTape!`"));
    }
    let mut cursor = FORMAT.cursor(bytes);
    let major = cursor.take(SIGNATURE.len() + VERSION.len(), "the header")?[SIGNATURE.len()];
    if major != VERSION[0] {
        let detail = format!("it is of TZX version {major}, and only version 1 is known");
        return Err(FORMAT.unsupported(SIGNATURE.len(), detail));
    }
    Ok(cursor)
}

fn word(cursor: &mut Cursor<'_>) -> Result<u16, FormatError> {
    Ok(cursor.number(2, BLOCK)? as u16)
}

fn words(cursor: &mut Cursor<'_>, count: usize) -> Result<Vec<u16>, FormatError> {
    let (pairs, _) = cursor.take(2 * count, BLOCK)?.as_chunks();
    Ok(pairs.iter().copied().map(u16::from_le_bytes).collect())
}

/// Some files have 0, or more than 8, for a whole byte.
fn last_bits(cursor: &mut Cursor<'_>) -> Result<u8, FormatError> {
    Ok(Some(cursor.number(1, BLOCK)? as u8).filter(|bits| (1..8).contains(bits)).unwrap_or(8))
}

/// `room` is how much may yet be inflated.
fn part(cursor: &mut Cursor<'_>, room: &mut usize) -> Result<TapePart, FormatError> {
    let recording = |pause, signal| TapePart::Recording(Recording { signal, pause });
    Ok(match cursor.number(1, BLOCK)? as u8 {
        STANDARD_SPEED => {
            let (pause, bytes) = (word(cursor)?, cursor.counted(2, BLOCK)?.to_vec());
            recording(pause, Signal::Data(Data::standard(TapeBlock { bytes })))
        }
        0x11 => {
            let (pulse, sync) = (word(cursor)?, [word(cursor)?, word(cursor)?]);
            let (bits, count) = ([word(cursor)?, word(cursor)?], word(cursor)?);
            data(cursor, Some(Leader { pulse, count, sync }), bits)?
        }
        0x12 => recording(0, Signal::Tone { pulse: word(cursor)?, count: word(cursor)? }),
        0x13 => {
            let count = cursor.number(1, BLOCK)?;
            recording(0, Signal::Pulses(words(cursor, count)?))
        }
        0x14 => {
            let bits = [word(cursor)?, word(cursor)?];
            data(cursor, None, bits)?
        }
        0x15 => {
            let (period, pause, last_bits) = (word(cursor)?, word(cursor)?, last_bits(cursor)?);
            let bytes = cursor.counted(3, BLOCK)?.to_vec();
            recording(pause, Signal::Samples { period, bytes, last_bits })
        }
        0x18 => {
            let body = &mut cursor.within(4, BLOCK)?;
            recording(word(body)?, square_wave(body, room)?)
        }
        0x19 => {
            let body = &mut cursor.within(4, BLOCK)?;
            recording(word(body)?, Signal::Symbols(symbols(body)?))
        }
        0x20 => match word(cursor)? {
            0 => TapePart::Stop,
            pause => recording(pause, Signal::Silence),
        },
        0x23 => TapePart::Jump(word(cursor)? as i16),
        0x24 => TapePart::LoopStart(word(cursor)?),
        0x25 => TapePart::LoopEnd,
        0x26 => {
            let count = word(cursor)?.into();
            TapePart::Call(words(cursor, count)?.into_iter().map(u16::cast_signed).collect())
        }
        0x27 => TapePart::Return,
        0x2a => cursor.counted(4, BLOCK).map(|_| TapePart::StopIf48K)?,
        0x2b => TapePart::Level(cursor.within(4, BLOCK)?.number(1, BLOCK)? != 0),
        id => note(cursor, id).map(|(name, text)| TapePart::Note(name, text))?,
    })
}

fn data(
    cursor: &mut Cursor<'_>,
    leader: Option<Leader>,
    bits: [u16; 2],
) -> Result<TapePart, FormatError> {
    let (coding, pause) = (Coding { leader, bits, last_bits: last_bits(cursor)? }, word(cursor)?);
    let block = TapeBlock { bytes: cursor.counted(3, BLOCK)?.to_vec() };
    Ok(TapePart::Recording(Recording { signal: Signal::Data(Data { block, coding }), pause }))
}

/// In a CSW recording each byte is a pulse, and a zero announces one of four bytes.
fn square_wave(body: &mut Cursor<'_>, room: &mut usize) -> Result<Signal, FormatError> {
    let offset = body.offset();
    let corrupt = |detail: &str| FORMAT.corrupt(offset, format!("a CSW recording {detail}"));
    let (hertz, compression) = (body.number(3, BLOCK)? as u32, body.number(1, BLOCK)?);
    body.take(4, BLOCK)?;
    let mut inflated = Vec::new();
    let mut rest = match compression {
        _ if hertz == 0 => return Err(corrupt("has no samples to the second")),
        1 => body.rest(),
        2 => {
            let read =
                ZlibDecoder::new(body.rest()).take(*room as u64 + 1).read_to_end(&mut inflated);
            read.map_err(|_| corrupt("cannot be inflated"))?;
            *room = room.checked_sub(inflated.len()).ok_or_else(|| {
                let limit = MAX_INFLATED_BYTES >> 20;
                FORMAT.unsupported(
                    offset,
                    format!("its CSW recordings pass the limit of {limit} MiB"),
                )
            })?;
            &inflated
        }
        other => return Err(corrupt(&format!("has the unknown compression {other}"))),
    };
    let mut samples = Vec::new();
    loop {
        let length;
        (length, rest) = match rest {
            [] => return Ok(Signal::SquareWave { hertz, samples }),
            [0, a, b, c, d, after @ ..] => (u32::from_le_bytes([*a, *b, *c, *d]), after),
            [0, ..] => return Err(corrupt("ends within a pulse")),
            [short, after @ ..] => ((*short).into(), after),
        };
        samples.push(length);
    }
}

fn symbols(body: &mut Cursor<'_>) -> Result<Symbols, FormatError> {
    let offset = body.offset();
    let mut sizes = || Ok([body.number(4, BLOCK)?, body.number(1, BLOCK)?, body.number(1, BLOCK)?]);
    let (leader, data): ([usize; 3], [usize; 3]) = (sizes()?, sizes()?);
    let mut symbols = Symbols { leader_alphabet: alphabet(body, leader)?, ..Symbols::default() };
    for _ in 0..leader[0] {
        let (symbol, times) = (body.number(1, BLOCK)? as u8, word(body)?);
        symbols.leader.push((symbol, symbols.leader_count() + u64::from(times)));
    }
    (symbols.data_alphabet, symbols.data_count) = (alphabet(body, data)?, data[0] as u64);
    let len = (symbols.data_count * symbols.bits_per_symbol()).div_ceil(8);
    symbols.data = body.take(len as usize, BLOCK)?.to_vec();
    match symbols.is_spelt_right() {
        true => Ok(symbols),
        false => {
            Err(FORMAT.corrupt(offset, "generalized data has a symbol that it does not define"))
        }
    }
}

/// The symbols of a stream of `used` of them. A `size` of 0 is 256, and a pulse of 0 ends a symbol.
fn alphabet(
    body: &mut Cursor<'_>,
    [used, most_pulses, size]: [usize; 3],
) -> Result<Vec<Symbol>, FormatError> {
    let symbol = |_| {
        let start =
            [Start::Usual, Start::Same, Start::Low, Start::High][body.number(1, BLOCK)? & 3];
        let pulses = words(body, most_pulses)?.into_iter().take_while(|&length| length != 0);
        Ok(Symbol { start, pulses: pulses.collect() })
    };
    let size = if size == 0 { 256 } else { size };
    (0..if used == 0 { 0 } else { size }).map(symbol).collect()
}

/// The name and text of a block that neither sounds on a Spectrum nor steers the tape.
fn note(cursor: &mut Cursor<'_>, id: u8) -> Result<(&'static str, String), FormatError> {
    let offset = cursor.offset() - 1;
    let size = |bytes: &[u8]| format!("{} bytes", bytes.len());
    Ok(match id {
        0x16 => ("C64 ROM type data", size(cursor.counted(4, BLOCK)?)),
        0x17 => ("C64 turbo tape data", size(cursor.counted(4, BLOCK)?)),
        0x21 => ("group start", latin1(cursor.counted(1, BLOCK)?)),
        0x22 => ("group end", String::new()),
        0x28 => ("select", texts(cursor, 2)?),
        0x30 => ("text description", latin1(cursor.counted(1, BLOCK)?)),
        0x31 => ("message", latin1(cursor.take(1, BLOCK).and_then(|_| cursor.counted(1, BLOCK))?)),
        0x32 => ("archive info", texts(cursor, 1)?),
        0x33 => {
            let machines = cursor.number(1, BLOCK)?;
            ("hardware type", cursor.take(3 * machines, BLOCK).map(|_| String::new())?)
        }
        0x34 => ("emulation info", cursor.take(8, BLOCK).map(|_| String::new())?),
        0x35 => {
            let title = cursor.take(16, BLOCK)?;
            ("custom info", cursor.counted(4, BLOCK).map(|_| latin1(title.trim_ascii()))?)
        }
        0x40 => ("snapshot", size(cursor.take(1, BLOCK).and_then(|_| cursor.counted(3, BLOCK))?)),
        0x4b => ("Kansas City data", size(cursor.counted(4, BLOCK)?)),
        0x5a => ("glue", cursor.take(9, BLOCK).map(|_| String::new())?),
        _ => return Err(FORMAT.corrupt(offset, format!("no TZX block has the ID {id:02X}h"))),
    })
}

fn latin1(bytes: &[u8]) -> String {
    bytes.iter().map(|&byte| if byte == b'\r' { ' ' } else { char::from(byte) }).collect()
}

/// After a length and a count, each text is `prefix` bytes, its own length and characters. Some
/// files have too small a length for their texts.
fn texts(cursor: &mut Cursor<'_>, prefix: usize) -> Result<String, FormatError> {
    let len = cursor.number(2, BLOCK)?;
    let body = &mut FORMAT.cursor(cursor.rest());
    let count = body.number(len.min(1), BLOCK).unwrap_or(0);
    let mut text = || body.take(prefix, BLOCK).and_then(|_| body.counted(1, BLOCK)).map(latin1);
    let texts = (0..count).map(|_| text()).collect::<Result<Vec<_>, _>>();
    cursor.take(if texts.is_ok() { len.max(body.offset()) } else { len }, BLOCK)?;
    Ok(texts.unwrap_or_default().join("; "))
}

pub fn write(blocks: &[TapeBlock]) -> Result<Vec<u8>, Diagnostic> {
    write_as(VERSION, blocks)
}

/// The blocks that are written are the same in every `version`.
pub(super) fn write_as(version: [u8; 2], blocks: &[TapeBlock]) -> Result<Vec<u8>, Diagnostic> {
    let mut file = [SIGNATURE, &version].concat();
    for block in blocks {
        file.push(STANDARD_SPEED);
        file.extend(PAUSE_MILLISECONDS.to_le_bytes());
        block.append_counted(&mut file)?;
    }
    Ok(file)
}
