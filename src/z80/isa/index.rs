//! Two ways into the table: by mnemonic and operand shapes, and by opcode.

use super::encoding::{Encoding, FieldKind};
use super::names::{Mnemonic, Shape};
use super::table::ROWS;

const NO_ROW: u16 = u16::MAX;
const HASH_BITS: u32 = 11;
const SLOTS: usize = 1 << HASH_BITS;

/// An open-addressed hash table of `(key, row)`.
static BY_FORM: [(u32, u16); SLOTS] = {
    let mut slots = [(0, NO_ROW); SLOTS];
    let mut number = 0;
    while number < ROWS.all().len() {
        let row = &ROWS.all()[number];
        let key = key(row.mnemonic, row.shapes());
        let slot = probe(&slots, key);
        if slots[slot].1 == NO_ROW {
            slots[slot] = (key, number as u16);
        }
        number += 1;
    }
    slots
};

static BY_OPCODE: [u16; 7 * 256] = {
    let mut slots = [NO_ROW; 7 * 256];
    let mut number = 0;
    while number < ROWS.all().len() {
        let row = &ROWS.all()[number];
        let mut variants: &[usize] = match row.fields[0].kind {
            FieldKind::Bit | FieldKind::Restart => &[0, 8, 16, 24, 32, 40, 48, 56],
            FieldKind::InterruptMode => &[0, 0x10, 0x18],
            _ => &[0],
        };
        while let [bits, others @ ..] = variants {
            let slot = opcode_slot(row.bytes) | *bits;
            if slots[slot] == NO_ROW {
                slots[slot] = number as u16;
            }
            variants = others;
        }
        number += 1;
    }
    slots
};

/// Takes up to three shapes.
#[inline]
const fn key(mnemonic: Mnemonic, mut shapes: &[Shape]) -> u32 {
    let mut key = mnemonic as u32 + 1;
    while let [shape, others @ ..] = shapes {
        key = key << 8 | *shape as u32;
        shapes = others;
    }
    key
}

/// The slot that holds `key`, or the empty one where it would go.
#[inline]
const fn probe(slots: &[(u32, u16); SLOTS], key: u32) -> usize {
    let mut slot = (key.wrapping_mul(0x9e37_79b1) >> (32 - HASH_BITS)) as usize;
    while slots[slot].0 != key && slots[slot].1 != NO_ROW {
        slot = (slot + 1) % SLOTS;
    }
    slot
}

const fn opcode_slot(bytes: [u8; 4]) -> usize {
    let (page, opcode) = match bytes {
        [0xcb, opcode, ..] => (1, opcode),
        [0xed, opcode, ..] => (2, opcode),
        [0xdd, 0xcb, _, opcode] => (3, opcode),
        [0xfd, 0xcb, _, opcode] => (4, opcode),
        [0xdd, opcode, ..] => (5, opcode),
        [0xfd, opcode, ..] => (6, opcode),
        [opcode, ..] => (0, opcode),
    };
    page * 256 + opcode as usize
}

#[inline]
fn by_form(mnemonic: Mnemonic, shapes: &[Shape]) -> Option<&'static Encoding> {
    ROWS.all().get(usize::from(BY_FORM[probe(&BY_FORM, key(mnemonic, shapes))].1))
}

pub(super) fn by_opcode(bytes: [u8; 4]) -> Option<&'static Encoding> {
    ROWS.all().get(usize::from(BY_OPCODE[opcode_slot(bytes)]))
}

/// Whether `row` is what its own text assembles to.
pub(super) fn is_preferred(row: &Encoding) -> bool {
    by_form(row.mnemonic, row.shapes()).is_some_and(|first| std::ptr::eq(first, row))
}

/// The instruction with operands of these shapes, if any processor has one: the caller checks
/// [`Encoding::set`]. A bare `(ix)` serves as `(ix+0)`, and then has no field.
#[inline]
pub fn encode(mnemonic: Mnemonic, shapes: &[Shape]) -> Option<Encoding> {
    if shapes.len() > 3 {
        return None;
    }
    by_form(mnemonic, shapes).copied().or_else(|| with_zero_offset(mnemonic, shapes))
}

fn with_zero_offset(mnemonic: Mnemonic, shapes: &[Shape]) -> Option<Encoding> {
    let bare = shapes.iter().position(|shape| matches!(shape, Shape::AtIx | Shape::AtIy))?;
    let mut offset = [Shape::A; 3];
    offset[..shapes.len()].copy_from_slice(shapes);
    offset[bare] = if shapes[bare] == Shape::AtIx { Shape::AtIxOffset } else { Shape::AtIyOffset };
    let mut row = *by_form(mnemonic, &offset[..shapes.len()])?;
    if row.fields[0].kind == FieldKind::Displacement {
        row.fields[0] = row.fields[1];
    }
    row.field_count -= 1;
    Some(row)
}

/// Every form of `mnemonic`.
pub fn forms(mnemonic: Mnemonic) -> impl Iterator<Item = &'static Encoding> {
    ROWS.all().iter().filter(move |row| row.mnemonic == mnemonic && is_preferred(row))
}
