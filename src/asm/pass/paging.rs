//! Banked memory: BANK, and SjASMPlus's DEVICE, SLOT, PAGE and MMU.

use super::{Operands, Pass};
use crate::asm::dialect::Paging;
use crate::asm::errors::{Fallible, bad_operands, error, no_room, out_of_range, quote};
use crate::asm::output::{AreaId, Device, MEMORY_END, SlotEnd};
use crate::asm::text::Token;
use crate::image::{Bank, Model};
use crate::source::{Diagnostic, Span};
use crate::z80::Address;

impl Pass<'_> {
    pub(super) fn paging(&mut self, paging: Paging, operands: Operands<'_>) -> Fallible {
        self.output.end_run();
        match paging {
            Paging::Bank => self.bank(operands),
            Paging::Device => self.choose_device(operands),
            Paging::Page => self.page(operands),
            Paging::Mmu => self.mmu(operands),
            Paging::Slot => {
                let slot = self.slot_number(operands, operands.tokens)?;
                self.device(operands)?.slot = slot;
                Ok(())
            }
        }
    }

    /// A value, and the page that may follow it in a dialect that has devices.
    pub(super) fn with_page<'s>(&self, operands: Operands<'s>) -> Fallible<[&'s [Token]; 2]> {
        if self.rules.has_devices {
            operands.split(1)
        } else {
            Ok([operands.split::<1>(1)?[0], &[]])
        }
    }

    pub(super) fn bank_number(
        &mut self,
        operands: Operands<'_>,
        tokens: &[Token],
    ) -> Fallible<Option<u8>> {
        let Some(last) = self.model.banks().checked_sub(1) else {
            return Err(error(operands.whole(), "this machine has no banks")
                .with_help("build with `--machine 128`"));
        };
        Ok(self.integer_now(operands, tokens, 0..=last.into(), "a bank")?.map(|bank| bank as u8))
    }

    /// Pages a bank in at C000h.
    fn bank(&mut self, operands: Operands<'_>) -> Fallible {
        if self.output.area > AreaId::FIXED {
            return Err(error(operands.whole(), "a section takes its bank from SECTION")
                .with_help("write `section NAME, bank N`"));
        }
        let bank = self.bank_number(operands, operands.split::<1>(1)?[0])?.unwrap_or(0);
        self.output.device.get_or_insert_with(|| Device::banked(self.model)).pages[3] = bank;
        Ok(())
    }

    pub(super) fn device(&mut self, operands: Operands<'_>) -> Fallible<&mut Device> {
        let missing =
            || error(operands.whole(), format!("{} needs a DEVICE before it", operands.name()));
        self.output.device.as_mut().ok_or_else(missing)
    }

    /// A device that is chosen again has kept its paging.
    fn choose_device(&mut self, operands: Operands<'_>) -> Fallible {
        let [name, _top_of_memory] = operands.split(1)?;
        let text = operands.statement.text_across(name);
        let chosen = Device::named(text);
        if chosen.is_none() && !text.eq_ignore_ascii_case("none") {
            let names: Vec<&str> = Device::names().collect();
            let error = error(
                operands.statement.span(name),
                format!("the device {} is not supported", quote(text)),
            );
            return Err(error.with_note(format!("the devices are NONE, {}", names.join(", "))));
        }
        if self.layout.devices.len() < 2 {
            self.layout.devices.push(chosen.clone());
        }
        self.layout.idle_device = self.output.device.take().or(self.layout.idle_device.take());
        let Some(chosen) = chosen else { return Ok(()) };
        let is_same =
            |idle: &mut Device| (idle.model, idle.page_count) == (chosen.model, chosen.page_count);
        if chosen.model.banks() > self.model.banks() {
            self.model = chosen.model;
        }
        self.output.device = self.layout.idle_device.take_if(is_same).or(Some(chosen));
        Ok(())
    }

    fn page_number(
        &mut self,
        operands: Operands<'_>,
        tokens: &[Token],
        following: usize,
    ) -> Fallible<u8> {
        let last = self.device(operands)?.page_count as i64 - 1 - following as i64;
        Ok(self.integer_now(operands, tokens, 0..=last, "a page")?.unwrap_or(0) as u8)
    }

    pub(super) fn page(&mut self, operands: Operands<'_>) -> Fallible {
        let page = self.page_number(operands, operands.tokens, 0)?;
        let device = self.device(operands)?;
        device.pages[device.slot] = page;
        Ok(())
    }

    /// A slot is given by its number or by its first address.
    fn slot_number(&mut self, operands: Operands<'_>, tokens: &[Token]) -> Fallible<usize> {
        let value = self.integer_now(operands, tokens, 0..=0xffff, "a slot")?.unwrap_or(0) as usize;
        let device = self.device(operands)?;
        match (device.pages.len(), device.slot_size()) {
            (slots, _) if value < slots => Ok(value),
            (_, size) if value.is_multiple_of(size) => Ok(value / size),
            (slots, _) => Err(out_of_range(
                operands.statement.span(tokens),
                format!("a slot must be from 0 to {}, not {value}", slots - 1),
            )),
        }
    }

    fn mmu(&mut self, operands: Operands<'_>) -> Fallible {
        let [slots, page, address] = operands.split(2)?;
        let (first, rest) = self.split_juxtaposed(slots);
        let first = self.slot_number(operands, first)?;
        let (last, end) = match operands.statement.text_across(rest) {
            "" => (first, SlotEnd::GoOn),
            "e" | "E" => (first, SlotEnd::Error),
            "w" | "W" => (first, SlotEnd::Warning),
            "n" | "N" => (first, SlotEnd::NextPage),
            _ => (self.slot_number(operands, rest)?, SlotEnd::GoOn),
        };
        let following = last.checked_sub(first).ok_or_else(|| {
            bad_operands(operands.whole(), "the last slot comes before the first")
        })?;
        let page = self.page_number(operands, page, following)?;
        let device = self.device(operands)?;
        for slot in first..=last {
            (device.pages[slot], device.ends[slot]) = (page + (slot - first) as u8, end);
        }
        match self.optional_now(operands, address, 0..=0xffff, "an address")? {
            Some(address) => self.set_origin(address as u32, operands),
            None => Ok(()),
        }
    }

    /// The address at which the present run must next be looked at.
    pub(super) fn slot_limit(&self) -> u32 {
        let is_banked = self.output.areas[self.output.area.0 as usize].start.bank.is_some();
        let size = match &self.output.device {
            Some(device) => device.slot_size() as u32,
            None if is_banked => Bank::SIZE as u32,
            None => MEMORY_END,
        };
        (self.output.counter / size + 1) * size
    }

    /// Does what MMU asked if code has just run to the end of a slot. Says whether the next byte
    /// needs a run of its own.
    pub(super) fn cross_slot(&mut self, span: Span) -> bool {
        let (counter, has_run) = (self.output.counter as usize, self.output.has_open_run());
        let Some(device) = &mut self.output.device else { return false };
        if !has_run || !counter.is_multiple_of(device.slot_size()) {
            return false;
        }
        let slot = device.slot_of(Address((counter - 1) as u16));
        let message = format!("the code runs past the end of slot {slot}");
        match device.ends[slot] {
            SlotEnd::NextPage if usize::from(device.pages[slot]) + 1 < device.page_count => {
                device.pages[slot] += 1;
                self.output.counter -= device.slot_size() as u32;
            }
            SlotEnd::Error | SlotEnd::NextPage => self.report(no_room(span, message)),
            SlotEnd::Warning => self.report(Diagnostic::warning(message).at(span)),
            SlotEnd::GoOn => {}
        }
        true
    }

    /// The machine that the image is for.
    pub(super) fn image_model(&self) -> Model {
        if self.job.options.model.is_spectrum() { self.model } else { self.job.options.model }
    }
}
