//! Reads commands' arguments.

use std::ops::RangeInclusive;

use super::operand::Operand;
use crate::debug::engine::Debugger;

pub fn ranged(
    debugger: &Debugger,
    text: &str,
    range: RangeInclusive<usize>,
    what: &str,
) -> Result<usize, String> {
    let number = debugger.number(text)?;
    let within = usize::try_from(number).ok().filter(|number| range.contains(number));
    within.ok_or_else(|| format!("{what} is {} to {}, not {number}", range.start(), range.end()))
}

/// Items are separated by spaces, though one may follow `#`, `@` or `%`.
pub fn mask(debugger: &Debugger, argument: &str) -> Result<Vec<(String, Operand)>, String> {
    let joined = argument.replace("# ", "#").replace("@ ", "@").replace("% ", "%");
    let item = |text: &str| Ok((text.to_owned(), Operand::parse(text, debugger)?));
    joined.split_whitespace().map(item).collect()
}
