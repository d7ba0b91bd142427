//! The words by which code that runs at build time meets the person who is building it.

use super::Table;
use crate::forth::Forth;
use crate::forth::fault::{Fault, Outcome, Throw};
use crate::forth::options::Host;
use crate::machine::Stop;
use crate::z80::Address;

pub(super) const ORDINARY: Table = &[
    ("key", |forth, host| key(forth, host, "machine-key")),
    ("line-key", |forth, host| key(forth, host, "key-or-enter")),
    ("bye", bye),
    ("words", words),
    ("uncaught", uncaught),
    ("(underflow)", |forth, host| Err(forth.underflow(forth.running_at(host.machine)))),
];

/// Gives the next key typed at a prompt, or leaves the work to the library word `otherwise`.
fn key(forth: &mut Forth, host: &mut Host, otherwise: &str) -> Outcome {
    let Some(read_line) = forth.keyboard else {
        forth.tail_call = Some(forth.library_word(host, otherwise)?);
        return Ok(());
    };
    if forth.typed.is_empty() {
        let line = read_line().ok_or_else(|| forth.stopped(host.machine, Stop::NeedsInput))?;
        forth.typed.extend(line.chars().filter_map(crate::basic::code_of).chain([b'\r']));
    }
    let key = forth.typed.pop_front().unwrap_or_default();
    forth.push(host.machine, key.into())
}

fn bye(forth: &mut Forth, _: &mut Host) -> Outcome {
    forth.has_said_bye = true;
    Err(Fault::Quit)
}

fn words(forth: &mut Forth, host: &mut Host) -> Outcome {
    let names = forth.names().join(" ") + " ";
    forth.pass_text_now(host, names.as_bytes(), "type")
}

/// Reports a `THROW` that had no `CATCH`.
fn uncaught(forth: &mut Forth, host: &mut Host) -> Outcome {
    let code = Throw(forth.pop(host.machine)? as i16);
    if let Some((_, diagnostic)) = forth.caught.take().filter(|(caught, _)| *caught == code) {
        return Err(Fault::Error(code, diagnostic));
    }
    let message = match code {
        Throw::FULL => return Err(forth.dictionary_full()),
        Throw::ABORT_WITH_TEXT => {
            let text = forth.library_word(host, "abort-text")?;
            let text = Address(forth.value_for_assembly(text).unwrap_or_default());
            let [len, start] = [text, text + 2].map(|cell| host.machine.peek_word(cell));
            let codes = host.machine.read(Address(start), len.min(255).into());
            codes.into_iter().filter_map(crate::basic::character).collect()
        }
        _ => code.meaning().map_or(format!("exception {} was not caught", code.0), String::from),
    };
    Err(forth.error_at(code, message, forth.running_at(host.machine)))
}
