//! SECTION: the parts of a module that the linker places.

use super::{Operands, Pass};
use crate::asm::errors::{Fallible, bad_operands, error, no_room, out_of_range, quote};
use crate::asm::limits;
use crate::asm::output::{Area, AreaId};
use crate::asm::text::{Kind, Token, split_commas};
use crate::image::Bank;
use crate::source::Span;

impl Pass<'_> {
    pub(super) fn section(&mut self, operands: Operands<'_>) -> Fallible {
        let mut pieces = split_commas(operands.tokens);
        let name = match pieces.next() {
            Some([name]) if name.kind == Kind::Word => operands.statement.text_of(name),
            Some([name]) if name.kind == Kind::Text => {
                operands.statement.text_of(name).trim_matches(['"', '\''])
            }
            _ => return Err(bad_operands(operands.whole(), "SECTION needs a name")),
        };
        if self.output.phase.is_some()
            || self.tests.is_open()
            || name.is_empty()
            || name.starts_with('(')
        {
            return Err(error(
                operands.whole(),
                "a SECTION needs a name, and cannot begin in a test or under PHASE",
            ));
        }
        self.enter_section(name, operands.whole())?;
        pieces.try_for_each(|tokens| self.constrain_section(operands, tokens))
    }

    pub(super) fn enter_section(&mut self, name: &str, span: Span) -> Fallible {
        let areas = &mut self.output.areas;
        let index = areas
            .iter()
            .position(|area| area.name.eq_ignore_ascii_case(name))
            .unwrap_or(areas.len());
        if index > limits::SECTIONS {
            return Err(no_room(
                span,
                format!("the module passes the limit of {} sections", limits::SECTIONS),
            ));
        }
        if index == areas.len() {
            let start = self.job.options.linking.places.get(name).copied().unwrap_or_default();
            areas.push(Area {
                name: name.into(),
                span,
                start,
                counter: start.address.0.into(),
                alignment: 1,
                ..Area::default()
            });
        }
        self.enter_area(AreaId(index as u32));
        Ok(())
    }

    fn constrain_section(&mut self, operands: Operands<'_>, tokens: &[Token]) -> Fallible {
        let span = operands.span_or_keyword(tokens);
        let word = tokens.first().map(|word| operands.statement.text_of(word).to_ascii_lowercase());
        let value = match tokens {
            [_, equals, value @ ..] if operands.statement.text_of(equals) == "=" => value,
            _ => tokens.get(1..).unwrap_or_default(),
        };
        match (word.as_deref(), value) {
            (Some("align"), [_, ..]) => {
                let alignment = self.alignment(operands, value)?;
                self.raise_alignment(alignment, span)?;
            }
            (Some("bank"), [_, ..]) => {
                let Some(bank) = self.bank_number(operands, value)?.map(Bank) else {
                    return Ok(());
                };
                if let Some(Bank(before)) =
                    self.output.current_area().bank.replace(bank).filter(|&before| before != bank)
                {
                    return Err(error(
                        span,
                        format!("this section has already been put in bank {before}"),
                    ));
                }
            }
            (Some("uncontended"), []) => self.output.current_area().uncontended = true,
            (Some("library"), []) => self.output.current_area().library = true,
            _ => {
                let found = quote(operands.statement.text_across(tokens));
                return Err(bad_operands(
                    span,
                    format!(
                        "expected `align N`, `bank N`, `uncontended` or `library`, found {found}"
                    ),
                ));
            }
        }
        Ok(())
    }

    /// A section that is to keep an alignment must itself start at one.
    pub(super) fn raise_alignment(&mut self, alignment: u32, span: Span) -> Fallible {
        if !alignment.is_power_of_two() {
            return Err(out_of_range(
                span,
                format!("an alignment must be a power of two, not {alignment}"),
            ));
        }
        let area = self.output.current_area();
        area.alignment = area.alignment.max(alignment);
        Ok(())
    }
}
