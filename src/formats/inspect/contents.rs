//! A built file, and the BASIC and code in it.

use crate::basic::Saved;
use crate::basic::sysvars::{E_LINE, PROG, VARS};
use crate::formats::catalogue::{Catalogue, DiskFile};
use crate::formats::error::FormatError;
use crate::formats::memory::{MEMORY_END, RAM_START, location};
use crate::formats::nex::Nex;
use crate::formats::snapshot::Snapshot;
use crate::formats::tape::{TapeBlock, TapeFileKind, TapeScan, tape_files};
use crate::image::{Bank, Image, Location, Segment};
use crate::z80::Address;

/// A built file, once read.
#[derive(Clone, Debug)]
pub enum Contents {
    /// It may be damaged; see [`Contents::fault`].
    Tape(TapeScan),
    /// So may this.
    Disk(Catalogue),
    Snapshot(Snapshot),
    Nex(Nex),
    /// Bytes and their addresses, with nothing else.
    Code(Image),
}

impl Contents {
    /// What is wrong with a file of which some could still be read.
    pub fn fault(&self) -> Option<FormatError> {
        match self {
            Self::Tape(scan) => scan.fault(),
            Self::Disk(disk) => disk.fault.clone(),
            _ => None,
        }
    }

    /// Every BASIC program in it.
    pub fn programs(&self) -> Vec<Saved> {
        match self {
            Self::Tape(scan) => tape_files(&blocks(scan))
                .filter_map(|(header, data)| header.program(data))
                .collect(),
            Self::Disk(disk) => disk.files.iter().filter_map(DiskFile::program).collect(),
            Self::Snapshot(snapshot) => program_in_memory(snapshot).into_iter().collect(),
            Self::Nex(_) | Self::Code(_) => Vec::new(),
        }
    }

    /// All the bytes whose addresses the file gives. A tape's or a disk's may overlap.
    pub fn code(&self) -> Image {
        match self {
            Self::Tape(scan) => code_files(tape_files(&blocks(scan)).filter_map(
                |(header, data)| match header.kind {
                    TapeFileKind::Code { start } => Some((start, data)),
                    _ => None,
                },
            )),
            Self::Disk(disk) => {
                code_files(disk.files.iter().filter_map(|file| Some((file.start()?, file.data()))))
            }
            Self::Snapshot(snapshot) => memory(snapshot),
            Self::Nex(Nex { image, .. }) | Self::Code(image) => image.clone(),
        }
    }
}

fn blocks(scan: &TapeScan) -> Vec<TapeBlock> {
    scan.blocks().cloned().collect()
}

/// The program that the system variables point to, if they make sense.
pub(super) fn program_in_memory(snapshot: &Snapshot) -> Option<Saved> {
    const END_OF_VARIABLES: u8 = 0x80;
    let word = |at: Address| Some(u16::from_le_bytes([snapshot.peek(at)?, snapshot.peek(at + 1)?]));
    let read = |from: u16, to: u16| -> Option<Vec<u8>> {
        (from..to).map(|at| snapshot.peek(Address(at))).collect()
    };
    let (start, variables, end) = (word(PROG)?, word(VARS)?, word(E_LINE)?.checked_sub(1)?);
    if start >= variables || variables > end || snapshot.peek(Address(end))? != END_OF_VARIABLES {
        return None;
    }
    Some(Saved { program: read(start, variables)?, variables: read(variables, end)?, start: None })
}

fn code_files<'a>(files: impl Iterator<Item = (Address, &'a [u8])>) -> Image {
    let mut image = Image::default();
    for (start, data) in files {
        // A loader wraps round to address 0.
        let (low, wrapped) = data.split_at(data.len().min(MEMORY_END - start.index()));
        image.segments.push(Segment::new(start, low.into()));
        image.segments.push(Segment::new(Address(0), wrapped.into()));
    }
    image
}

fn memory(snapshot: &Snapshot) -> Image {
    let usual = [5, 2, 0].map(Bank);
    let bytes = usual.map(|bank| snapshot.bank(bank)).concat();
    let mut segments = vec![Segment::new(location(RAM_START).address, bytes)];
    if snapshot.has_paging() {
        for bank in (0..Snapshot::BANKS).map(Bank).filter(|bank| !usual.contains(bank)) {
            let start = Location::new(Some(bank), Bank::WINDOW);
            segments.push(Segment {
                start,
                bytes: snapshot.bank(bank).into(),
                ..Segment::default()
            });
        }
    }
    let entry = Some(Address(snapshot.cpu.pc));
    Image { model: snapshot.model, segments, entry, ..Image::default() }
}
