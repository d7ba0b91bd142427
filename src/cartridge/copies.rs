//! Decides which code a built program must copy into place as it runs, because having it there
//! from the start would show.

use std::collections::BTreeMap;

use super::footprint::{FREE, Footprint};
use super::program::StatementId;
use super::rehearsal::Outcome;
use crate::formats::scr;
use crate::image::{Image, Segment};
use crate::source::{Diagnostic, Diagnostics, Sources};

/// Room for the program's variables and the loader's stack, between the BASIC and the code.
const WORKING_ROOM: usize = 1024;
/// The loader's messages, and the first CLS, would spoil code below this.
const SCREEN_END: usize = scr::START.index() + scr::SIZE;
/// Code of up to this size is kept aside on any suspicion.
const CHEAP_COPY: usize = 0x400;

/// Routines that copy code into place, to be kept in a REM.
#[derive(Default)]
pub(super) struct Copies {
    pub remark: Vec<u8>,
    /// Where each invocation's routine is in `remark`.
    pub offsets: BTreeMap<StatementId, usize>,
}

pub(super) struct Copying<'a> {
    pub footprint: Footprint<'a>,
    pub outcomes: &'a BTreeMap<StatementId, Outcome>,
    pub sources: &'a Sources,
    /// A test calls the code without the BASIC.
    pub is_for_tests: bool,
}

impl Copying<'_> {
    /// Takes the code that must not be loaded out of `image`. `end_with` says where the BASIC would
    /// end if it had some copies.
    pub fn decide(
        &self,
        image: &mut Image,
        ramtop: usize,
        end_with: impl Fn(&Copies) -> usize,
        warnings: &mut Diagnostics,
    ) -> Result<Copies, Diagnostic> {
        let meets = |id: StatementId, segment: &Segment, differing: bool| {
            self.all_code().any(|(other_id, other)| {
                other_id != id && overlap(segment, other) && (segment != other || !differing)
            })
        };
        let unloaded: Vec<&Segment> =
            self.all_code().map(|(_, it)| it).filter(|it| self.can_be_touched_early(it)).collect();
        let is_unloaded = |segment: &Segment| unloaded.iter().any(|other| overlap(segment, other));
        let must = |id, segment: &Segment| is_in_screen(segment) || meets(id, segment, true);
        let should = |id, segment: &Segment| {
            must(id, segment)
                || meets(id, segment, false)
                || self.footprint.flow.can_repeat(id)
                || is_unloaded(segment)
        };
        image.segments.retain(|segment| !is_in_screen(segment));
        let starts = image.segments.iter().map(|segment| segment.start.address.index());
        let lowest = starts.filter(|start| FREE.contains(start)).min().unwrap_or(ramtop);
        let room = WORKING_ROOM + self.footprint.arrays();
        let fits = |copies: &Copies| copies.remark.is_empty() || end_with(copies) + room <= lowest;
        let span = |copies: &Copies| {
            copies.offsets.keys().next().map(|&id| self.footprint.program.statements[id].span)
        };
        let copies = self.copies_of(should);
        if fits(&copies) {
            image.segments.retain(|segment| !is_unloaded(segment));
            return Ok(copies);
        }
        let (message, note) = match unloaded.is_empty() {
            true => (
                "this can be reached again, but the built program has no room to restore the code",
                "the code is loaded once, so what the program changes in it stays changed",
            ),
            false => (
                "the built program has no room to keep this code aside until it gets here",
                "the code is loaded with the tape, and the program may use its memory before this",
            ),
        };
        warnings.push(Diagnostic::warning(message).at(span(&copies)).with_note(note));
        let copies = self.copies_of(must);
        if !fits(&copies) {
            let message =
                "this code must be put in place at run time, and there is no room for a copy of it";
            return Err(Diagnostic::error(message).named("No Room").at(span(&copies)));
        }
        Ok(copies)
    }

    fn all_code(&self) -> impl Iterator<Item = (StatementId, &Segment)> {
        let code = self.outcomes.iter();
        let code = code.flat_map(|(&id, outcome)| outcome.code.iter().map(move |it| (id, it)));
        code.filter(|(_, segment)| segment.start.bank.is_none() && !segment.bytes.is_empty())
    }

    /// Whether the program may read or write the memory of `segment` before that is put there.
    fn can_be_touched_early(&self, segment: &Segment) -> bool {
        let start = segment.start.address.index();
        let area = start..start + segment.bytes.len();
        let may_aim = area.len() <= CHEAP_COPY || self.footprint.names_near(&area, self.sources);
        let placing = self.all_code().filter(|(_, other)| *other == segment).map(|(id, _)| id);
        !self.is_for_tests && self.footprint.may_use_before(&area, may_aim, placing)
    }

    fn copies_of(&self, is_copied: impl Fn(StatementId, &Segment) -> bool) -> Copies {
        let (mut copies, mut made) = (Copies::default(), BTreeMap::new());
        let copied: Vec<_> = self.all_code().filter(|&(id, it)| is_copied(id, it)).collect();
        for own in copied.chunk_by(|one, other| one.0 == other.0) {
            let code: Vec<&Segment> = own.iter().map(|&(_, segment)| segment).collect();
            let offset = made.entry(copier(&code)).or_insert_with_key(|routine| {
                copies.remark.extend(routine);
                copies.remark.len() - routine.len()
            });
            copies.offsets.insert(own[0].0, *offset);
        }
        copies
    }
}

fn is_in_screen(segment: &Segment) -> bool {
    segment.start.ram_bank().is_some() && segment.start.address.index() < SCREEN_END
}

fn overlap(one: &Segment, other: &Segment) -> bool {
    let (start, other_start) = (one.start.physical(), other.start.physical());
    start < other_start + other.bytes.len() && other_start < start + one.bytes.len()
}

/// A routine that runs wherever it is, with its own address in BC as USR leaves it, followed by
/// the code that it copies. It starts with a zero, so that the REM never looks like source.
fn copier(code: &[&Segment]) -> Vec<u8> {
    const NOP: u8 = 0x00;
    const LD_BC: u8 = 0x01;
    const ADD_HL_BC: u8 = 0x09;
    const LD_DE: u8 = 0x11;
    const LD_HL: u8 = 0x21;
    const RET: u8 = 0xc9;
    const LDIR: [u8; 2] = [0xed, 0xb0];
    let word = |value: usize| (value as u16).to_le_bytes();
    let mut moves = Vec::new();
    for segment in code {
        let ([to_low, to_high], [low, high]) =
            (word(segment.start.address.index()), word(segment.bytes.len()));
        moves.extend([LD_DE, to_low, to_high, LD_BC, low, high, LDIR[0], LDIR[1]]);
    }
    moves.push(RET);
    let [low, high] = word(5 + moves.len());
    let bytes = code.iter().flat_map(|segment| segment.bytes.iter().copied());
    [NOP, LD_HL, low, high, ADD_HL_BC].into_iter().chain(moves).chain(bytes).collect()
}
