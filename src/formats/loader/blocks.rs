//! Gathers an image's segments into as few tape blocks as is safe.

use super::home::{CHANNELS, GRAPHICS, Home};
use crate::formats::memory::{MEMORY_END, filled, location};
use crate::image::{Bank, Image, Location, Segment, overlap};

/// A block's header and pilot tones take longer to load than a gap of this many zeros.
const WIDEST_FILLED_GAP: usize = 512;

/// What one LOAD brings in.
#[derive(Clone)]
pub(super) struct Load {
    pub start: Location,
    pub bytes: Vec<u8>,
    /// Whether `start` must then be called.
    pub is_packed: bool,
}

impl From<Segment> for Load {
    fn from(Segment { start, bytes, .. }: Segment) -> Self {
        Self { start, bytes, is_packed: false }
    }
}

/// All that a loader loads, but for a BASIC program.
pub(super) struct Loads {
    pub screen: Option<Load>,
    pub code: Vec<Load>,
}

/// In address order, with the switched banks last; only those name their bank.
pub(super) fn code_blocks(image: &Image, home: &Home) -> Vec<Segment> {
    let mut extents: Vec<_> = filled(image).map(Segment::extent).collect();
    extents.sort_by_key(|extent| extent.start);
    extents.dedup_by(|next, block| {
        let gap = block.end..next.start;
        let joins = if next.start >= MEMORY_END {
            block.start / Bank::SIZE == next.start / Bank::SIZE && gap.len() <= WIDEST_FILLED_GAP
        } else {
            let is_spare = gap.start >= CHANNELS && gap.end <= GRAPHICS && !overlap(&gap, &home.0);
            gap.is_empty() || (is_spare && gap.len() <= WIDEST_FILLED_GAP)
        };
        if joins {
            block.end = block.end.max(next.end);
        }
        joins
    });
    let mut blocks: Vec<_> = extents
        .iter()
        .map(|at| Segment {
            start: location(at.start),
            bytes: vec![0; at.len()],
            ..Segment::default()
        })
        .collect();
    for segment in filled(image) {
        let start = segment.start.physical();
        let number = extents.partition_point(|extent| extent.start <= start) - 1;
        blocks[number].bytes[start - extents[number].start..][..segment.bytes.len()]
            .copy_from_slice(&segment.bytes);
    }
    blocks
}
