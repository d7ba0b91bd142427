//! DISPLAY.

use std::fmt::Write;

use crate::asm::errors::Fallible;
use crate::asm::expr::Value;
use crate::asm::layout::Layout;
use crate::asm::report::Log;
use crate::asm::text::{Operands, split_commas};
use crate::asm::values::Calculator;
use crate::source::{Diagnostic, Severity};

pub fn display(
    operands: Operands<'_>,
    calculator: &mut Calculator<'_, '_>,
    layout: &Layout,
    log: &mut Log,
) -> Fallible {
    let (mut message, mut format) = (String::new(), "/h".to_string());
    for tokens in split_commas(operands.tokens) {
        let text = operands.statement.text_across(tokens);
        if text.len() == 2 && text.starts_with('/') {
            format = text.to_ascii_lowercase();
            continue;
        }
        let expr = calculator.parse(operands, tokens)?;
        let _ = match (calculator.value_now(expr, layout)?, format.as_str()) {
            (Some(Value::Text { bytes, .. }), _) => {
                write!(message, "{}", String::from_utf8_lossy(&bytes))
            }
            (Some(Value::Number(value)), "/d") => write!(message, "{}", value as i64 as u32),
            (Some(Value::Number(value)), "/a") => {
                write!(message, "0x{0:04X}, {0}", value as i64 as u32)
            }
            (Some(Value::Number(value)), "/b") => {
                write!(message, "0b{:08b}", value as i64 as u8)
            }
            (Some(Value::Number(value)), "/c") => {
                write!(message, "'{}'", char::from(value as i64 as u8))
            }
            (Some(Value::Number(value)), _) => write!(message, "0x{:04X}", value as i64 as u32),
            (None, _) => Ok(()),
        };
    }
    log.report(Diagnostic::new(Severity::Note, message).at(operands.whole()));
    Ok(())
}
