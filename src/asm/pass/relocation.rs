//! RELOCATE_START and its table: the addresses of the values that move when the code does.

use super::values::Target;
use super::{Operands, Pass};
use crate::asm::dialect::Directive;
use crate::asm::errors::{Fallible, bad_operands};
use crate::asm::expr::{Expr, Lookup};
use crate::asm::symbols::{Class, Declaration, State};
use crate::z80::isa::FieldKind;

#[derive(Default)]
pub struct Relocation {
    pub is_used: bool,
    /// Whether the code moves only by whole pages, so that the table lists high bytes.
    by_pages: bool,
    candidates: Vec<(Expr, FieldKind, u16)>,
    /// The table of the pass before, which is the one that this pass lays down, and its own.
    earlier: Vec<u16>,
    pub table: Vec<u16>,
}

impl Relocation {
    pub fn new(earlier: Vec<u16>) -> Self {
        Self { earlier, ..Self::default() }
    }

    pub fn is_settled(&self) -> bool {
        self.earlier == self.table
    }
}

impl Pass<'_> {
    pub(super) fn relocate(&mut self, directive: Directive, operands: Operands<'_>) -> Fallible {
        if directive == Directive::RelocateTable {
            let base = self
                .optional_now(operands, operands.tokens, -0xffff..=0xffff, "an offset")?
                .unwrap_or(0);
            let words =
                self.relocation.earlier.iter().map(|address| address.wrapping_sub(base as u16));
            let bytes: Vec<u8> = words.flat_map(u16::to_le_bytes).collect();
            self.emit(&bytes, operands);
            return Ok(());
        }
        let starts = directive == Directive::RelocateStart;
        if std::mem::replace(&mut self.calculator.here.is_relocatable, starts) == starts {
            return Err(bad_operands(
                operands.whole(),
                "RELOCATE_START and RELOCATE_END must take turns",
            ));
        }
        self.relocation.is_used = true;
        self.relocation.by_pages |= operands.text().eq_ignore_ascii_case("high");
        if self.relocation.by_pages && starts { Ok(()) } else { operands.none() }
    }

    /// Notes a value that has just been given its place in a relocatable block.
    pub(super) fn note_relocation(&mut self, expr: Expr, target: Target) {
        if let Target::Field { offset, kind } = target {
            let address =
                self.output.address().wrapping_sub(self.output.bytes.len() as u32 - offset);
            self.calculator.arena.keep();
            self.relocation.candidates.push((expr, kind, address as u16));
        }
    }

    /// The table's size is known by the length that it had in the pass before.
    pub(super) fn declare_relocation_size(&mut self) {
        let count = self.relocation.earlier.len();
        for (text, value) in [("relocate_count", count), ("relocate_size", count * 2)] {
            let spelling = self.calculator.names.intern(text);
            let declaration = Declaration {
                state: State::Known(value as f64),
                class: Class::Import,
                spelling,
                ..Declaration::default()
            };
            self.calculator.symbols.declare(spelling, declaration);
        }
    }

    pub(super) fn make_relocation_table(&mut self) {
        let by_pages = self.relocation.by_pages;
        let shift = if by_pages { 0x100 } else { 0x201 };
        for (expr, kind, address) in std::mem::take(&mut self.relocation.candidates) {
            let [still, moved] = [0, shift]
                .map(|shift| self.calculator.shifted(expr, shift, Lookup::Wait, &self.output));
            match (kind, moved.zip(still).map_or(0, |(moved, still)| (moved - still) & 0xffff)) {
                (FieldKind::Word, change) if change == shift => {
                    self.relocation.table.push(address.wrapping_add(by_pages.into()))
                }
                (FieldKind::Byte | FieldKind::BigEndianWord, 1 | 0x100) if by_pages => {
                    self.relocation.table.push(address)
                }
                (_, 0) => {}
                _ => self.report(
                    crate::source::Diagnostic::warning(
                        "this value moves with the code, but not in a way that the table can mend",
                    )
                    .at(expr.span),
                ),
            }
        }
    }
}
