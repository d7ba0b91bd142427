//! Where the next byte goes, and the ways in which that changes.

use std::ops::Range;

use super::areas::{AreaId, Areas, Constraint};
use super::output::{Destination, Output, Run};
use super::paging::{Page, Paging};
use super::protection::Protection;
use crate::asm::assembly::Section;
use crate::asm::dialect::Rules;
use crate::asm::errors::{Fallible, error};
use crate::asm::options::{Input, Linking, Options, PastEnd};
use crate::image::{Location, Model};
use crate::source::Span;
use crate::z80::Address;

/// One past the last address.
pub const MEMORY_END: u32 = 0x10000;

pub struct Layout {
    pub(super) output: Output,
    pub(super) areas: Areas,
    pub(super) area: AreaId,
    /// Where the next byte goes.
    pub(super) counter: u32,
    /// The address up to which bytes join the open run unchecked; 0 if none is open.
    pub(super) limit: u32,
    pub(super) destination: Destination,
    pub(super) paging: Option<Paging>,
    pub(super) protection: Protection,
    /// Whether the code since the last ORG has had its Bad Org or No Room.
    pub(super) is_refused: bool,
    /// What DEFS has passed over: where, how long, whose, and from which statement.
    pub(super) skipped: Vec<(Location, usize, AreaId, Span)>,
    /// Whether an ORG back over earlier bytes replaces them.
    pub(super) overwrites: bool,
    /// Under PHASE, what `$` exceeds the counter by, modulo 2³².
    phase: Option<u32>,
    /// The page in which the PHASE says that its code will run.
    phase_page: Option<u16>,
    /// Each change of `phase`, after how many bytes had been made.
    pub(super) phases: Vec<(usize, u32)>,
    pub(super) past_end: PastEnd,
    /// The whole 64Ks by which the code has gone past the end of memory.
    pub(super) laps: u32,
    model: Model,
    outside_test: Option<OutsideTest>,
    outside_pack: Option<OutsidePack>,
}

/// What the open block of packed code has interrupted.
struct OutsidePack {
    counter: u32,
    laps: u32,
    phase: Option<u32>,
    destination: Destination,
    paging: Option<Paging>,
    past_end: PastEnd,
}

/// What the open test has interrupted.
struct OutsideTest {
    area: AreaId,
    phase: Option<u32>,
    destination: Destination,
    made: usize,
}

impl Layout {
    pub fn new(input: &Input, options: &Options<'_>, rules: &Rules) -> Self {
        let origin = if let Input::Fragment { origin, .. } = input { Some(*origin) } else { None };
        let placed = || options.linking.places.get("").copied().unwrap_or_default();
        let start = origin.map_or_else(placed, Location::from);
        let mut layout =
            Self::starting_at(start, options.model, &options.linking, rules.chains_sections);
        (layout.overwrites, layout.past_end) = (rules.overwrites, options.past_end);
        if origin.is_some() {
            layout.areas.note_org();
        } else if rules.protects_memory && options.model.description().has_sinclair_rom() {
            layout.protection = Protection::of_spectrum(options.environment);
        }
        layout
    }

    /// For expressions outside any source.
    pub fn empty(model: Model) -> Self {
        Self::starting_at(Location::default(), model, &Linking::default(), false)
    }

    fn starting_at(start: Location, model: Model, linking: &Linking, chains: bool) -> Self {
        Self {
            output: Output::default(),
            areas: Areas::new(start, linking, chains),
            area: AreaId::UNNAMED,
            counter: start.address.0.into(),
            limit: 0,
            destination: Destination::Memory,
            paging: None,
            protection: Protection::default(),
            is_refused: false,
            skipped: Vec::new(),
            overwrites: false,
            phase: None,
            phase_page: None,
            phases: Vec::new(),
            past_end: PastEnd::Error,
            laps: 0,
            model,
            outside_test: None,
            outside_pack: None,
        }
    }

    /// `$`.
    #[inline]
    pub fn address(&self) -> u32 {
        let Some(excess) = self.phase else { return self.counter() };
        let address = self.counter().wrapping_add(excess);
        // `$` may be just past the end, where no byte has been put yet.
        let wraps = address > MEMORY_END && self.overwrites && self.past_end != PastEnd::Allowed;
        if wraps { address % MEMORY_END } else { address }
    }

    /// `$` in 16 bits.
    #[inline]
    pub fn running_address(&self) -> Address {
        Address(self.address() as u16)
    }

    /// Where the next byte goes, which under PHASE is not `$`.
    #[inline]
    pub fn counter(&self) -> u32 {
        self.counter.wrapping_add(self.laps)
    }

    /// What `$` exceeds the address that it has before linking by, where sections are chained.
    #[inline]
    pub fn unlinked_base(&self) -> u32 {
        if self.is_phased() { 0 } else { self.areas.chain_base(self.area) }
    }

    /// Whether the present area is a section that the end of its file closes.
    pub fn ends_with_file(&self) -> bool {
        self.area.is_named() && !self.areas.is_chained(self.area)
    }

    /// Whether ORG and PHASE may name an address outside 16 bits.
    pub fn has_long_addresses(&self) -> bool {
        self.past_end == PastEnd::Allowed && self.paging.is_none()
    }

    pub fn set_past_end(&mut self, past_end: PastEnd) {
        self.past_end = past_end;
    }

    /// Where `$` is when the program runs.
    #[inline]
    pub fn location(&self) -> Location {
        self.page(self.address()).location(self.running_address())
    }

    /// The page that is at `address` now.
    #[inline]
    pub fn page(&self, address: u32) -> Page {
        match (self.areas.placed_bank(self.area), &self.paging) {
            (Some(bank), _) => Page { number: bank.0.into(), bank: Some(bank), ..Page::default() },
            (None, Some(paging)) if !self.area.is_named() => match self.phase_page {
                Some(number) => paging.page_at(number, Address(address as u16)),
                None => paging.page(Address(address as u16)),
            },
            _ => Page::at_start(Address(address as u16)),
        }
    }

    #[inline]
    pub fn area(&self) -> AreaId {
        self.area
    }

    #[inline]
    pub fn is_dropped(&self, area: AreaId) -> bool {
        self.areas.is_dropped(area)
    }

    /// Whether the present statement's bytes are part of the program.
    #[inline]
    pub fn places_here(&self) -> bool {
        self.destination == Destination::Memory && !self.is_dropped(self.area)
    }

    /// Whether the program could start at the next byte: it is in no test and no library.
    pub fn could_start_here(&self) -> bool {
        self.places_here() && !self.in_test() && !self.areas.is_library(self.area)
    }

    pub fn enter(&mut self, area: AreaId) {
        self.counter = self.areas.switch(self.area, self.counter, area);
        (self.area, self.is_refused, self.laps) = (area, false, 0);
        self.end_run();
    }

    pub fn enter_section(&mut self, name: &str, span: Span, linking: &Linking) -> Fallible {
        self.areas.named(name, span, linking).map(|area| self.enter(area))
    }

    /// Constrains the present area.
    pub fn constrain(&mut self, constraint: Constraint, span: Span) -> Fallible {
        self.areas.constrain(self.area, constraint, span)
    }

    /// Under PHASE only `$` moves, and the bytes go on where they were.
    pub fn set_origin(&mut self, address: u32, span: Span) -> Fallible {
        if self.in_test() {
            return Err(error(
                span,
                "a test cannot have an ORG: it is placed where it moves nothing",
            ));
        }
        self.refuse_if_packing("ORG", span)?;
        if !self.is_phased() {
            self.enter(AreaId::FIXED);
            (self.counter, self.laps) = (address % MEMORY_END, address - address % MEMORY_END);
            self.areas.note_org();
        } else if self.overwrites {
            self.begin_phase(address);
        } else {
            return Err(error(span, "an ORG cannot come between PHASE and DEPHASE"));
        }
        Ok(())
    }

    pub fn begin_phase(&mut self, address: u32) {
        let excess = address.wrapping_sub(self.counter());
        self.phase = Some(excess);
        self.phases.push((self.made(), excess));
    }

    /// It holds until the PHASE ends.
    pub fn set_phase_page(&mut self, page: Option<u16>) {
        self.phase_page = page;
    }

    /// False if there was none.
    pub fn end_phase(&mut self) -> bool {
        self.phase_page = None;
        self.phases.push((self.made(), 0));
        self.phase.take().is_some()
    }

    pub fn is_phased(&self) -> bool {
        self.phase.is_some()
    }

    #[inline]
    pub fn is_phased_in_no_page(&self) -> bool {
        self.phase.is_some() && self.phase_page.is_none()
    }

    /// Sends what follows to the start of the tests' section.
    pub fn begin_test(&mut self, span: Span, linking: &Linking) -> Fallible {
        let destination = std::mem::replace(&mut self.destination, Destination::Memory);
        let (area, phase, made) = (self.area, self.phase.take(), self.made());
        self.outside_test = Some(OutsideTest { area, phase, destination, made });
        self.enter_section(Section::TESTS, span, linking)
    }

    /// Goes on where the test began. Gives the offsets of the bytes that it made, and its size.
    pub fn end_test(&mut self) -> (Range<usize>, usize) {
        let Some(outside) = self.outside_test.take() else { return (0..0, 0) };
        let tests = self.area;
        self.enter(outside.area);
        (self.phase, self.destination) = (outside.phase, outside.destination);
        (outside.made..self.made(), self.areas.rewind(tests))
    }

    /// Has what follows assembled for `address`, and kept out of memory.
    pub fn begin_pack(&mut self, address: Address, span: Span) -> Fallible {
        self.refuse_if_packing("packed block of its own", span)?;
        self.outside_pack = Some(OutsidePack {
            counter: std::mem::replace(&mut self.counter, address.0.into()),
            laps: std::mem::take(&mut self.laps),
            phase: self.phase.replace(0),
            destination: std::mem::replace(&mut self.destination, Destination::Packer),
            paging: self.paging.take(),
            past_end: std::mem::replace(&mut self.past_end, PastEnd::Error),
        });
        self.end_run();
        Ok(())
    }

    /// Goes on where the block began. Gives the address at which it has ended.
    pub fn end_pack(&mut self) -> u32 {
        let end = self.counter;
        if let Some(outside) = self.outside_pack.take() {
            (self.counter, self.laps, self.phase) = (outside.counter, outside.laps, outside.phase);
            (self.destination, self.paging) = (outside.destination, outside.paging);
            self.past_end = outside.past_end;
            self.phases.push((self.made(), self.phase.unwrap_or(0)));
            self.end_run();
        }
        end
    }

    /// A test within the block is no part of it.
    pub fn refuse_if_packing(&self, what: &str, span: Span) -> Fallible {
        match self.destination {
            Destination::Packer => Err(error(span, format!("a packed block can have no {what}"))),
            _ => Ok(()),
        }
    }

    pub fn holds_tests(&self, area: AreaId) -> bool {
        self.areas.holds_tests(area)
    }

    /// Whether `run` is of a test that has ended, and so is no longer in memory.
    pub(super) fn is_of_past_test(&self, run: &Run) -> bool {
        self.holds_tests(run.area)
            && self.outside_test.as_ref().is_none_or(|outside| run.offset < outside.made)
    }

    pub fn in_test(&self) -> bool {
        self.outside_test.is_some()
    }

    pub fn send_to(&mut self, destination: Destination) {
        self.end_run();
        match &mut self.outside_pack {
            Some(outside) => outside.destination = destination,
            None => self.destination = destination,
        }
    }

    pub fn lift_protection(&mut self, is_lifted: bool) {
        self.protection.lift(is_lifted);
        // The next byte is checked, though it may join the open run.
        self.limit = self.limit.min(self.counter);
    }

    /// The machine that the code is for, which the source may change.
    #[inline]
    pub fn model(&self) -> Model {
        self.model
    }

    pub fn set_model(&mut self, model: Model) {
        self.model = model;
    }

    pub fn paging(&self) -> Option<&Paging> {
        self.paging.as_ref()
    }

    /// A change takes effect with the next run.
    pub fn paging_mut(&mut self) -> Option<&mut Paging> {
        self.paging.as_mut()
    }

    /// Gives the paging that was in force. The change takes effect with the next run.
    pub fn replace_paging(&mut self, paging: Option<Paging>) -> Option<Paging> {
        self.laps *= u32::from(paging.is_none());
        std::mem::replace(&mut self.paging, paging)
    }

    /// Makes the next byte begin a run.
    pub fn end_run(&mut self) {
        self.limit = 0;
    }
}
