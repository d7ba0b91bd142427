//! INCBIN.

use crate::asm::errors::{Fallible, error, out_of_range};
use crate::asm::layout::Layout;
use crate::asm::read::Frames;
use crate::asm::report::Log;
use crate::asm::text::{FileName, Operands};
use crate::asm::values::Calculator;
use crate::source::{Include, Sources};

/// `unwrap` finds the data in the file, or says what the file is not. A negative offset or length
/// counts back from the end of the data.
pub fn included_bytes(
    operands: Operands<'_>,
    unwrap: fn(&[u8]) -> Result<&[u8], &str>,
    sources: &mut Sources,
    frames: &mut Frames,
    calculator: &mut Calculator<'_, '_>,
    layout: &Layout,
    log: &mut Log,
) -> Fallible<Vec<u8>> {
    let (name, file, rest) = binary_file(operands, sources, frames, calculator, log)?;
    let span = operands.statement.span(operands.tokens);
    let bytes = unwrap(&file).map_err(|wanted| error(span, format!("`{name}` is not {wanted}")))?;
    let size = bytes.len() as i64;
    let [offset, len] = rest.split(0)?;
    let offset =
        calculator.optional_now(rest, offset, -size..=size, "the offset", layout)?.unwrap_or(0);
    let rest_of_file = &bytes[if offset < 0 { size + offset } else { offset } as usize..];
    let available = rest_of_file.len() as i64;
    let lengths = -available..=i32::MAX.into();
    let len = match calculator.optional_now(rest, len, lengths, "the length", layout)? {
        Some(len) if len > available && !calculator.rules().lenient_sizes => {
            let message = format!("`{name}` has only {available} bytes from there, not {len}");
            return Err(out_of_range(span, message));
        }
        Some(len @ 0..) => len.min(available),
        len => available + len.unwrap_or(0),
    };
    Ok(rest_of_file[..len as usize].into())
}

/// The name and the contents of the file that `operands` begin with, and the rest of them.
pub(super) fn binary_file<'s>(
    operands: Operands<'s>,
    sources: &mut Sources,
    frames: &mut Frames,
    calculator: &Calculator<'_, '_>,
    log: &mut Log,
) -> Fallible<(String, Vec<u8>, Operands<'s>)> {
    let FileName { name, in_angle_brackets, rest } = operands.file_name(calculator.names())?;
    let span = operands.statement.span(operands.tokens);
    let is_searched = in_angle_brackets && calculator.rules().searches_for_binaries;
    let include = Include::new(&name, is_searched, "asm");
    let file = sources
        .include_binary(include, span)
        .map_err(|problem| error(span, problem.to_string()))?;
    frames.spend_binary(file.len(), operands.statement, calculator.names(), log);
    Ok((name, file, rest))
}
