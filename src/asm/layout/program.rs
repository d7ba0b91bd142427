//! What the bytes amount to at the end: an image's segments, and the sections for the linker.

use std::ops::Range;

use super::areas::AreaId;
use super::output::{Destination, Run};
use super::position::Layout;
use crate::asm::assembly::Section;
use crate::image::{Location, Reservation, Segment};
use crate::z80::Address;

impl Layout {
    /// The program in the first `len` bytes that were made.
    pub fn segments(&self, len: usize) -> Vec<Segment> {
        let is_kept = |run: &Run| {
            run.destination == Destination::Memory
                && !self.is_dropped(run.area)
                && !self.holds_tests(run.area)
        };
        let name = |run: &Run| is_kept(run).then(|| self.areas.section_name(run.area));
        let segments = self.output.segments(len, name);
        if self.overwrites { flatten(segments) } else { segments }
    }

    /// A test or a packed block of `size` bytes, from those that were made at `offsets` for this
    /// `destination`. Its gaps are zeros.
    pub fn gathered(
        &self,
        destination: Destination,
        start: Address,
        size: usize,
        offsets: Range<usize>,
    ) -> Segment {
        let mut bytes = vec![0; size];
        for (run, made) in self.output.runs_in(offsets) {
            let room = bytes.iter_mut().skip((run.address - start.0).index());
            if run.destination == destination {
                room.zip(made).for_each(|(byte, made)| *byte = *made);
            }
        }
        Segment::new(start, bytes)
    }

    /// Those of `offsets` that a file takes, which are all but what is to be packed.
    pub fn written(&self, offsets: Range<usize>) -> impl Iterator<Item = usize> {
        let packed = self
            .output
            .runs_in(offsets.clone())
            .filter(|(run, _)| run.destination == Destination::Packer);
        let packed: Vec<_> =
            packed.map(|(run, bytes)| run.offset..run.offset + bytes.len()).collect();
        offsets.filter(move |offset| !packed.iter().any(|run| run.contains(offset)))
    }

    pub fn written_bytes(&self, offsets: Range<usize>) -> Vec<u8> {
        self.written(offsets).map(|offset| self.bytes()[offset]).collect()
    }

    /// The bytes that were made at `offsets`, in their order, at the addresses that `$` gave them.
    pub fn running_segments(&self, offsets: Range<usize>) -> Vec<Segment> {
        let mut segments: Vec<Segment> = Vec::new();
        for offset in self.written(offsets) {
            let run = &self.runs()[self.runs().partition_point(|run| run.offset <= offset) - 1];
            let phases = &self.phases[..self.phases.partition_point(|&(from, _)| from <= offset)];
            let excess = phases.last().map_or(0, |&(_, excess)| excess as u16);
            let (address, byte) =
                (run.address + (offset - run.offset) as u16 + excess, self.bytes()[offset]);
            match segments.last_mut().filter(|last| last.end() as u16 == address.0) {
                Some(last) => last.bytes.push(byte),
                None => segments.push(Segment::new(address, vec![byte])),
            }
        }
        segments
    }

    /// The bytes under ORG among those that were made at `offsets`, a run at a time.
    pub fn fixed_runs(&self, offsets: Range<usize>) -> impl Iterator<Item = (Address, &[u8])> {
        let runs = self
            .output
            .runs_in(offsets)
            .filter(|(run, _)| run.area == AreaId::FIXED && run.destination != Destination::Packer);
        runs.map(|(run, bytes)| (run.address, bytes))
    }

    /// All that went to memory or to a stream, as it was made.
    pub fn listed_segments(&self) -> Vec<Segment> {
        self.output.segments(usize::MAX, |run| {
            (run.destination.is_kept() && !self.is_dropped(run.area)).then_some(None)
        })
    }

    pub fn segments_sent_to(&self, destination: Destination) -> Vec<Segment> {
        self.output.segments(usize::MAX, |run| (run.destination == destination).then_some(None))
    }

    /// The addresses that were skipped.
    pub fn reservations(&self) -> Vec<Reservation> {
        let skipped = self.skipped.iter().filter(|_| !self.overwrites);
        let reservation = |&(start, len, area, span)| Reservation {
            start,
            len,
            origin: Some(span),
            section: self.areas.section_name(area),
        };
        skipped.map(reservation).collect()
    }

    /// Ends the last area, and gives those that are sections, without their names' uses.
    pub fn close_sections(
        &mut self,
        has_unnamed_label: impl FnOnce() -> bool,
    ) -> Vec<(AreaId, Section)> {
        self.enter(AreaId::FIXED);
        let mut sections = self.areas.sections(has_unnamed_label);
        if let Some((AreaId::UNNAMED, unnamed)) = sections.first_mut()
            && let Some(first) = self.output.runs().iter().find(|run| run.area == AreaId::UNNAMED)
        {
            unnamed.span = first.origin;
        }
        sections
    }
}

/// Joins segments that touch or overlap. Where they overlap, the later one's bytes stay.
fn flatten(segments: Vec<Segment>) -> Vec<Segment> {
    let (mut fixed, sections): (Vec<_>, Vec<_>) =
        segments.into_iter().partition(|segment| segment.name.is_none());
    if fixed.len() > 1 {
        fixed = overlay(&fixed);
    }
    fixed.extend(sections);
    fixed
}

fn overlay(segments: &[Segment]) -> Vec<Segment> {
    let mut memory =
        vec![0; segments.iter().map(|segment| segment.extent().end).max().unwrap_or(0)];
    for segment in segments {
        memory[segment.extent()].copy_from_slice(&segment.bytes);
    }
    let mut order: Vec<usize> = (0..segments.len()).collect();
    order.sort_by_key(|&index| segments[index].start.physical());
    // Each group is its first segment's number, its start and its extent.
    let mut groups: Vec<(usize, Location, Range<usize>)> = Vec::new();
    for index in order {
        let (start, range) = (usual_place(segments[index].start), segments[index].extent());
        match groups.last_mut() {
            Some((first, from, joined)) if range.start <= joined.end && from.bank == start.bank => {
                (*first, joined.end) = (index.min(*first), range.end.max(joined.end));
            }
            _ => groups.push((index, start, range)),
        }
    }
    groups.sort_by_key(|(first, ..)| *first);
    let segment = |(first, start, range): (usize, Location, Range<usize>)| Segment {
        start,
        bytes: memory[range].to_vec(),
        name: None,
        origin: segments[first].origin,
    };
    groups.into_iter().map(segment).collect()
}

/// A bank that the machine starts with is named by its usual address, however it was paged.
fn usual_place(location: Location) -> Location {
    u16::try_from(location.physical()).map_or(location, |address| Address(address).into())
}
