//! INCPNG.

use std::ops::RangeInclusive;

use super::incbin::binary_file;
use crate::asm::errors::{Fallible, bad_operands, error};
use crate::asm::layout::Layout;
use crate::asm::read::Frames;
use crate::asm::report::Log;
use crate::asm::text::{Operands, split_commas};
use crate::asm::values::Calculator;
use crate::formats::picture::{self, Request, Setting};
use crate::formats::zx0::Packer;
use crate::source::{Diagnostic, Sources};

/// The picture's bytes. There are none while the value of an option is unknown.
pub fn picture_bytes(
    operands: Operands<'_>,
    packer: &Packer,
    sources: &mut Sources,
    frames: &mut Frames,
    calculator: &mut Calculator<'_, '_>,
    layout: &Layout,
    log: &mut Log,
) -> Fallible<Vec<u8>> {
    let (name, file, rest) = binary_file(operands, sources, frames, calculator, log)?;
    let Some(request) = request(rest, calculator, layout)? else { return Ok(Vec::new()) };
    let packed = |bytes: Vec<u8>| match request.is_packed() {
        true => packer.pack(&bytes).map(|packed| packed.bytes),
        false => Ok(bytes),
    };
    let span = operands.statement.span(operands.tokens);
    let bytes = picture::convert(&file, &request).and_then(packed);
    bytes.map_err(|problem| error(span, format!("{name}: {problem}")))
}

fn request(
    operands: Operands<'_>,
    calculator: &mut Calculator<'_, '_>,
    layout: &Layout,
) -> Fallible<Option<Request>> {
    let refuse = |tokens, problem| bad_operands(operands.span_or_keyword(tokens), problem);
    let mut parts = split_commas(operands.tokens);
    let Some(kind) = parts.next() else {
        let message =
            format!("{} needs a kind after the file: {}", operands.name(), Request::KINDS);
        return Err(refuse(&[], message));
    };
    let mut request =
        Request::of_kind(operands.with(kind).text()).map_err(|it| refuse(kind, it))?;
    for tokens in parts {
        let (name, value) = match tokens {
            [name, sign, value @ ..] if operands.statement.text_of(sign) == "=" => {
                (operands.statement.text_of(name), Some(value).filter(|it| !it.is_empty()))
            }
            _ => (operands.with(tokens).text(), None),
        };
        let mut value =
            value.map(|it| Operand { operand: operands.with(it), calculator, layout, stuck: None });
        let outcome = request.set(name, value.as_mut().map(|it| it as &mut dyn Setting));
        if let Some(stuck) = value.and_then(|value| value.stuck) {
            return stuck.map_or(Ok(None), Err);
        }
        outcome.map_err(|problem| refuse(tokens, problem))?;
    }
    Ok(Some(request))
}

struct Operand<'o, 'c, 'a> {
    operand: Operands<'o>,
    calculator: &'o mut Calculator<'c, 'a>,
    layout: &'o Layout,
    /// Why it has given no number: an error, or none if it is only unknown so far.
    stuck: Option<Option<Diagnostic>>,
}

impl Setting for Operand<'_, '_, '_> {
    fn word(&self) -> &str {
        self.operand.text()
    }

    fn number(&mut self, range: RangeInclusive<i64>) -> Result<i64, String> {
        let Self { operand, calculator, layout, stuck } = self;
        match calculator.integer_now(*operand, operand.tokens, range, "this option", layout) {
            Ok(Some(number)) => return Ok(number),
            outcome => *stuck = Some(outcome.err()),
        }
        Err(String::new())
    }
}
