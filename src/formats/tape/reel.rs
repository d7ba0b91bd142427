//! A tape that is ready to be played.

use std::sync::Arc;

use super::block::{TapeBlock, TapeHeader};
use super::part::TapePart;

#[derive(Debug)]
pub(super) struct Entry {
    pub part: TapePart,
    /// What to tell whoever reads it.
    pub fault: Option<String>,
}

/// The parts of any number of files, end to end. Clones share them.
#[derive(Clone, Debug, Default)]
pub struct Tape(Arc<Vec<Arc<Entry>>>);

/// A header and its data.
pub struct TapeFile<'a> {
    pub header: TapeHeader,
    pub data: &'a [u8],
    pub is_damaged: bool,
    /// The number of parts up to its end.
    pub end: usize,
}

impl Tape {
    pub(super) fn push(&mut self, part: TapePart, fault: Option<String>) {
        Arc::make_mut(&mut self.0).push(Arc::new(Entry { part, fault }));
    }

    pub(super) fn entries(&self) -> &[Arc<Entry>] {
        &self.0
    }

    pub fn append(&mut self, other: &Self) {
        Arc::make_mut(&mut self.0).extend_from_slice(&other.0);
    }

    /// What follows the first so many `parts`.
    pub fn after(&self, parts: usize) -> Self {
        Self(Arc::new(self.0[parts..].to_vec()))
    }

    /// What is wrong with the first damaged part.
    pub fn fault(&self) -> Option<&str> {
        self.0.iter().find_map(|entry| entry.fault.as_deref())
    }

    /// The blocks that the ROM is sure to read.
    pub fn blocks(&self) -> impl Iterator<Item = &TapeBlock> {
        self.numbered_blocks().map(|(_, block)| block)
    }

    /// Each of those that is a header and is followed by its data.
    pub fn files(&self) -> impl Iterator<Item = TapeFile<'_>> {
        let pairs = self.numbered_blocks().zip(self.numbered_blocks().skip(1));
        pairs.filter_map(|((first, header), (second, data))| {
            let header = header.header().filter(|header| header.announces(data))?;
            let is_damaged = [first, second].iter().any(|&index| self.0[index].fault.is_some());
            Some(TapeFile { header, data: data.data(), is_damaged, end: second + 1 })
        })
    }

    fn numbered_blocks(&self) -> impl Iterator<Item = (usize, &TapeBlock)> {
        let data = self.0.iter().map(|entry| entry.part.data().filter(|data| data.suits_rom()));
        data.enumerate().filter_map(|(index, data)| Some((index, &data?.block)))
    }
}
