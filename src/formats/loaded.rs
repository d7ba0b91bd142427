//! Gathers a file's records as a loader would: where they overlap, the later bytes win.

use super::memory::MEMORY_END;
use crate::image::Segment;
use crate::z80::Address;

/// However long the file, this holds at most 64K.
pub(super) struct Loaded {
    segments: Vec<Segment>,
    /// For each address, which segment has it.
    owners: Vec<Option<u16>>,
    /// The segment that the next byte may join.
    open: Option<usize>,
}

impl Default for Loaded {
    fn default() -> Self {
        Self { segments: Vec::new(), owners: vec![None; MEMORY_END], open: None }
    }
}

impl Loaded {
    /// `bytes` must not pass FFFFh.
    pub fn add(&mut self, start: Address, bytes: &[u8]) {
        for (address, &byte) in (start.index()..).zip(bytes) {
            if let Some(owner) = self.owners[address] {
                let earlier = &mut self.segments[usize::from(owner)];
                earlier.bytes[address - earlier.start.address.index()] = byte;
                continue;
            }
            let adjoining = self.open.filter(|&open| self.segments[open].end() == address);
            let owner = adjoining.unwrap_or_else(|| {
                self.segments.push(Segment::new(Address(address as u16), Vec::new()));
                self.segments.len() - 1
            });
            self.segments[owner].bytes.push(byte);
            (self.owners[address], self.open) = (Some(owner as u16), Some(owner));
        }
    }

    /// Keeps what follows in a segment of its own, even if it adjoins.
    pub fn end_segment(&mut self) {
        self.open = None;
    }

    /// In the order of their first bytes in the file.
    pub fn into_segments(self) -> Vec<Segment> {
        self.segments
    }
}
