//! Writes literals and copies as ZX0's bits and bytes.

use super::parse::{FIRST_OFFSET, Piece};

/// As the high part of an offset, it ends the stream.
const END: usize = 256;

/// A stream.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Packed {
    pub bytes: Vec<u8>,
    /// To be unpacked over itself, it must end at least this far past the end of its contents.
    pub overhang: usize,
}

#[derive(Default)]
struct Writer {
    bytes: Vec<u8>,
    /// The byte that takes bits, and its next free bit, if it has one.
    bits_at: usize,
    mask: u8,
}

impl Writer {
    fn bit(&mut self, is_set: bool) {
        if self.mask == 0 {
            (self.bits_at, self.mask) = (self.bytes.len(), 0x80);
            self.bytes.push(0);
        }
        self.bytes[self.bits_at] |= if is_set { self.mask } else { 0 };
        self.mask >>= 1;
    }

    fn bits(&mut self, bits: impl Iterator<Item = bool>) {
        bits.for_each(|bit| self.bit(bit));
    }
}

/// Elias's gamma code, with a 0 before each bit below the highest, and a 1 at the end.
fn gamma(value: usize, is_inverted: bool) -> impl Iterator<Item = bool> {
    let bits = (0..value.ilog2()).rev().map(move |bit| (value >> bit & 1 == 1) != is_inverted);
    bits.flat_map(|bit| [false, bit]).chain([true])
}

pub fn write(input: &[u8], pieces: &[Piece]) -> Packed {
    let (mut writer, mut done, mut lead) = (Writer::default(), 0, 0);
    // The offset that the next copy can leave out.
    let (mut last_offset, mut follows_literals) = (FIRST_OFFSET, false);
    for &piece in pieces {
        match piece {
            Piece::Literals(len) => {
                writer.bits((done > 0).then_some(false).into_iter().chain(gamma(len, false)));
                writer.bytes.extend(&input[done..done + len]);
                done += len;
            }
            Piece::Copy { offset, len } if follows_literals && offset == last_offset => {
                writer.bits([false].into_iter().chain(gamma(len, false)));
                done += len;
            }
            Piece::Copy { offset, len } => {
                writer.bits([true].into_iter().chain(gamma((offset - 1) / 128 + 1, true)));
                // The first bit of the length goes with the low part of the offset.
                let (low, mut length) = (127 - (offset - 1) % 128, gamma(len - 1, false));
                writer.bytes.push((low as u8) << 1 | u8::from(length.next() == Some(true)));
                writer.bits(length);
                (last_offset, done) = (offset, done + len);
            }
        }
        follows_literals = matches!(piece, Piece::Literals(_));
        lead = lead.max(done.saturating_sub(writer.bytes.len()));
    }
    writer.bits([true].into_iter().chain(gamma(END, true)));
    Packed { overhang: (lead + writer.bytes.len()).saturating_sub(done), bytes: writer.bytes }
}
