//! String literals.

use super::Table;
use crate::forth::Forth;
use crate::forth::fault::{Outcome, Throw};
use crate::forth::ir::Op;
use crate::forth::options::Host;

pub(super) const IMMEDIATE: Table = &[
    (".\"", |forth, host| {
        forth.delimited(b'"').and_then(|text| forth.pass_text(host, text, "type"))
    }),
    (".(", print_now),
    ("s\"", |forth, host| forth.delimited(b'"').and_then(|text| string(forth, host, &text))),
    ("s\\\"", |forth, host| escaped(forth).and_then(|text| string(forth, host, &text))),
    ("c\"", counted),
    ("sliteral", string_from_stack),
    ("abort\"", abort_with_text),
];

fn print_now(forth: &mut Forth, host: &mut Host) -> Outcome {
    let text = forth.delimited(b')')?;
    forth.pass_text_now(host, &text, "type")
}

fn string(forth: &mut Forth, host: &mut Host, text: &[u8]) -> Outcome {
    forth.text_literal(host, text)?;
    forth.literal(host, text.len() as u16)
}

fn counted(forth: &mut Forth, host: &mut Host) -> Outcome {
    let text = forth.delimited(b'"')?;
    forth.text_literal(host, &forth.counted(&text)?)
}

fn string_from_stack(forth: &mut Forth, host: &mut Host) -> Outcome {
    forth.definition()?;
    let (_, text) = forth.pop_string(host.machine)?;
    string(forth, host, &text)
}

fn abort_with_text(forth: &mut Forth, host: &mut Host) -> Outcome {
    forth.branch_forward(Op::JumpIfZero)?;
    let text = forth.delimited(b'"')?;
    forth.pass_text(host, text, "abort-with-text")?;
    forth.resolve_forward()
}

/// Reads the text of an `S\"`.
fn escaped(forth: &mut Forth) -> Outcome<Vec<u8>> {
    let mut text = Vec::new();
    loop {
        let input = forth.input();
        let start = input.offset.min(input.line().len());
        let rest = input.line()[start..].to_vec();
        let Some(len) = rest.iter().position(|&byte| byte == b'"' || byte == b'\\') else {
            return Err(forth.unclosed_text(b'"'));
        };
        text.extend(forth.target_text(start..start + len)?);
        if rest[len] == b'"' {
            forth.input().offset = start + len + 1;
            return Ok(text);
        }
        let Some((bytes, used)) = escape(&rest[len + 1..], forth.target.newline) else {
            let span = forth.input().span(start + len..start + rest.len().min(len + 2));
            return Err(forth.error_at(Throw::OUT_OF_RANGE, "Forth has no such escape", span));
        };
        text.extend(bytes);
        forth.input().offset = start + len + 1 + used;
    }
}

/// What the text after a backslash stands for, and how much of it that takes.
fn escape(text: &[u8], newline: u8) -> Option<(Vec<u8>, usize)> {
    let byte = match *text.first()? {
        b'a' => 7,
        b'b' => 8,
        b'e' => 27,
        b'f' => 12,
        b'l' => 10,
        b'm' => return Some((vec![13, 10], 1)),
        b'n' => newline,
        b'q' | b'"' => b'"',
        b'r' => 13,
        b't' => 9,
        b'v' => 11,
        b'z' => 0,
        b'\\' => b'\\',
        b'x' => {
            let digit = |index: usize| char::from(*text.get(index)?).to_digit(16);
            return Some((vec![(digit(1)? * 16 + digit(2)?) as u8], 3));
        }
        _ => return None,
    };
    Some((vec![byte], 1))
}
