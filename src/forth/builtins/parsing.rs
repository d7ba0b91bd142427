//! Words that read names and comments from the input.

use super::Table;
use crate::forth::Forth;
use crate::forth::fault::{Outcome, Throw};
use crate::forth::input::{BLOCK_LINE, Token, decode};
use crate::forth::ir::Op;
use crate::forth::options::Host;
use crate::z80::Address;

pub(super) const IMMEDIATE: Table = &[
    ("(", comment),
    ("\\", line_comment),
    ("[char]", compile_character),
    ("[defined]", |forth, host| is_defined(forth, host, true)),
    ("[undefined]", |forth, host| is_defined(forth, host, false)),
    (
        "[if]",
        |forth, host| if forth.pop(host.machine)? == 0 { skip_part(forth, true) } else { Ok(()) },
    ),
    ("[else]", |forth, _| skip_part(forth, false)),
    ("[then]", |_, _| Ok(())),
    ("t{", Forth::begin_test),
];

pub(super) const ORDINARY: Table = &[
    ("'", tick),
    ("char", push_character),
    ("parse", parse),
    ("parse-name", parse_name),
    ("word", word),
    ("find", find),
    ("->", Forth::divide_test),
    ("}t", Forth::end_test),
];

fn comment(forth: &mut Forth, _: &mut Host) -> Outcome {
    let input = forth.input();
    while !input.until(b')').1 && input.address.is_none() {
        if !input.refill() {
            return if forth.is_interactive { Ok(()) } else { Err(forth.unclosed_text(b')')) };
        }
    }
    Ok(())
}

fn line_comment(forth: &mut Forth, _: &mut Host) -> Outcome {
    let input = forth.input();
    match input.block {
        0 => input.skip_line(),
        _ => input.offset = input.offset.saturating_sub(1).next_multiple_of(BLOCK_LINE),
    }
    Ok(())
}

fn character(forth: &mut Forth) -> Outcome<u16> {
    let range = forth.input().word();
    let first = forth.input().token(range.clone()).text.chars().next().map_or(0, char::len_utf8);
    let text = forth.target_text(range.start..range.end.min(range.start + first))?;
    let code = text.first().map(|&code| u16::from(code));
    code.ok_or_else(|| {
        forth.error(Throw::NO_NAME, format!("`{}` needs a character after it", forth.token.text))
    })
}

fn push_character(forth: &mut Forth, host: &mut Host) -> Outcome {
    let code = character(forth)?;
    forth.push(host.machine, code)
}

fn compile_character(forth: &mut Forth, _: &mut Host) -> Outcome {
    let code = character(forth)?;
    forth.emit(Op::Literal(code))
}

fn is_defined(forth: &mut Forth, host: &mut Host, wanted: bool) -> Outcome {
    let name = forth.name()?;
    let is_defined = matches!(forth.find(host, &name), Ok(Some(_)));
    forth.push_flag(host.machine, is_defined == wanted)
}

/// Skips to the matching `[THEN]`, or to an `[ELSE]` if that will do.
fn skip_part(forth: &mut Forth, stops_at_else: bool) -> Outcome {
    let mut depth = 0usize;
    while let Some(token) = forth.input().next_token_anywhere() {
        match token.text.to_lowercase().as_str() {
            "[if]" => depth += 1,
            "[else]" if depth == 0 && stops_at_else => return Ok(()),
            "[then]" if depth == 0 => return Ok(()),
            "[then]" => depth -= 1,
            _ => {}
        }
    }
    Err(forth.error(Throw::STRUCTURE, format!("this `{}` has no `[then]`", forth.token.text)))
}

fn tick(forth: &mut Forth, host: &mut Host) -> Outcome {
    let word = forth.named_word(host)?;
    forth.hand_out_token(host, word)
}

fn parse(forth: &mut Forth, host: &mut Host) -> Outcome {
    let delimiter = forth.pop(host.machine)? as u8;
    let (range, _) = forth.input().until(delimiter);
    forth.push_parsed(host.machine, range)
}

fn parse_name(forth: &mut Forth, host: &mut Host) -> Outcome {
    let range = forth.input().word();
    forth.push_parsed(host.machine, range)
}

fn word(forth: &mut Forth, host: &mut Host) -> Outcome {
    let delimiter = forth.pop(host.machine)? as u8;
    let input = forth.input();
    while input.line().get(input.offset) == Some(&delimiter) {
        input.offset += 1;
    }
    let range = if delimiter == b' ' { input.word() } else { input.until(delimiter).0 };
    let text = forth.parsed_text(range);
    let address = forth.word_buffer(host.machine, &text)?;
    forth.push(host.machine, address.0)
}

fn find(forth: &mut Forth, host: &mut Host) -> Outcome {
    let counted = Address(forth.pop(host.machine)?);
    let text = decode(host.machine.read(counted + 1, host.machine.peek(counted).into()));
    let Ok(Some(word)) = forth.find(host, &Token { text, span: None }) else {
        return forth.push_string(host.machine, counted, 0);
    };
    forth.hand_out_token(host, word)?;
    forth.push(host.machine, if forth.dictionary.entry(word).immediate { 1 } else { u16::MAX })
}
