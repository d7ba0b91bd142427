//! Ranges of addresses, and the room between them.

use std::ops::Range;

/// A range of addresses, which may end at 10000h.
pub type Area = Range<usize>;

pub fn overlap(first: &Area, second: &Area) -> bool {
    first.start.max(second.start) < first.end.min(second.end)
}

/// The parts of `within` that none of `taken` covers, lowest first.
pub fn gaps(within: Area, taken: impl IntoIterator<Item = Area>) -> Vec<Area> {
    let mut taken: Vec<Area> = taken.into_iter().filter(|area| !area.is_empty()).collect();
    taken.sort_by_key(|area| area.start);
    let (mut gaps, mut start) = (Vec::new(), within.start);
    for area in taken.into_iter().chain(std::iter::once(within.end..within.end)) {
        gaps.push(start..area.start.min(within.end));
        start = start.max(area.end);
    }
    gaps.retain(|gap| !gap.is_empty());
    gaps
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gaps_are_what_overlapping_areas_leave() {
        assert_eq!(gaps(10..50, [40..60, 0..12, 20..30, 22..25]), [12..20, 30..40]);
    }
}
