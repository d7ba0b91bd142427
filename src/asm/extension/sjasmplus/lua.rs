//! LUA, which is refused.

use crate::asm::directives::messages::refusal;
use crate::asm::errors::Fallible;
use crate::asm::read::Frames;
use crate::asm::report::Log;
use crate::asm::text::{Names, Operands, Statement};

/// The Lua itself is passed over, so that it gives no more errors.
pub fn refuse(
    operands: Operands<'_>,
    frames: &mut Frames,
    names: &mut Names,
    log: &mut Log,
) -> Fallible {
    let mut line = Statement::default();
    let is_end = |line: &Statement| {
        line.tokens
            .iter()
            .any(|token| line.text_of(token).trim_start_matches('.').eq_ignore_ascii_case("endlua"))
    };
    while frames.read(&mut line, true, names, log) && !is_end(&line) {}
    Err(refusal(operands, names.rules()))
}
