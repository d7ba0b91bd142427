//! DEVICE, SLOT, PAGE and MMU.

use crate::asm::errors::{Fallible, bad_operands, error, out_of_range, quote};
use crate::asm::layout::{Layout, Paging, SlotEnd};
use crate::asm::text::{Operands, Token, split_juxtaposed};
use crate::asm::values::Calculator;
use crate::image::Model;
use crate::source::Diagnostic;

/// Each device's name, machine, number of pages and first pages.
const DEVICES: &[(&str, Model, usize, &[u8])] = &[
    ("ZXSPECTRUM48", Model::Spectrum48, 4, &[0, 1, 2, 3]),
    ("ZXSPECTRUM128", Model::Spectrum128, 8, Paging::FIRST_BANKS),
    ("ZXSPECTRUM256", Model::Spectrum128, 16, Paging::FIRST_BANKS),
    ("ZXSPECTRUM512", Model::Spectrum128, 32, Paging::FIRST_BANKS),
    ("ZXSPECTRUM1024", Model::Spectrum128, 64, Paging::FIRST_BANKS),
    ("ZXSPECTRUM2048", Model::Spectrum128, 128, Paging::FIRST_BANKS),
    ("ZXSPECTRUM4096", Model::Spectrum128, 256, Paging::FIRST_BANKS),
    ("ZXSPECTRUMNEXT", Model::Next, 224, &[14, 15, 10, 11, 4, 5, 0, 1]),
    ("NOSLOT64K", Model::Sbc, 32, &[0]),
];

#[derive(Default)]
pub struct Devices {
    /// The first two that were named, as they began.
    named: Vec<Option<Paging>>,
    /// The one that was last switched off.
    idle: Option<Paging>,
}

impl Devices {
    /// A device that is chosen again has kept its paging.
    pub fn choose(&mut self, operands: Operands<'_>, layout: &mut Layout) -> Fallible {
        let [name, _top_of_memory] = operands.split(1)?;
        let text = operands.statement.text_across(name);
        let known = DEVICES.iter().find(|(name, ..)| name.eq_ignore_ascii_case(text));
        let chosen =
            known.map(|&(_, model, page_count, pages)| Paging::new(model, page_count, pages));
        if chosen.is_none() && !text.eq_ignore_ascii_case("none") {
            let names: Vec<&str> = DEVICES.iter().map(|&(name, ..)| name).collect();
            let message = format!("the device {} is not supported", quote(text));
            let note = format!("the devices are NONE, {}", names.join(", "));
            return Err(error(operands.statement.span(name), message).with_note(note));
        }
        if self.named.len() < 2 {
            self.named.push(chosen.clone());
        }
        self.idle = layout.replace_paging(None).or(self.idle.take());
        let Some(chosen) = chosen else { return Ok(()) };
        if chosen.model().description().memory.banks() > layout.model().description().memory.banks()
        {
            layout.set_model(chosen.model());
        }
        layout.replace_paging(self.idle.take_if(|idle| idle.is_like(&chosen)).or(Some(chosen)));
        Ok(())
    }

    /// A source's only device, which also holds what was assembled before it was named.
    pub fn only(&self) -> Option<Paging> {
        if let [only] = &self.named[..] { only.clone() } else { None }
    }
}

pub fn slot(
    operands: Operands<'_>,
    calculator: &mut Calculator<'_, '_>,
    layout: &mut Layout,
) -> Fallible {
    let slot = slot_number(operands, operands.tokens, calculator, layout)?;
    device_mut(operands, layout)?.select(slot);
    Ok(())
}

pub fn page(
    operands: Operands<'_>,
    calculator: &mut Calculator<'_, '_>,
    layout: &mut Layout,
) -> Fallible {
    let page = page_number(operands, operands.tokens, 0, calculator, layout)?;
    device_mut(operands, layout)?.page_in(page);
    Ok(())
}

pub fn mmu(
    operands: Operands<'_>,
    calculator: &mut Calculator<'_, '_>,
    layout: &mut Layout,
) -> Fallible {
    let [slots, page, address] = operands.split(2)?;
    let (first, rest) = split_juxtaposed(slots, calculator.names());
    let first = slot_number(operands, first, calculator, layout)?;
    let (last, end) = match operands.statement.text_across(rest) {
        "" => (first, SlotEnd::GoOn),
        "e" | "E" => (first, SlotEnd::Error),
        "w" | "W" => (first, SlotEnd::Warning),
        "n" | "N" => (first, SlotEnd::NextPage),
        _ => (slot_number(operands, rest, calculator, layout)?, SlotEnd::GoOn),
    };
    let following = last
        .checked_sub(first)
        .ok_or_else(|| bad_operands(operands.whole(), "the last slot comes before the first"))?;
    let page = page_number(operands, page, following, calculator, layout)?;
    let device = device_mut(operands, layout)?;
    for slot in first..=last {
        device.map(slot, page + (slot - first) as u8, end);
    }
    match calculator.optional_now(operands, address, 0..=0xffff, "an address", layout)? {
        Some(address) => layout.set_origin(address as u32, operands.whole()),
        None => Ok(()),
    }
}

/// The device that a directive needs.
pub fn device<'l>(operands: Operands<'_>, layout: &'l Layout) -> Fallible<&'l Paging> {
    layout.paging().ok_or_else(|| missing(operands))
}

fn device_mut<'l>(operands: Operands<'_>, layout: &'l mut Layout) -> Fallible<&'l mut Paging> {
    layout.paging_mut().ok_or_else(|| missing(operands))
}

fn missing(operands: Operands<'_>) -> Diagnostic {
    error(operands.whole(), format!("{} needs a DEVICE before it", operands.name()))
}

/// A page that has at least `following` more after it.
fn page_number(
    operands: Operands<'_>,
    tokens: &[Token],
    following: usize,
    calculator: &mut Calculator<'_, '_>,
    layout: &Layout,
) -> Fallible<u8> {
    let last = device(operands, layout)?.page_count() as i64 - 1 - following as i64;
    Ok(calculator.integer_now(operands, tokens, 0..=last, "a page", layout)?.unwrap_or(0) as u8)
}

/// A slot is given by its number or by its first address.
fn slot_number(
    operands: Operands<'_>,
    tokens: &[Token],
    calculator: &mut Calculator<'_, '_>,
    layout: &Layout,
) -> Fallible<usize> {
    let value = calculator.integer_now(operands, tokens, 0..=0xffff, "a slot", layout)?;
    let (value, device) = (value.unwrap_or(0) as usize, device(operands, layout)?);
    match (device.slot_count(), device.slot_size()) {
        (slots, _) if value < slots => Ok(value),
        (_, size) if value.is_multiple_of(size) => Ok(value / size),
        (slots, _) => Err(out_of_range(
            operands.statement.span(tokens),
            format!("a slot must be from 0 to {}, not {value}", slots - 1),
        )),
    }
}
