//! Adding bytes, which costs one comparison until they reach a boundary, and reading them back.

use super::areas::AreaId;
use super::output::{Destination, Run};
use super::paging::SlotEnd;
use super::position::{Layout, MEMORY_END};
use crate::asm::errors::{Fallible, no_room};
use crate::asm::limits;
use crate::asm::options::PastEnd;
use crate::asm::report::Log;
use crate::asm::text::Operands;
use crate::image::{Bank, Location};
use crate::source::{Diagnostic, Span};
use crate::z80::Address;

impl Layout {
    /// How many bytes have been made, which is the offset of the next.
    #[inline]
    pub fn made(&self) -> usize {
        self.bytes().len()
    }

    /// In the order that they were made.
    #[inline]
    pub fn bytes(&self) -> &[u8] {
        self.output.bytes()
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.output.into_bytes()
    }

    pub fn runs(&self) -> &[Run] {
        self.output.runs()
    }

    /// The bytes from `offset` on, to be patched.
    #[inline]
    pub fn patch(&mut self, offset: usize) -> &mut [u8] {
        self.output.bytes_from(offset)
    }

    /// The offset of the byte last assembled at `address`, as memory is paged now, among the first
    /// `made`.
    pub fn offset_of(&self, address: Address, made: usize) -> Option<usize> {
        let wanted = self.paging().map_or(address.index(), |paging| paging.index(address));
        self.output.offset_of(wanted, made, |run| !run.is_padding && !self.is_of_past_test(run))
    }

    /// Adds bytes at the counter. False if the pass has ended without them.
    #[inline(always)]
    pub fn emit(&mut self, bytes: &[u8], operands: Operands<'_>, log: &mut Log) -> bool {
        self.emit_in_run(bytes) || self.emit_across_boundaries(bytes, operands.whole(), false, log)
    }

    /// Adds bytes if the open run takes them unchecked.
    #[inline]
    pub fn emit_in_run(&mut self, bytes: &[u8]) -> bool {
        let fits = bytes.len() <= self.room();
        if fits {
            self.append(bytes);
        }
        fits
    }

    /// Zeros that a file needs, but that leave paged memory as it was.
    pub fn pad(&mut self, len: usize, span: Span, log: &mut Log) {
        self.end_run();
        self.emit_across_boundaries(&vec![0; len], span, self.paging.is_some(), log);
        self.turn_full_page();
        self.end_run();
    }

    /// Turns the page of a slot that asks for that and has just been filled, so that a label before
    /// the next byte has that byte's address.
    #[inline]
    pub fn turn_full_page(&mut self) {
        if self.counter == self.limit
            && self.has_open_run()
            && let Some(paging) = self.paging.as_mut().filter(|_| !self.area.is_named())
            && (self.counter as usize).is_multiple_of(paging.slot_size())
            && paging.turn(paging.slot_of(Address((self.counter - 1) as u16)))
        {
            self.counter -= paging.slot_size() as u32;
            self.end_run();
        }
    }

    /// Takes the counter and `$` back over what has been made.
    pub fn go_back(&mut self, len: u32) {
        self.counter = self.counter.wrapping_sub(len) % MEMORY_END;
        self.end_run();
    }

    /// Passes over addresses, and reserves them.
    pub fn skip(&mut self, len: usize, span: Span) -> Fallible {
        let counter = self.counter;
        if counter as usize + len > MEMORY_END as usize {
            let message = format!("{len} bytes from {counter:04X}h go past the end of memory");
            return Err(no_room(span, message));
        }
        if len > 0 {
            if self.places_here() && !self.in_test() && self.skipped.len() < limits::RUNS {
                let start = self.page(counter).location(Address(counter as u16));
                self.skipped.push((start, len, self.area, span));
            }
            self.counter += len as u32;
            self.end_run();
        }
        Ok(())
    }

    /// How many more bytes the open run takes unchecked.
    #[inline]
    fn room(&self) -> usize {
        self.limit.saturating_sub(self.counter) as usize
    }

    fn has_open_run(&self) -> bool {
        self.limit != 0
    }

    #[inline]
    fn append(&mut self, bytes: &[u8]) {
        self.output.append(bytes);
        self.counter += bytes.len() as u32;
    }

    #[cold]
    fn emit_across_boundaries(
        &mut self,
        mut bytes: &[u8],
        span: Span,
        is_padding: bool,
        log: &mut Log,
    ) -> bool {
        if self.made() + bytes.len() > limits::OUTPUT_BYTES || self.runs().len() > limits::RUNS {
            let (bytes, runs) = (limits::OUTPUT_BYTES >> 20, limits::RUNS);
            let message =
                format!("the code passes the limit of {bytes} MiB or of {runs} separate blocks");
            log.abandon(no_room(span, message));
            return false;
        }
        while !bytes.is_empty() {
            if self.room() == 0 {
                self.cross_boundary(span, is_padding, log);
            }
            let (now, later) = bytes.split_at(bytes.len().min(self.room()));
            self.append(now);
            bytes = later;
        }
        true
    }

    /// Checks the next address, begins a run there if need be, and finds how far it is safe.
    fn cross_boundary(&mut self, span: Span, is_padding: bool, log: &mut Log) {
        let changes_page = self.cross_slot(span, log);
        if self.counter >= MEMORY_END {
            self.wrap_round(span, log);
        }
        if changes_page || !self.has_open_run() {
            self.begin_run(span, is_padding);
        }
        self.limit = self.slot_limit();
        if self.area == AreaId::FIXED && self.destination.is_kept() {
            self.limit =
                self.limit.min(self.protection.next_after(self.counter).unwrap_or(u32::MAX));
            if !self.is_refused
                && let Some(refusal) = self.protection.refusal(Address(self.counter as u16), span)
            {
                self.is_refused = true;
                log.report(refusal);
            }
        }
    }

    fn wrap_round(&mut self, span: Span, log: &mut Log) {
        if self.past_end != PastEnd::Error && self.paging.is_none() && !self.area.is_named() {
            if self.past_end == PastEnd::Warning && self.laps == 0 {
                let warning = Diagnostic::warning("the code goes past the end of memory at FFFFh");
                let note = "only a file that takes bytes as they are assembled has the rest";
                log.report(warning.at(span).with_note(note));
            }
            self.laps = self.laps.wrapping_add(MEMORY_END);
        } else if !std::mem::replace(&mut self.is_refused, true) {
            log.report(no_room(span, "the code goes past the end of memory at FFFFh"));
        } else if self.areas.wrapped(self.area) > 2 * MEMORY_END && log.is_repeating() {
            let message = "assembly stops here, since this has filled memory several times over";
            log.abandon(no_room(span, message));
        }
        self.counter -= MEMORY_END;
        self.areas.wrap(self.area, MEMORY_END);
        self.end_run();
    }

    fn begin_run(&mut self, origin: Span, is_padding: bool) {
        let address = Address(self.counter as u16);
        let paging = self.paging.as_ref().filter(|_| !self.area.is_named());
        let unpaged = Location::new(self.page(self.counter).bank, address);
        self.output.begin(Run {
            address,
            location: paging.map_or(unpaged, |paging| paging.location(address)),
            in_pages: paging.map(|paging| paging.index(address)),
            offset: self.made(),
            origin,
            area: self.area,
            destination: if self.laps == 0 { self.destination } else { Destination::Nowhere },
            is_padding,
        });
    }

    /// The address at which the present run must next be looked at.
    fn slot_limit(&self) -> u32 {
        let size = match &self.paging {
            Some(paging) => paging.slot_size() as u32,
            None if self.areas.placed_bank(self.area).is_some() => Bank::SIZE as u32,
            None => MEMORY_END,
        };
        MEMORY_END.min((self.counter / size + 1) * size)
    }

    /// Does what the slot asks if code has just run to its end. Says whether the next byte needs
    /// a run of its own.
    fn cross_slot(&mut self, span: Span, log: &mut Log) -> bool {
        let (counter, has_run) = (self.counter as usize, self.has_open_run());
        let Some(paging) = &mut self.paging else { return false };
        if !has_run || !counter.is_multiple_of(paging.slot_size()) {
            return false;
        }
        let slot = paging.slot_of(Address((counter - 1) as u16));
        let message = format!("the code runs past the end of slot {slot}");
        match paging.run_off(slot) {
            SlotEnd::NextPage => self.counter -= paging.slot_size() as u32,
            SlotEnd::Error => log.report(no_room(span, message)),
            SlotEnd::Warning => log.report(Diagnostic::warning(message).at(span)),
            SlotEnd::GoOn => {}
        }
        true
    }
}
