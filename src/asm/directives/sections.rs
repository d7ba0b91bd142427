//! SECTION: the parts of a module that the linker places.

use super::placing::{alignment, bank_number};
use crate::asm::assembly::Banking;
use crate::asm::errors::{Fallible, bad_operands, error, quote};
use crate::asm::layout::{Constraint, Layout};
use crate::asm::options::Linking;
use crate::asm::text::{Kind, Operands, Token, split_commas};
use crate::asm::values::Calculator;
use crate::image::Bank;

pub fn section(
    operands: Operands<'_>,
    linking: &Linking,
    calculator: &mut Calculator<'_, '_>,
    layout: &mut Layout,
) -> Fallible {
    let mut pieces = split_commas(operands.tokens);
    let name = match pieces.next() {
        Some([name]) if name.kind == Kind::Word => operands.statement.text_of(name),
        Some([name]) if name.kind == Kind::Text => {
            operands.statement.text_of(name).trim_matches(['"', '\''])
        }
        _ => return Err(bad_operands(operands.whole(), "SECTION needs a name")),
    };
    layout.refuse_if_packing("section", operands.whole())?;
    if layout.is_phased() || layout.in_test() || name.is_empty() || name.starts_with('(') {
        return Err(error(
            operands.whole(),
            "a SECTION needs a name, and cannot begin in a test or under PHASE",
        ));
    }
    layout.enter_section(name, operands.whole(), linking)?;
    pieces.try_for_each(|tokens| constrain(operands, tokens, calculator, layout))
}

fn constrain(
    operands: Operands<'_>,
    tokens: &[Token],
    calculator: &mut Calculator<'_, '_>,
    layout: &mut Layout,
) -> Fallible {
    let span = operands.span_or_keyword(tokens);
    let word = tokens.first().map(|word| operands.statement.text_of(word).to_ascii_lowercase());
    let value = match tokens {
        [_, equals, value @ ..] if operands.statement.text_of(equals) == "=" => value,
        _ => tokens.get(1..).unwrap_or_default(),
    };
    let constraint = match (word.as_deref(), value) {
        (Some("align"), [_, ..]) => {
            Constraint::Alignment(alignment(operands, value, calculator, layout)?)
        }
        (Some("bank"), [_, ..]) => match bank_number(operands, value, calculator, layout)? {
            Some(bank) => Constraint::Bank(Bank(bank)),
            None => return Ok(()),
        },
        (Some("uncontended"), []) => Constraint::Uncontended,
        (Some("unpaged"), []) => Constraint::Banking(Banking::Unpaged),
        (Some("paging"), []) => Constraint::Banking(Banking::Pages),
        (Some("library"), []) => Constraint::Library,
        _ => {
            let found = quote(operands.statement.text_across(tokens));
            let expected = "`align N`, `bank N`, `uncontended`, `unpaged`, `paging` or `library`";
            let message = format!("expected {expected}, found {found}");
            return Err(bad_operands(span, message));
        }
    };
    layout.constrain(constraint, span)
}
