//! Finds BASIC a place that the code leaves alone. It needs one stretch of memory for its
//! channels, program, workspace and stack. That is normally just after the system variables; if
//! the code is there, the loader moves BASIC up, much as an Interface 1 does.

use std::ops::Range;

use crate::basic::sysvars;
use crate::formats::memory::{MEMORY_END, PAGED_START, describe, filled, gaps, segment_in};
use crate::image::Image;
use crate::source::Diagnostic;

/// Where BASIC's memory starts and ends on a fresh machine.
pub(super) const CHANNELS: usize = sysvars::CHANNELS.index();
pub(super) const GRAPHICS: usize = sysvars::USER_GRAPHICS.index();
/// What LOAD needs beyond the program: its workspace, the 80 bytes that the ROM insists on, and
/// the stack.
const LEAST_HEADROOM: usize = 156;
/// With this much more, there is room for a LOAD typed with a name.
const SLACK: usize = 20;

/// The least memory in which BASIC can run a loader of this length.
pub(super) fn needed_for(program_len: usize) -> usize {
    sysvars::PROGRAM_START.index() - CHANNELS + program_len + LEAST_HEADROOM
}

/// The memory that BASIC has, from its channels to RAMTOP.
#[derive(Clone, Debug)]
pub(super) struct Home(pub Range<usize>);

impl Home {
    /// `program_len` says how large BASIC's program would be in a given home.
    pub fn find(image: &Image, program_len: impl Fn(&Self) -> usize) -> Result<Self, Diagnostic> {
        let needed = |home: &Self| needed_for(program_len(home));
        if let Some(chosen) = image.basic_memory.clone().map(Self) {
            let below_code = gaps(image, chosen.0.clone()).into_iter().next();
            if below_code
                .is_some_and(|gap| gap.start == chosen.0.start && gap.len() >= needed(&chosen))
            {
                return Ok(chosen);
            }
        }
        // A stack above C000h would vanish when another bank is paged in.
        let is_banked = filled(image).any(|segment| segment.start.physical() >= MEMORY_END);
        let ceilings: &[usize] = match image.model.description().memory.has_paging() {
            _ if is_banked => &[PAGED_START],
            true if image.basic.is_none() => &[PAGED_START, GRAPHICS],
            _ => &[GRAPHICS],
        };
        let candidates = |&ceiling: &usize| {
            let gaps = gaps(image, CHANNELS..ceiling);
            let usual = gaps.first().filter(|gap| gap.start == CHANNELS).cloned();
            usual.into_iter().chain(gaps.into_iter().max_by_key(Range::len)).map(Self)
        };
        let mut homes: Vec<_> = ceilings.iter().flat_map(candidates).collect();
        let fitting = |slack| homes.iter().find(|home| home.0.len() >= needed(home) + slack);
        if let Some(home) = fitting(SLACK).or_else(|| fitting(0)) {
            return Ok(home.clone());
        }
        let largest = homes.pop().unwrap_or(Self(CHANNELS..CHANNELS));
        let in_the_way = segment_in(image, CHANNELS..MEMORY_END);
        let what = if image.basic.is_some() { "BASIC program" } else { "tape's BASIC loader" };
        Err(Diagnostic::error(format!("there is no room for the {what} and its stack"))
            .at(in_the_way.and_then(|segment| segment.origin))
            .with_note(format!(
                "they need {} bytes in one piece between {CHANNELS:04X}h and {:04X}h, and the \
                 largest free piece has {}",
                needed(&largest),
                ceilings[ceilings.len() - 1] - 1,
                largest.0.len(),
            ))
            .with_help("start the code at 6000h or above, or write a .sna or .z80 file"))
    }

    /// How far BASIC must be moved up.
    pub fn shift(&self) -> u16 {
        (self.0.start - CHANNELS) as u16
    }

    pub fn ramtop(&self) -> u16 {
        (self.0.end - 1) as u16
    }
}

/// The memory to give BASIC in a machine that is not loaded from tape, if code lies in the `margin`
/// bytes after its program, or before them. Code over the system variables has no use for BASIC.
/// A BASIC program that does not choose its memory always has what its tape would give it.
pub fn basic_home(image: &Image, margin: usize) -> Result<Option<Range<usize>>, Diagnostic> {
    let len = image.basic.as_ref().map_or(0, |main| main.program.len() + main.variables.len());
    let start = image.basic_memory.as_ref().map_or(CHANNELS, |memory| memory.start);
    let end = start + (sysvars::PROGRAM_START.index() - CHANNELS) + len + margin;
    let has_variables = segment_in(image, sysvars::KSTATE.index()..CHANNELS).is_none();
    let is_plain_basic = image.basic.is_some() && image.basic_memory.is_none();
    let find = || Home::find(image, |_| len).map(|home| home.0);
    match has_variables && segment_in(image, start..end).is_some() {
        true => find().map(Some),
        false if is_plain_basic && has_variables && filled(image).next().is_some() => {
            Ok(find().ok())
        }
        false => Ok(None),
    }
}

/// The ROM uses these at every moment of loading, so they cannot be moved aside.
pub(super) fn check_system_variables(image: &Image) -> Result<(), Diagnostic> {
    // The record of the paging is among further variables in the printer buffer.
    let has_paging = image.model.description().memory.has_paging();
    let area = if has_paging { sysvars::PRINTER_BUFFER } else { sysvars::KSTATE }.index()..CHANNELS;
    let Some(segment) = segment_in(image, area.clone()) else { return Ok(()) };
    Err(Diagnostic::error(format!(
        "{} would overwrite the system variables ({:04X}h-{:04X}h), which the tape's loader needs",
        describe(segment),
        area.start,
        area.end - 1,
    ))
    .at(segment.origin)
    .with_help("move the code, or write a .sna or .z80 file, which needs no loader"))
}
