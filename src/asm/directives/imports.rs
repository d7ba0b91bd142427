//! `-D`, which comes before the source.

use crate::asm::errors::{Fallible, bad_expression, quote};
use crate::asm::expr::{Lookup, Stuck, Syntax, Value};
use crate::asm::layout::Layout;
use crate::asm::report::Log;
use crate::asm::symbols::Symbols;
use crate::asm::text::{self, Statement, Unwritable};
use crate::asm::values::{Calculator, Values};
use crate::basic;
use crate::source::{Sources, Span};

/// Declares `name` as the number, or if it ends in `$` the string, that is written at `span`.
pub fn define(
    name: &str,
    span: Span,
    sources: &Sources,
    symbols: &mut Symbols,
    values: &mut Values<'_>,
    layout: &Layout,
    log: &mut Log,
) {
    let text = sources.text(span);
    let outcome = match name.ends_with('$') {
        true => string(text, span).map(|bytes| values.define_string(name, bytes)),
        false => number(text, span, symbols, values, layout, log)
            .map(|value| symbols.import(name, value, span)),
    };
    if let Err(error) = outcome {
        log.report(error);
        symbols.fail_import(name);
    }
}

fn string(text: &str, span: Span) -> Fallible<Vec<u8>> {
    text::spectrum_text(text::unquoted(text), false)
        .map_err(|Unwritable(character, _)| bad_expression(span, basic::lacks(character)))
}

fn number(
    text: &str,
    span: Span,
    symbols: &mut Symbols,
    values: &mut Values<'_>,
    layout: &Layout,
    log: &Log,
) -> Fallible<f64> {
    let mut statement = Statement::default();
    statement.set_text(text, span.start);
    statement.lex(symbols.names_mut());
    let mut calculator = Calculator::new(values, symbols, log);
    let expr = calculator.parse_as(Syntax::Plain, &statement, &statement.tokens)?;
    match calculator.evaluator(Lookup::Wait, layout).value(expr) {
        Ok(Value::Number(value)) => Ok(value),
        Ok(Value::Text { code: Some(code), .. }) => Ok(code.into()),
        Err(Stuck::Fault(error)) => Err(error),
        _ => {
            let error = bad_expression(span, format!("{} is not a number", quote(text)));
            Err(error.with_help("to import text, end the name in `$`, as in `-D 'a$=hello'`"))
        }
    }
}
