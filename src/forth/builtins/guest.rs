//! µSource's words for living beside BASIC. Those that its manual forbids within a definition
//! are immediate here, so that they can refuse.

use super::{Table, defining};
use crate::forth::Forth;
use crate::forth::cells::Cell;
use crate::forth::fault::{Outcome, Throw};
use crate::forth::header::HeaderLayout;
use crate::forth::input::Token;
use crate::forth::options::Host;
use crate::z80::Address;

pub(super) const IMMEDIATE: Table = &[
    ("guest-colon", defining::colon),
    ("guest-variable", defining::variable),
    ("guest-constant", defining::constant),
    ("guest-forget", defining::forget),
    ("guest-tick", tick),
    ("guest-stack", stack),
    ("guest-get", get),
    ("guest-put", put),
    ("guest-copy", copy),
];

pub(super) const ORDINARY: Table = &[("guest-link", link), ("guest-empty", empty)];

fn tick(forth: &mut Forth, host: &mut Host) -> Outcome {
    forth.check_none_open()?;
    let word = forth.named_word(host)?;
    if forth.recorder.is_some() && forth.dictionary.entry(word).token.is_none() {
        let message = "in a built program, only your own words have addresses";
        return Err(forth.error(Throw::UNSUPPORTED, message));
    }
    forth.hand_out_token(host, word)
}

fn stack(forth: &mut Forth, host: &mut Host) -> Outcome {
    let name = forth.new_name()?;
    let Some(top) = forth.rules.numbers.single(&name.text) else {
        let message =
            format!("`{}` must be followed by a number, not `{}`", forth.token.text, name.text);
        return Err(forth.error_at(Throw::NO_NAME, message, name.span));
    };
    if forth.recorder.is_some() && forth.here(host.machine) != forth.layout.origin {
        let message =
            "a built program has one dictionary, so `STACK` must come before all definitions";
        return Err(forth.error(Throw::UNSUPPORTED, message));
    }
    let stream = forth.cells.get(host.machine, Cell::Stream).unwrap_or(2);
    forth.start_at(host, Some(Address(top) + 1))?;
    forth.cells.set(host.machine, Cell::Stream, stream);
    Ok(())
}

fn link(forth: &mut Forth, host: &mut Host) -> Outcome {
    let (last, here) = (Address(forth.pop(host.machine)?), Address(forth.pop(host.machine)?));
    let advice = "load the dictionary, then write `STACK start-1 here last LINK`; \
                  to build, give its file as an input too";
    let origin = forth.layout.origin;
    if !(origin..here).contains(&last) {
        let message = format!(
            "LAST ({}) is not between the dictionary's start ({}) and HERE ({})",
            last.0, origin.0, here.0
        );
        return Err(forth.error(Throw::BAD_ADDRESS, message).with_help(advice));
    }
    forth.cells.set(host.machine, Cell::Here, here.0);
    forth
        .relink(host.machine, HeaderLayout::PLAIN, last)
        .map_err(|fault| fault.with_help(advice))?;
    forth.set_latest(host.machine, last);
    forth.last_here = here;
    // A built program leaves those bytes to the other module. Otherwise they are now Forth's own.
    if forth.recorder.is_none() && !forth.options.tests {
        forth.adopted = 0..0;
    }
    Ok(())
}

fn empty(forth: &mut Forth, host: &mut Host) -> Outcome {
    forth.forget_from(host.machine, 0);
    if forth.recorder.is_none() {
        forth.cells.set(host.machine, Cell::Here, forth.layout.origin.0);
    }
    Ok(())
}

/// Without BASIC to hold them as variables, other modules' labels are got directly.
fn get(forth: &mut Forth, host: &mut Host) -> Outcome {
    let name = forth.name()?;
    match forth.linked_value(&name.text).filter(|_| !forth.input().is_listing) {
        Some(value) => forth.literal(host, value),
        None => transfer(forth, host, &name, "get-number", None),
    }
}

fn put(forth: &mut Forth, host: &mut Host) -> Outcome {
    let name = forth.name()?;
    transfer(forth, host, &name, "put-number", None)
}

fn copy(forth: &mut Forth, host: &mut Host) -> Outcome {
    let name = forth.name()?;
    transfer(forth, host, &name, "copy-number", Some("copy-string"))
}

/// Gives the variable's name to the library word for its type.
fn transfer(
    forth: &mut Forth,
    host: &mut Host,
    name: &Token,
    number: &str,
    string: Option<&str>,
) -> Outcome {
    let (user, kind) = match name.text.as_bytes() {
        [letter, b'$'] if letter.is_ascii_alphabetic() => (string, "a numeric"),
        [letter, rest @ ..]
            if letter.is_ascii_alphabetic() && rest.iter().all(u8::is_ascii_alphanumeric) =>
        {
            (Some(number), "a simple")
        }
        _ => (None, "a simple"),
    };
    let Some(user) = user else {
        let message = format!("`{}` is not the name of {kind} variable", name.text);
        return Err(forth.error_at(Throw::TRANSFER, message, name.span));
    };
    if forth.is_recording() && !forth.input().is_listing {
        let message = format!("there is no BASIC program to have a variable `{}`", name.text);
        return Err(forth.error_at(Throw::TRANSFER, message, name.span));
    }
    let on_one_line = name
        .span
        .zip(forth.token.span)
        .filter(|(name, word)| host.sources.line_around(*word).contains(*name));
    forth.token.span = on_one_line.map(|(name, word)| word.to(name)).or(forth.token.span);
    forth.pass_text(host, [name.text.as_bytes(), b"\r"].concat(), user)
}
