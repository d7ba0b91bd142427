//! Expands the table's patterns, such as `ld r,r'`, into one row for each form.

use super::encoding::{Encoding, Field, FieldKind, InstructionSet, Timing};
use super::names::{Mnemonic, Shape};

/// What may stand as one operand.
#[derive(Clone, Copy)]
pub(super) enum Slot {
    Just(Shape),
    /// One of several, each adding its bits to the opcode.
    OneOf(&'static [(Shape, u8)]),
    Valued(Shape, FieldKind),
}

/// A prefix, with its own 256 opcodes. Patterns for IX serve IY too.
#[derive(Clone, Copy)]
pub(super) enum Page {
    Base,
    Cb,
    Ed,
    Ix,
    IxCb,
}

const CAPACITY: usize = 900;

const BLANK: Encoding = Encoding {
    mnemonic: Mnemonic::Nop,
    set: InstructionSet::Documented,
    timing: Timing { taken: 0, not_taken: 0 },
    shapes: [Shape::A; 3],
    shape_count: 0,
    bytes: [0; 4],
    len: 0,
    fields: [Field { operand: 0, offset: 0, kind: FieldKind::Zero }; 2],
    field_count: 0,
};

/// The rows so far, and the page and set that the next will belong to.
pub(super) struct Rows {
    rows: [Encoding; CAPACITY],
    count: usize,
    page: Page,
    set: InstructionSet,
}

impl Rows {
    pub const fn new() -> Self {
        Self { rows: [BLANK; CAPACITY], count: 0, page: Page::Base, set: BLANK.set }
    }

    pub const fn all(&self) -> &[Encoding] {
        self.rows.split_at(self.count).0
    }

    pub const fn begin(&mut self, page: Page, set: InstructionSet) {
        self.page = page;
        self.set = set;
    }

    pub const fn add(&mut self, mnemonic: Mnemonic, slots: &[Slot], opcode: u8, tstates: u8) {
        self.branch(mnemonic, slots, opcode, [tstates; 2]);
    }

    /// Adds a pattern whose T-states are `[taken, not_taken]`.
    pub const fn branch(&mut self, mnemonic: Mnemonic, slots: &[Slot], opcode: u8, time: [u8; 2]) {
        let (bytes, len) = match self.page {
            Page::Base => ([opcode, 0, 0, 0], 1),
            Page::Cb => ([0xcb, opcode, 0, 0], 2),
            Page::Ed => ([0xed, opcode, 0, 0], 2),
            Page::Ix => ([0xdd, opcode, 0, 0], 2),
            Page::IxCb => ([0xdd, 0xcb, 0, opcode], 4),
        };
        let timing = Timing { taken: time[0], not_taken: time[1] };
        let row = Encoding { mnemonic, set: self.set, timing, bytes, len, ..BLANK };
        self.expand(row, len - 1, slots);
    }

    const fn expand(&mut self, mut row: Encoding, opcode_at: u8, slots: &[Slot]) {
        let Some((slot, rest)) = slots.split_first() else {
            return self.push(row);
        };
        let operand = row.shape_count;
        row.shape_count += 1;
        match *slot {
            Slot::Just(shape) => row.shapes[operand as usize] = shape,
            Slot::OneOf(mut choices) => {
                while let [(shape, bits), others @ ..] = choices {
                    let mut chosen = row;
                    chosen.shapes[operand as usize] = *shape;
                    chosen.bytes[opcode_at as usize] |= *bits;
                    self.expand(chosen, opcode_at, rest);
                    choices = others;
                }
                return;
            }
            Slot::Valued(shape, kind) => {
                let offset = match (kind.size(), self.page) {
                    (0, _) => opcode_at,
                    // Only here does a value come before the opcode.
                    (_, Page::IxCb) => 2,
                    (size, _) => {
                        row.len += size;
                        row.len - size
                    }
                };
                row.shapes[operand as usize] = shape;
                row.fields[row.field_count as usize] = Field { operand, offset, kind };
                row.field_count += 1;
            }
        }
        self.expand(row, opcode_at, rest);
    }

    const fn push(&mut self, mut row: Encoding) {
        self.rows[self.count] = row;
        self.count += 1;
        if row.bytes[0] == 0xdd {
            row.bytes[0] = 0xfd;
            row.shapes = [for_iy(row.shapes[0]), for_iy(row.shapes[1]), row.shapes[2]];
            self.push(row);
        }
    }
}

const fn for_iy(shape: Shape) -> Shape {
    match shape {
        Shape::Ix => Shape::Iy,
        Shape::Ixh => Shape::Iyh,
        Shape::Ixl => Shape::Iyl,
        Shape::AtIx => Shape::AtIy,
        Shape::AtIxOffset => Shape::AtIyOffset,
        other => other,
    }
}
