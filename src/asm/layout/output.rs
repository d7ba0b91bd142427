//! The bytes made so far, and where they belong. They are kept in one buffer in the order that
//! they were made, so that an offset into it can be patched later whatever ORG has done since.

use std::ops::Range;

use super::areas::AreaId;
use crate::image::{Location, Segment};
use crate::source::Span;
use crate::z80::Address;

/// Where code is sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Destination {
    Nowhere,
    Memory,
    Stream(u8),
    /// Into a stream that is made of it at the end of the pass.
    Packer,
}

impl Destination {
    pub fn is_kept(self) -> bool {
        matches!(self, Self::Memory | Self::Stream(_))
    }
}

/// Bytes at consecutive addresses in one page. It lasts to the next run's `offset`.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub address: Address,
    /// Where a machine holds them.
    pub location: Location,
    /// Their place among all the pages, if memory is paged.
    pub in_pages: Option<usize>,
    pub offset: usize,
    pub origin: Span,
    pub area: AreaId,
    pub destination: Destination,
    /// Whether it is padding that a file needs but that leaves paged memory alone.
    pub is_padding: bool,
}

#[derive(Default)]
pub struct Output {
    bytes: Vec<u8>,
    runs: Vec<Run>,
}

impl Output {
    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    #[inline]
    pub fn bytes_from(&mut self, offset: usize) -> &mut [u8] {
        &mut self.bytes[offset..]
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    pub fn begin(&mut self, run: Run) {
        self.runs.push(run);
    }

    #[inline]
    pub fn append(&mut self, bytes: &[u8]) {
        match *bytes {
            [only] => self.bytes.push(only),
            _ => self.bytes.extend_from_slice(bytes),
        }
    }

    /// The offset of the byte last made for the place `wanted`: an address, or an index into pages.
    /// Only the first `made` bytes count.
    pub fn offset_of(
        &self,
        wanted: usize,
        made: usize,
        counts: impl Fn(&Run) -> bool,
    ) -> Option<usize> {
        let mut written = self.runs_with_bytes().rev().filter(|(run, _)| counts(run));
        written.find_map(|(run, bytes)| {
            let into = wanted.checked_sub(run.in_pages.unwrap_or(run.address.index()))?;
            (into < bytes.len() && run.offset + into < made).then_some(run.offset + into)
        })
    }

    /// The runs among the first `len` bytes that `name` accepts, in the order that they were
    /// made. It gives each one's section, if it has one.
    pub fn segments(
        &self,
        len: usize,
        name: impl Fn(&Run) -> Option<Option<String>>,
    ) -> Vec<Segment> {
        let runs = self.runs_with_bytes().take_while(|(run, _)| run.offset < len);
        let segment = |(run, bytes): (&Run, &[u8])| {
            let bytes = bytes[..bytes.len().min(len - run.offset)].to_vec();
            Some(Segment { start: run.location, bytes, name: name(run)?, origin: Some(run.origin) })
        };
        runs.filter_map(segment).filter(|segment| !segment.bytes.is_empty()).collect()
    }

    /// The runs that begin at one of `offsets`.
    pub fn runs_in(&self, offsets: Range<usize>) -> impl Iterator<Item = (&Run, &[u8])> {
        let index = |offset: usize| self.runs.partition_point(|run| run.offset < offset);
        (index(offsets.start)..index(offsets.end)).map(|index| self.run_with_bytes(index))
    }

    fn runs_with_bytes(&self) -> impl DoubleEndedIterator<Item = (&Run, &[u8])> {
        (0..self.runs.len()).map(|index| self.run_with_bytes(index))
    }

    fn run_with_bytes(&self, index: usize) -> (&Run, &[u8]) {
        let end = self.runs.get(index + 1).map_or(self.bytes.len(), |next| next.offset);
        (&self.runs[index], &self.bytes[self.runs[index].offset..end])
    }
}
