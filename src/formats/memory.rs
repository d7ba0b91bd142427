//! Where an image lies in memory: what it leaves free, and whether a format can hold it.

use std::ops::Range;

use crate::basic::sysvars;
use crate::image::{Bank, Image, Location, Segment, overlap};
use crate::source::Diagnostic;
use crate::z80::Address;

/// The size of the address space. [`Location::physical`] puts the other banks above it.
pub(super) const MEMORY_END: usize = 0x1_0000;
pub(super) const RAM_START: usize = sysvars::RAM_START.index();
/// Where a switched bank appears.
pub(super) const PAGED_START: usize = Bank::WINDOW.index();

pub(super) fn filled(image: &Image) -> impl Iterator<Item = &Segment> {
    image.segments.iter().filter(|segment| !segment.bytes.is_empty())
}

/// The first segment with a byte in `range`.
pub(super) fn segment_in(image: &Image, range: Range<usize>) -> Option<&Segment> {
    filled(image).find(|segment| overlap(&segment.extent(), &range))
}

/// The inverse of [`Location::physical`].
pub(super) fn location(physical: usize) -> Location {
    match (physical / Bank::SIZE).checked_sub(MEMORY_END / Bank::SIZE) {
        None => Address(physical as u16).into(),
        Some(number) => Location::new(
            Some(Bank(number as u8)),
            Address((PAGED_START + physical % Bank::SIZE) as u16),
        ),
    }
}

/// The parts of `range` that the image neither loads nor reserves.
pub(super) fn gaps(image: &Image, range: Range<usize>) -> Vec<Range<usize>> {
    let reserved = image.reserved.iter().map(|area| (area.start.physical(), area.len));
    crate::image::gaps(
        range,
        filled(image).map(Segment::extent).chain(reserved.map(|(at, len)| at..at + len)),
    )
}

/// What is left for more code. Of the Next's banks past 7, only those in use are listed.
pub(super) fn free_memory(image: &Image) -> Vec<(Location, usize)> {
    let map = &image.model.description().memory;
    let basic = image.basic.as_ref().map_or(0, |main| main.program.len() + main.variables.len());
    let start = map.program_start.index() + basic;
    let in_use = |bank| filled(image).any(|segment| segment.start.bank == Some(bank));
    let banks = (0..map.banks()).map(Bank).filter(|&bank| bank.0 < 8 || in_use(bank));
    let switched = banks
        .map(|bank| Location::new(Some(bank), Bank::WINDOW).physical())
        .filter(|&at| at >= MEMORY_END)
        .map(|at| at..at + Bank::SIZE);
    let areas = std::iter::once(start..MEMORY_END).chain(switched);
    areas.flat_map(|area| gaps(image, area)).map(|gap| (location(gap.start), gap.len())).collect()
}

/// `code at 8000h-80FFh`, for messages.
pub(super) fn describe(segment: &Segment) -> String {
    let last = segment.start + (segment.bytes.len() - 1) as u16;
    format!("code at {}-{last}", segment.start.address)
}

/// Checks that `holder`, such as "a tape", can put the image in a Spectrum's first `banks` banks.
pub(super) fn check_in_ram(image: &Image, holder: &str, banks: u8) -> Result<(), Diagnostic> {
    if !image.model.description().has_sinclair_rom() {
        return Err(Diagnostic::error(format!("{holder} is only for a Spectrum"))
            .with_help("for this machine, write a .bin or .hex file"));
    }
    if let Some(segment) = segment_in(image, 0..RAM_START) {
        let message = format!("{} is in the ROM, where {holder} cannot put it", describe(segment));
        return Err(Diagnostic::error(message)
            .named("Bad Org")
            .at(segment.origin)
            .with_help("begin with `org 8000h`, or write a .bin, .hex or .obj file"));
    }
    let out_of_reach = |segment: &&Segment| {
        let missing = |Bank(number)| number >= banks.min(image.model.description().memory.banks());
        segment.start.physical() >= MEMORY_END && segment.start.bank.is_some_and(missing)
    };
    match filled(image).find(out_of_reach) {
        None => Ok(()),
        Some(segment) => {
            Err(Diagnostic::error(format!("{holder} cannot hold {}", describe(segment)))
                .at(segment.origin)
                .with_help("banks 0-7 need `--machine 128`; higher ones, a .nex for the Next"))
        }
    }
}

/// Checks that `holder`, which knows only addresses, is not given two banks' code for one address.
pub(super) fn check_unbanked(image: &Image, holder: &str) -> Result<(), Diagnostic> {
    if filled(image).all(|segment| segment.start.bank.is_none()) {
        return Ok(());
    }
    let mut segments: Vec<_> = filled(image).collect();
    segments.sort_by_key(|segment| segment.start.address);
    let Some(pair) = segments.windows(2).find(|pair| pair[1].start.address.index() < pair[0].end())
    else {
        return Ok(());
    };
    let (first, second) = (describe(pair[0]), describe(pair[1]));
    Err(Diagnostic::error(format!(
        "{holder} has no banks, so it cannot hold both {first} and {second}"
    ))
    .at(pair[1].origin)
    .with_related(pair[0].origin, "the other code")
    .with_help("write a .tap, .tzx, .sna, .z80 or .nex file"))
}
