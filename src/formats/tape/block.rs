//! Tape blocks as the ROM saves them, whichever file they came in.

use crate::basic::Saved;
use crate::source::Diagnostic;
use crate::z80::Address;

/// A flag byte, data and a checksum. One read from a file may be too short for those, or have
/// the wrong checksum: the ROM then gives a tape loading error, as it would on a real machine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TapeBlock {
    pub bytes: Vec<u8>,
}

impl TapeBlock {
    pub const HEADER_FLAG: u8 = 0x00;
    pub const DATA_FLAG: u8 = 0xff;

    /// A block with the right checksum.
    pub fn new(flag: u8, data: &[u8]) -> Self {
        Self { bytes: [&[flag], data, &[flag ^ parity(data)]].concat() }
    }

    /// The block after its 16-bit length, as both kinds of tape file hold it.
    pub(in crate::formats) fn append_counted(&self, file: &mut Vec<u8>) -> Result<(), Diagnostic> {
        let len = u16::try_from(self.bytes.len()).map_err(|_| {
            let size = self.data().len();
            Diagnostic::error(format!("a tape block holds at most 65533 bytes, not {size}"))
        })?;
        file.extend(len.to_le_bytes());
        file.extend(&self.bytes);
        Ok(())
    }

    pub fn flag(&self) -> Option<u8> {
        self.bytes.first().copied()
    }

    /// What lies between the flag and the checksum.
    pub fn data(&self) -> &[u8] {
        self.bytes.get(1..self.bytes.len().saturating_sub(1)).unwrap_or_default()
    }

    pub fn has_good_checksum(&self) -> bool {
        self.bytes.len() >= 2 && parity(&self.bytes) == 0
    }

    /// The header that this block is, if it is one.
    pub fn header(&self) -> Option<TapeHeader> {
        let data: &[u8; 17] = self.data().try_into().ok()?;
        let word = |at: usize| u16::from_le_bytes([data[at], data[at + 1]]);
        let kind = match (self.flag()?, data[0]) {
            (Self::HEADER_FLAG, 0) => TapeFileKind::Program {
                first_line: Some(word(13)).filter(|line| *line < 0x8000),
                program_len: word(15),
            },
            (Self::HEADER_FLAG, 1) => TapeFileKind::NumberArray { name: data[14] },
            (Self::HEADER_FLAG, 2) => TapeFileKind::CharacterArray { name: data[14] },
            (Self::HEADER_FLAG, 3) => TapeFileKind::Code { start: Address(word(13)) },
            _ => return None,
        };
        Some(TapeHeader { kind, name: *data[1..].first_chunk()?, len: word(11) })
    }
}

fn parity(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, byte| sum ^ byte)
}

/// What a header says of the block after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TapeHeader {
    pub kind: TapeFileKind,
    /// In the Spectrum's character set, padded with spaces.
    pub name: [u8; 10],
    pub len: u16,
}

/// The four things that SAVE can write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TapeFileKind {
    /// The variables follow the first `program_len` bytes.
    Program {
        first_line: Option<u16>,
        program_len: u16,
    },
    /// `name` is the array's first byte in the variables area.
    NumberArray {
        name: u8,
    },
    CharacterArray {
        name: u8,
    },
    Code {
        start: Address,
    },
}

impl TapeHeader {
    pub(super) fn announces(self, block: &TapeBlock) -> bool {
        block.flag() == Some(TapeBlock::DATA_FLAG) && block.data().len() == usize::from(self.len)
    }

    /// The BASIC program in `data`, if this header announces one.
    pub fn program(self, data: &[u8]) -> Option<Saved> {
        let TapeFileKind::Program { first_line, program_len } = self.kind else { return None };
        let (program, variables) = data.split_at(data.len().min(program_len.into()));
        Some(Saved { program: program.into(), variables: variables.into(), start: first_line })
    }

    pub fn to_block(self) -> TapeBlock {
        let (kind, first, second) = match self.kind {
            TapeFileKind::Program { first_line, program_len } => {
                (0, first_line.unwrap_or(0x8000), program_len)
            }
            TapeFileKind::NumberArray { name } => (1, u16::from(name) << 8, 0x8000),
            TapeFileKind::CharacterArray { name } => (2, u16::from(name) << 8, 0x8000),
            TapeFileKind::Code { start } => (3, start.0, 0x8000),
        };
        let words = [self.len, first, second].map(u16::to_le_bytes);
        let data = [&[kind][..], &self.name, words.as_flattened()].concat();
        TapeBlock::new(TapeBlock::HEADER_FLAG, &data)
    }
}

/// Each header that is followed by its data, with that data.
pub fn tape_files(blocks: &[TapeBlock]) -> impl Iterator<Item = (TapeHeader, &[u8])> {
    blocks.windows(2).filter_map(|pair| {
        let header = pair[0].header().filter(|header| header.announces(&pair[1]))?;
        Some((header, pair[1].data()))
    })
}
