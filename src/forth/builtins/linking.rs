//! Words for machine code and for the program's place in memory.

use super::Table;
use crate::forth::Forth;
use crate::forth::fault::{Outcome, Throw};
use crate::forth::input::Token;
use crate::forth::options::Host;
use crate::source::nearest;
use crate::z80::Address;

pub(super) const IMMEDIATE: Table = &[("address-of", address_of)];
pub(super) const ORDINARY: Table = &[("code", code), ("extern", external), ("org", org)];

fn code(forth: &mut Forth, host: &mut Host) -> Outcome {
    let name = forth.new_name()?;
    let word = forth.add_assembly(host, &name)?;
    forth.publish(host, word)
}

fn external(forth: &mut Forth, host: &mut Host) -> Outcome {
    let name = forth.new_name()?;
    let address = Address(linked(forth, &name)?);
    let effect = forth.register_effect()?.unwrap_or_default();
    let word = forth.add_routine(&name.text, None, address, effect);
    forth.publish(host, word)
}

fn address_of(forth: &mut Forth, host: &mut Host) -> Outcome {
    let name = forth.name()?;
    let value = linked(forth, &name)?;
    forth.literal(host, value)
}

fn linked(forth: &Forth, name: &Token) -> Outcome<u16> {
    forth.linked_value(&name.text).ok_or_else(|| {
        let message = format!("no other module declares `{}`", name.text);
        let error = forth.error_at(Throw::UNDEFINED, message, name.span);
        let symbols = forth.options.linked.symbols.iter().map(|symbol| symbol.name.as_str());
        match nearest(&name.text, symbols) {
            Some(near) => error.with_help(format!("did you mean `{near}`?")),
            None => error,
        }
    })
}

fn org(forth: &mut Forth, host: &mut Host) -> Outcome {
    let origin = Address(forth.pop(host.machine)?);
    if forth.is_running
        || !forth.dictionary.named().is_empty()
        || forth.here(host.machine) != forth.layout.origin
    {
        return Err(forth.error(Throw::STRUCTURE, "`org` must come before all definitions"));
    }
    forth.start_at(host, Some(origin))
}
