//! Paged memory as it stood at some point of the assembly.

use crate::asm::layout::{Layout, Paging};

/// It only moves forward, so all the files of a build cost one replay of the output.
pub struct PagedMemory {
    bytes: Vec<u8>,
    /// How many bytes of output, and how many whole runs, have been replayed.
    made: usize,
    runs: usize,
    /// Where the bytes are that were assembled while memory was not paged.
    early_paging: Option<Paging>,
}

impl PagedMemory {
    pub fn new(early_paging: Option<Paging>) -> Self {
        Self { bytes: Vec::new(), made: 0, runs: 0, early_paging }
    }

    /// The bytes at `indexes` once `made` bytes of output had been made.
    pub fn read(
        &mut self,
        layout: &Layout,
        made: usize,
        indexes: impl Iterator<Item = usize>,
    ) -> Vec<u8> {
        while let Some(run) = layout.runs().get(self.runs).filter(|_| self.made < made) {
            let end = layout.runs().get(self.runs + 1).map_or(layout.made(), |next| next.offset);
            for offset in (self.made..end.min(made)).filter(|_| !run.is_padding) {
                let into = offset - run.offset;
                let early = || Some(self.early_paging.as_ref()?.index(run.address + into as u16));
                if let Some(index) = run.in_pages.map(|start| start + into).or_else(early) {
                    self.bytes.resize(self.bytes.len().max(index + 1), 0);
                    self.bytes[index] = layout.bytes()[offset];
                }
            }
            self.made = end.min(made);
            self.runs += usize::from(end <= made);
        }
        indexes.map(|index| self.bytes.get(index).copied().unwrap_or(0)).collect()
    }
}
