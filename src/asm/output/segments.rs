//! Turns runs of bytes into an image's segments.

use super::{Output, Run};
use crate::image::{Location, Segment};
use crate::z80::Address;

impl Output {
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

    /// Joins segments that touch or overlap. Where they overlap, the later one's bytes stay.
    pub fn flatten(segments: Vec<Segment>) -> Vec<Segment> {
        let (mut fixed, sections): (Vec<_>, Vec<_>) =
            segments.into_iter().partition(|segment| segment.name.is_none());
        if fixed.len() > 1 {
            fixed = overlay(&fixed);
        }
        fixed.extend(sections);
        fixed
    }
}

fn overlay(segments: &[Segment]) -> Vec<Segment> {
    let extent = |segment: &Segment| {
        segment.start.physical()..segment.start.physical() + segment.bytes.len()
    };
    let mut memory = vec![0; segments.iter().map(|segment| extent(segment).end).max().unwrap_or(0)];
    for segment in segments {
        memory[extent(segment)].copy_from_slice(&segment.bytes);
    }
    let mut order: Vec<usize> = (0..segments.len()).collect();
    order.sort_by_key(|&index| segments[index].start.physical());
    // Each group is its first segment's number, its start and its extent.
    let mut groups: Vec<(usize, Location, std::ops::Range<usize>)> = Vec::new();
    for index in order {
        let (start, range) = (usual_place(segments[index].start), extent(&segments[index]));
        match groups.last_mut() {
            Some((first, from, joined)) if range.start <= joined.end && from.bank == start.bank => {
                (*first, joined.end) = (index.min(*first), range.end.max(joined.end));
            }
            _ => groups.push((index, start, range)),
        }
    }
    groups.sort_by_key(|(first, ..)| *first);
    let segment = |(first, start, range): (usize, Location, std::ops::Range<usize>)| Segment {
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
