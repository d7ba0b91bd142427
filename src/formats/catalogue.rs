//! The files of a TR-DOS disk, whichever file the disk came in.

use super::error::{Format, FormatError, word_at};
use crate::basic::Saved;
use crate::z80::Address;

pub(super) const FORMAT: Format = Format("disk");
/// The fields of an entry. Its name comes first.
pub(super) const TYPE: usize = 8;
pub(super) const PARAMETER: usize = 9;
pub(super) const LENGTH: usize = 11;
pub(super) const SECTOR_COUNT: usize = 13;
/// What follows BASIC, before the line at which it starts itself.
pub(super) const AUTOSTART: [u8; 2] = [0x80, 0xaa];

/// As much of a disk as could be read.
#[derive(Clone, Debug, Default)]
pub struct Catalogue {
    /// Only a whole disk has a label, and free sectors.
    pub(super) volume: Option<(Vec<u8>, u16)>,
    pub(super) files: Vec<DiskFile>,
    /// The first thing wrong.
    pub(super) fault: Option<FormatError>,
}

#[derive(Clone, Debug)]
pub(super) struct DiskFile {
    pub name: Vec<u8>,
    pub kind: u8,
    parameter: u16,
    length: u16,
    pub sector_count: u8,
    sectors: Vec<u8>,
}

impl DiskFile {
    pub fn new(entry: &[u8], sectors: &[u8]) -> Self {
        Self {
            name: entry[..TYPE].trim_ascii_end().into(),
            kind: entry[TYPE],
            parameter: word_at(entry, PARAMETER),
            length: word_at(entry, LENGTH),
            sector_count: entry[SECTOR_COUNT],
            sectors: sectors.into(),
        }
    }

    /// BASIC keeps it where other files have their address.
    pub fn size(&self) -> u16 {
        if self.kind == b'B' { self.parameter } else { self.length }
    }

    pub fn data(&self) -> &[u8] {
        &self.sectors[..self.sectors.len().min(self.size().into())]
    }

    /// Where CODE loads.
    pub fn start(&self) -> Option<Address> {
        (self.kind == b'C').then_some(Address(self.parameter))
    }

    pub fn program(&self) -> Option<Saved> {
        let data = (self.kind == b'B').then(|| self.data())?;
        let (program, variables) = data.split_at(data.len().min(self.length.into()));
        let line =
            self.sectors[data.len()..].strip_prefix(&AUTOSTART).and_then(<[u8]>::first_chunk);
        let start = line.copied().map(u16::from_le_bytes).filter(|line| (1..=9999).contains(line));
        Some(Saved { program: program.into(), variables: variables.into(), start })
    }
}
