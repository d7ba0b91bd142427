//! Where bytes go: ORG, PHASE, sections, DEFS and ALIGN, and the places that they may not.

use super::values::{Role, Target};
use super::{Job, Operands, Pass};
use crate::asm::errors::{Fallible, bad_org, error, no_room, out_of_range};
use crate::asm::limits;
use crate::asm::options::{Input, Protected};
use crate::asm::output::{AreaId, Destination, Device, MEMORY_END};
use crate::asm::text::{Token, split_commas};
use crate::image::Location;
use crate::source::Span;
use crate::z80::Address;

/// The manual's protected areas.
const PROTECTED: [(u16, u16, &str); 3] = [
    (0x4000, 0x57ff, "the screen"),
    (0x5800, 0x5aff, "the screen's attributes"),
    (0x5c00, 0x5cb5, "BASIC's system variables"),
];

pub struct Layout {
    protected: Vec<Protected>,
    pub has_org: bool,

    /// DEFS areas: where, how long, whose, and from which statement.
    pub reserved: Vec<(Location, usize, AreaId, Span)>,
    /// The first two DEVICEs that were named, as they began.
    pub devices: Vec<Option<Device>>,
    /// The DEVICE that was last switched off.
    pub idle_device: Option<Device>,
    /// Whether the code since the last ORG has had its Bad Org or No Room.
    is_refused: bool,
}

impl Layout {
    pub fn only_device(&self) -> Option<Device> {
        if let [only] = &self.devices[..] { only.clone() } else { None }
    }
    pub fn new(job: &Job<'_>) -> Self {
        let mut protected = Vec::new();
        let is_fragment = matches!(job.input, Input::Fragment { .. });
        if job.rules.protects_memory && job.options.model.is_spectrum() && !is_fragment {
            protected.extend(PROTECTED.map(|(first, last, what)| Protected {
                addresses: Address(first)..=Address(last),
                what,
            }));
            protected.extend(
                job.options.environment.iter().flat_map(|environment| environment.protected()),
            );
        }
        Self {
            protected,
            has_org: is_fragment,
            devices: Vec::new(),
            reserved: Vec::new(),
            idle_device: None,
            is_refused: false,
        }
    }
}

impl Pass<'_> {
    /// Adds bytes at the counter. False if the pass has ended without them.
    #[inline]
    pub(super) fn emit(&mut self, bytes: &[u8], operands: Operands<'_>) -> bool {
        if bytes.len() <= self.output.room() {
            self.output.append(bytes);
            return true;
        }
        self.emit_across_boundaries(bytes, operands.whole(), false)
    }

    #[cold]
    fn emit_across_boundaries(&mut self, mut bytes: &[u8], span: Span, is_padding: bool) -> bool {
        if self.output.bytes.len() + bytes.len() > limits::OUTPUT_BYTES
            || self.output.runs.len() > limits::RUNS
        {
            let (bytes, runs) = (limits::OUTPUT_BYTES >> 20, limits::RUNS);
            self.abandon(no_room(
                span,
                format!("the code passes the limit of {bytes} MiB or of {runs} separate blocks"),
            ));
            return false;
        }
        while !bytes.is_empty() {
            if self.output.room() == 0 {
                self.cross_boundary(span, is_padding);
            }
            let (now, later) = bytes.split_at(bytes.len().min(self.output.room()));
            self.output.append(now);
            bytes = later;
        }
        true
    }

    /// Checks the next address, begins a run there if need be, and finds how far it is safe.
    fn cross_boundary(&mut self, span: Span, is_padding: bool) {
        let changes_page = self.cross_slot(span);
        if self.output.counter >= MEMORY_END {
            if !std::mem::replace(&mut self.layout.is_refused, true) {
                self.report(no_room(span, "the code goes past the end of memory at FFFFh"));
            } else if self.output.current_area().wrapped > 2 * MEMORY_END && self.is_expanding() {
                self.abandon(no_room(
                    span,
                    "assembly stops here, since this has filled memory several times over",
                ));
            }
            self.output.counter -= MEMORY_END;
            self.output.current_area().wrapped += MEMORY_END;
            self.output.end_run();
        }
        if changes_page || !self.output.has_open_run() {
            self.output.begin_run(span, is_padding);
        }
        let (counter, mut limit) = (self.output.counter, self.slot_limit());
        let is_guarded = self.output.area == AreaId::FIXED
            && self.output.destination != Destination::Nowhere
            && !self.listing.options.ignores_protection();
        let areas = if is_guarded { self.layout.protected.as_slice() } else { &[] };
        let starts = areas.iter().map(|area| u32::from(area.addresses.start().0));
        limit = starts.filter(|&start| start > counter).fold(limit, u32::min);
        self.output.allow_up_to(limit);
        let address = Address(counter as u16);
        if let Some(area) = areas
            .iter()
            .find(|area| area.addresses.contains(&address))
            .filter(|_| !self.layout.is_refused)
        {
            let (first, last) = (area.addresses.start(), area.addresses.end());
            let error =
                bad_org(span, format!("{address} is in {}, from {first} to {last}", area.what));
            self.layout.is_refused = true;
            self.report(error.with_help("move the code with ORG, or allow it with `OPT 1`"));
        }
    }

    /// Whether the present statement's bytes are part of the program.
    pub(super) fn places_here(&self) -> bool {
        self.output.destination == Destination::Memory && !self.is_dropped(self.output.area)
    }

    pub(super) fn is_dropped(&self, area: AreaId) -> bool {
        area != AreaId::FIXED
            && self.job.options.linking.dropped.contains(&self.output.areas[area.0 as usize].name)
    }

    pub(super) fn note_first_instruction(&mut self) {
        if self.places_here() && !self.tests.is_open() && !self.output.current_area().library {
            self.first_instruction = Some(Address(self.output.counter as u16));
        }
    }

    pub(super) fn enter_area(&mut self, area: AreaId) {
        self.output.enter(area);
        self.layout.is_refused = false;
    }

    pub(super) fn org(&mut self, operands: Operands<'_>) -> Fallible {
        let [address, page] = self.with_page(operands)?;
        let address =
            self.position_now(operands, address, Role::Origin, 0..=0xffff, "an address")?;
        self.set_origin(address as u32, operands)?;
        if page.is_empty() { Ok(()) } else { self.page(Operands { tokens: page, ..operands }) }
    }

    /// Under PHASE only `$` moves, and the bytes go on where they were.
    pub(super) fn set_origin(&mut self, address: u32, operands: Operands<'_>) -> Fallible {
        if self.tests.is_open() {
            return Err(error(
                operands.whole(),
                "a test cannot have an ORG: it is placed where it moves nothing",
            ));
        }
        if self.output.phase.is_some() {
            if !self.rules.overwrites {
                return Err(error(
                    operands.whole(),
                    "an ORG cannot come between PHASE and DEPHASE",
                ));
            }
            self.output.phase = Some(address.wrapping_sub(self.output.counter));
            return Ok(());
        }
        self.enter_area(AreaId::FIXED);
        self.output.counter = address;
        self.layout.has_org = true;
        Ok(())
    }

    pub(super) fn phase(&mut self, operands: Operands<'_>) -> Fallible {
        let [address, _page] = self.with_page(operands)?;
        let address =
            self.position_now(operands, address, Role::Step, 0..=0xffff, "an address")? as u32;
        self.output.phase = Some(address.wrapping_sub(self.output.counter));
        Ok(())
    }

    pub(super) fn dephase(&mut self, operands: Operands<'_>) -> Fallible {
        self.output.phase.take().ok_or_else(|| {
            error(operands.whole(), format!("this {} has no PHASE before it", operands.name()))
        })?;
        operands.none()
    }

    pub(super) fn entry(&mut self, operands: Operands<'_>) -> Fallible {
        let expr = self.parse(operands, operands.tokens)?;
        self.store(expr, Target::Entry);
        Ok(())
    }

    pub(super) fn alignment(&mut self, operands: Operands<'_>, tokens: &[Token]) -> Fallible<u32> {
        Ok(self.integer_now(operands, tokens, 1..=0x8000, "an alignment")?.unwrap_or(1) as u32)
    }

    pub(super) fn align(&mut self, fills: bool, operands: Operands<'_>) -> Fallible {
        const WHEN_OMITTED: u32 = 4;
        let [alignment, fill] = operands.split(usize::from(!fills))?;
        let alignment =
            if alignment.is_empty() { WHEN_OMITTED } else { self.alignment(operands, alignment)? };
        self.raise_alignment(alignment, operands.whole())?;
        let len = self.output.address().wrapping_neg() % alignment;
        if fill.is_empty() && fills {
            self.pad(len as usize, operands.whole());
            return Ok(());
        }
        self.fill_or_skip(len as usize, false, fill, operands)
    }

    /// Zeros that a file needs, but that leave a DEVICE's memory as it was.
    pub(super) fn pad(&mut self, len: usize, span: Span) {
        self.output.end_run();
        self.emit_across_boundaries(&vec![0; len], span, self.output.device.is_some());
        self.output.end_run();
    }

    pub(super) fn space(&mut self, fills: bool, operands: Operands<'_>) -> Fallible {
        let len = split_commas(operands.tokens)
            .next()
            .map_or_else(|| operands.split::<1>(1).map(|[none]| none), Ok)?;
        let fill = operands.tokens.get(len.len() + 1..).unwrap_or_default();
        if !self.rules.lenient_sizes {
            operands.split::<2>(1)?;
        }
        let len = self.position_now(operands, len, Role::Step, 0..=i32::MAX.into(), "a size")?;
        if len > MEMORY_END.into() {
            return Err(no_room(
                operands.whole(),
                format!("{len} bytes are more than memory holds"),
            ));
        }
        self.fill_or_skip(len as usize, fills, fill, operands)
    }

    /// The last of the bytes in `fill` is repeated.
    fn fill_or_skip(
        &mut self,
        len: usize,
        fills: bool,
        fill: &[Token],
        operands: Operands<'_>,
    ) -> Fallible {
        if fill.is_empty() && !fills {
            return self.skip_addresses(len, operands.whole());
        }
        let mut bytes = self.bytes_now(operands, fill)?;
        if bytes.len() > len.max(1) || bytes.len() > 1 && !self.rules.lenient_sizes {
            return Err(out_of_range(
                operands.statement.span(fill),
                "there are too many bytes to fill with",
            ));
        }
        bytes.resize(len, bytes.last().copied().unwrap_or(0));
        self.emit(&bytes, operands);
        Ok(())
    }

    fn skip_addresses(&mut self, len: usize, span: Span) -> Fallible {
        let counter = self.output.counter;
        if counter as usize + len > MEMORY_END as usize {
            return Err(no_room(
                span,
                format!("{len} bytes from {counter:04X}h go past the end of memory"),
            ));
        }
        if len > 0 {
            if self.places_here() && self.layout.reserved.len() < limits::RUNS {
                let start = Location {
                    bank: self.output.page(counter).bank,
                    address: Address(counter as u16),
                };
                self.layout.reserved.push((start, len, self.output.area, span));
            }
            self.output.counter += len as u32;
            self.output.end_run();
        }
        Ok(())
    }
}
