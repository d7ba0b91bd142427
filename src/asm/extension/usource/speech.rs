//! DEFV: the allophones of the Currah µSpeech.

use std::ops::Range;

use crate::asm::errors::{Fallible, bad_allophone};
use crate::asm::layout::Layout;
use crate::asm::report::Log;
use crate::asm::text::{Operands, Token, split_commas};
use crate::asm::values::Calculator;

/// A capital letter raises the pitch.
const RAISED: u8 = 0x40;

#[rustfmt::skip]
const ALLOPHONES: &[(&str, u8)] = &[
    ("a", 0x18), ("b", 0x1c), ("c", 0x08), ("d", 0x15), ("e", 0x07), ("f", 0x28), ("g", 0x24),
    ("h", 0x1b), ("i", 0x0c), ("j", 0x0a), ("k", 0x2a), ("l", 0x2d), ("m", 0x10), ("n", 0x0b),
    ("o", 0x17), ("p", 0x09), ("r", 0x27), ("s", 0x37), ("t", 0x11), ("u", 0x0f), ("v", 0x23),
    ("w", 0x2e), ("y", 0x31), ("z", 0x2b), ("'", 0x01), (" ", 0x03), (",", 0x04),
    ("(aa)", 0x14), ("(ay)", 0x14), ("(ee)", 0x13), ("(ii)", 0x06), ("(oo)", 0x35), ("(eau)", 0x35),
    ("(bb)", 0x3f), ("(dd)", 0x21), ("(gg)", 0x3d), ("(ggg)", 0x22), ("(hh)", 0x39), ("(ll)", 0x3e),
    ("(nn)", 0x38), ("(rr)", 0x0e), ("(tt)", 0x0d), ("(yy)", 0x19), ("(ar)", 0x3b), ("(aer)", 0x2f),
    ("(ch)", 0x32), ("(ck)", 0x29), ("(ear)", 0x3c), ("(eh)", 0x1a), ("(er)", 0x33), ("(err)", 0x34),
    ("(ng)", 0x2c), ("(or)", 0x3a), ("(ou)", 0x16), ("(ouu)", 0x1f), ("(ow)", 0x20), ("(oy)", 0x05),
    ("(sh)", 0x25), ("(th)", 0x1d), ("(dth)", 0x12), ("(uh)", 0x1e), ("(wh)", 0x30), ("(zh)", 0x26),
];

/// An error in one operand does not hide those in the others.
pub fn defv(
    operands: Operands<'_>,
    calculator: &mut Calculator<'_, '_>,
    layout: &mut Layout,
    log: &mut Log,
) -> Fallible {
    operands.some()?;
    for tokens in split_commas(operands.tokens) {
        let outcome = phrase(operands, tokens, calculator, layout, log);
        log.report_failure(operands.statement, outcome);
    }
    Ok(())
}

fn phrase(
    operands: Operands<'_>,
    tokens: &[Token],
    calculator: &mut Calculator<'_, '_>,
    layout: &mut Layout,
    log: &mut Log,
) -> Fallible {
    let (statement, text) = (operands.statement, calculator.text_now(operands, tokens, layout)?);
    let codes = allophones(&text).map_err(|unknown| {
        let shown = String::from_utf8_lossy(&text[unknown.clone()]);
        let is_as_written =
            matches!(tokens, [only] if statement.text_of(only).len() == text.len() + 2);
        let start = tokens[0].start as usize + 1;
        let span = match is_as_written && statement.text_across(tokens).is_ascii() {
            true => statement.span_at(start + unknown.start..start + unknown.end),
            false => statement.span(tokens),
        };
        bad_allophone(span, format!("`{shown}` is not an allophone")).with_note(choices(&shown))
    })?;
    layout.emit(&codes, operands, log);
    Ok(())
}

/// The codes for `text`, or where it has something that is no allophone.
fn allophones(text: &[u8]) -> Result<Vec<u8>, Range<usize>> {
    let mut codes = Vec::new();
    let mut at = 0;
    while let rest @ [first, ..] = &text[at..] {
        let len = match first {
            b'(' => memchr::memchr(b')', rest).map_or(rest.len(), |close| close + 1),
            _ => 1,
        };
        let written = &rest[..len];
        let is_raised = written[usize::from(len > 1)].is_ascii_uppercase();
        match ALLOPHONES.iter().find(|(name, _)| name.as_bytes().eq_ignore_ascii_case(written)) {
            Some(&(_, code)) => codes.push(if is_raised { code + RAISED } else { code }),
            None if written == b"." => codes.extend([0x04, 0x04]),
            None => return Err(at..at + len),
        }
        at += len;
    }
    Ok(codes)
}

/// What could have been written in place of `unknown`.
fn choices(unknown: &str) -> String {
    if !unknown.starts_with('(') {
        return "there are the letters but q and x, and four pauses: apostrophe, space, comma and full stop".into();
    }
    let names: Vec<&str> =
        ALLOPHONES.iter().map(|&(name, _)| name).filter(|name| name.len() > 1).collect();
    format!("those in brackets are {}", names.join(" "))
}
