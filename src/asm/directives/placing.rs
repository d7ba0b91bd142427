//! The directives that say where code goes and where it starts: ORG, PHASE, BANK, DEFS, ALIGN and
//! the entry point.

use crate::asm::errors::{Fallible, error, no_room, out_of_range};
use crate::asm::layout::{Constraint, Device, Layout, MEMORY_END, Paging};
use crate::asm::limits;
use crate::asm::report::Log;
use crate::asm::text::{Operands, Token, split_commas};
use crate::asm::values::{ANY_VALUE, Calculator, Role, Target};
use crate::source::Diagnostic;

/// Gives the operand that names a page, if there is one, for the dialect's extension.
pub fn org<'s>(
    operands: Operands<'s>,
    calculator: &mut Calculator<'_, '_>,
    layout: &mut Layout,
) -> Fallible<Option<Operands<'s>>> {
    let [address, page] = operands.value_and_page(calculator.rules().has_pages)?;
    let address = position(operands.with(address), Role::Origin, calculator, layout)?;
    layout.set_origin(address, operands.whole())?;
    Ok((!page.is_empty()).then(|| operands.with(page)))
}

/// The address of an ORG or a PHASE.
fn position(
    address: Operands<'_>,
    role: Role,
    calculator: &mut Calculator<'_, '_>,
    layout: &Layout,
) -> Fallible<u32> {
    let range = if calculator.rules().lenient_sizes { ANY_VALUE } else { 0..=0xffff };
    let value =
        calculator.position_now(address, address.tokens, role, range, "an address", layout)?;
    if layout.has_long_addresses() || u16::try_from(value).is_ok() {
        return Ok(value as u32);
    }
    let message = format!("an address must be from 0 to 65535, not {value}");
    Err(out_of_range(address.statement.span(address.tokens), message))
}

/// Gives the operand that names a page, as [`org`] does.
pub fn phase<'s>(
    operands: Operands<'s>,
    calculator: &mut Calculator<'_, '_>,
    layout: &mut Layout,
    log: &mut Log,
) -> Fallible<Option<Operands<'s>>> {
    let has_pages = calculator.rules().has_pages;
    layout.refuse_if_packing(&operands.name(), operands.whole())?;
    if has_pages && layout.is_phased() {
        let message = format!("this {} is inside another, and does nothing", operands.name());
        log.report(Diagnostic::warning(message).at(operands.whole()));
        return Ok(None);
    }
    let [address, page] = operands.value_and_page(has_pages)?;
    layout.begin_phase(position(operands.with(address), Role::Step, calculator, layout)?);
    Ok((!page.is_empty()).then(|| operands.with(page)))
}

pub fn dephase(operands: Operands<'_>, layout: &mut Layout) -> Fallible {
    layout.refuse_if_packing(&operands.name(), operands.whole())?;
    if !layout.end_phase() {
        return Err(error(
            operands.whole(),
            format!("this {} has no PHASE before it", operands.name()),
        ));
    }
    operands.none()
}

pub fn entry(
    operands: Operands<'_>,
    calculator: &mut Calculator<'_, '_>,
    layout: &mut Layout,
    log: &mut Log,
) -> Fallible {
    let expr = calculator.parse(operands, operands.tokens)?;
    calculator.store(expr, Target::Entry, layout, log);
    Ok(())
}

/// Pages a bank in at C000h.
pub fn bank(
    operands: Operands<'_>,
    calculator: &mut Calculator<'_, '_>,
    layout: &mut Layout,
) -> Fallible {
    layout.end_run();
    layout.refuse_if_packing("BANK", operands.whole())?;
    if layout.area().is_named() {
        return Err(error(operands.whole(), "a section takes its bank from SECTION")
            .with_help("write `section NAME, bank N`"));
    }
    let [tokens] = operands.split(1)?;
    let bank = bank_number(operands, tokens, calculator, layout)?;
    let mut paging =
        layout.replace_paging(None).unwrap_or_else(|| Paging::new(Device::banked(layout.model())));
    paging.page_in(bank.unwrap_or(0).into());
    layout.replace_paging(Some(paging));
    Ok(())
}

pub(super) fn bank_number(
    operands: Operands<'_>,
    tokens: &[Token],
    calculator: &mut Calculator<'_, '_>,
    layout: &Layout,
) -> Fallible<Option<u8>> {
    let Some(last) = layout.model().description().memory.banks().checked_sub(1) else {
        return Err(error(operands.whole(), "this machine has no banks")
            .with_help("build with `--machine 128`"));
    };
    let bank = calculator.integer_now(operands, tokens, 0..=last.into(), "a bank", layout)?;
    Ok(bank.map(|bank| bank as u8))
}

pub fn alignment(
    operands: Operands<'_>,
    tokens: &[Token],
    calculator: &mut Calculator<'_, '_>,
    layout: &Layout,
) -> Fallible<u32> {
    let alignment = calculator.integer_now(operands, tokens, 1..=0x8000, "an alignment", layout)?;
    Ok(alignment.unwrap_or(1) as u32)
}

/// `usual_fill` is for where the source gives none. Without either, addresses are skipped.
pub fn align(
    usual_fill: Option<u8>,
    operands: Operands<'_>,
    calculator: &mut Calculator<'_, '_>,
    layout: &mut Layout,
    log: &mut Log,
) -> Fallible {
    const WHEN_OMITTED: u32 = 4;
    let [tokens, fill] = operands.split(usize::from(usual_fill.is_none()))?;
    let multiple = if tokens.is_empty() {
        WHEN_OMITTED
    } else {
        alignment(operands, tokens, calculator, layout)?
    };
    // A section that is to keep an alignment must itself start at one.
    layout.constrain(Constraint::Alignment(multiple), operands.whole())?;
    let len = (layout.address().wrapping_neg() % multiple) as usize;
    match (fill, usual_fill) {
        ([], Some(0)) => layout.pad(len, operands.whole(), log),
        ([], None) => layout.skip(len, operands.whole())?,
        _ => fill_with(len, fill, usual_fill, operands, calculator, layout, log)?,
    }
    Ok(())
}

/// `usual_fill` is as for [`align`].
pub fn space(
    usual_fill: Option<u8>,
    operands: Operands<'_>,
    calculator: &mut Calculator<'_, '_>,
    layout: &mut Layout,
    log: &mut Log,
) -> Fallible {
    operands.some()?;
    let len = split_commas(operands.tokens).next().unwrap_or_default();
    let fill = operands.tokens.get(len.len() + 1..).unwrap_or_default();
    let is_lenient = calculator.rules().lenient_sizes;
    if !is_lenient {
        operands.split::<2>(1)?;
    }
    let len = calculator.position_now(
        operands,
        len,
        Role::Step,
        if is_lenient { -0xffff } else { 0 }..=i32::MAX.into(),
        "a size",
        layout,
    )?;
    if len < 0 {
        let message = format!("the size is {len}, so this goes back over earlier bytes");
        log.report(Diagnostic::warning(message).at(operands.whole()));
        layout.go_back(len.unsigned_abs() as u32);
        return Ok(());
    }
    // A slot that turns its pages, or a file, takes more than the addresses do.
    let most = if is_lenient { limits::OUTPUT_BYTES } else { MEMORY_END as usize };
    if len as usize > most {
        return Err(no_room(operands.whole(), format!("{len} bytes are more than memory holds")));
    }
    if fill.is_empty() && usual_fill.is_none() {
        return layout.skip(len as usize, operands.whole());
    }
    fill_with(len as usize, fill, usual_fill, operands, calculator, layout, log)
}

/// The last of the bytes in `fill` is repeated.
pub fn fill_with(
    len: usize,
    fill: &[Token],
    usual_fill: Option<u8>,
    operands: Operands<'_>,
    calculator: &mut Calculator<'_, '_>,
    layout: &mut Layout,
    log: &mut Log,
) -> Fallible {
    let mut bytes = calculator.bytes_now(operands, fill, layout)?;
    if bytes.len() > len.max(1) || bytes.len() > 1 && !calculator.rules().lenient_sizes {
        return Err(out_of_range(
            operands.statement.span(fill),
            "there are too many bytes to fill with",
        ));
    }
    bytes.resize(len, bytes.last().copied().or(usual_fill).unwrap_or(0));
    layout.emit(&bytes, operands, log);
    Ok(())
}
