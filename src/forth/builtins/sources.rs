//! Words that open, show and move about in sources of text.

use super::Table;
use crate::forth::Forth;
use crate::forth::fault::{Outcome, Throw};
use crate::forth::input::{Input, decode};
use crate::forth::options::Host;
use crate::source::Include;

pub(super) const ORDINARY: Table = &[
    ("source", source),
    ("source-id", source_id),
    ("refill", refill),
    ("save-input", save_input),
    ("restore-input", restore_input),
    ("evaluate", |forth, host| evaluate(forth, host, 0)),
    ("evaluate-block", |forth, host| {
        forth.pop(host.machine).and_then(|block| evaluate(forth, host, block))
    }),
    ("include", |forth, host| include_named(forth, host, false)),
    ("require", |forth, host| include_named(forth, host, true)),
    ("included", |forth, host| include_string(forth, host, false)),
    ("required", |forth, host| include_string(forth, host, true)),
];

fn source(forth: &mut Forth, host: &mut Host) -> Outcome {
    let (address, len) = (forth.source_address(host.machine)?, forth.input().line().len());
    forth.push_string(host.machine, address, len)
}

fn source_id(forth: &mut Forth, host: &mut Host) -> Outcome {
    let id = match forth.input().address {
        Some(_) => u16::MAX,
        None => (forth.inputs.len() - 1) as u16,
    };
    forth.push(host.machine, id)
}

fn refill(forth: &mut Forth, host: &mut Host) -> Outcome {
    let has_line = forth.input().refill();
    forth.push_flag(host.machine, has_line)
}

fn save_input(forth: &mut Forth, host: &mut Host) -> Outcome {
    let (depth, line, offset) =
        (forth.inputs.len(), forth.input().line_number(), forth.input().offset);
    [depth, line, line >> 16, offset, 4]
        .into_iter()
        .try_for_each(|cell| forth.push(host.machine, cell as u16))
}

fn restore_input(forth: &mut Forth, host: &mut Host) -> Outcome {
    let count = forth.pop(host.machine)?;
    let cells = (0..count)
        .map(|_| forth.pop(host.machine).map(usize::from))
        .collect::<Outcome<Vec<_>>>()?;
    let mut has_failed = true;
    if let [offset, high, low, depth] = cells[..]
        && depth == forth.inputs.len()
        && (forth.input().address.is_some() || forth.input().go_to_line(high << 16 | low))
    {
        (forth.input().offset, has_failed) = (offset, false);
    }
    forth.push_flag(host.machine, has_failed)
}

fn evaluate(forth: &mut Forth, host: &mut Host, block: u16) -> Outcome {
    let (address, text) = forth.pop_string(host.machine)?;
    let mut input = Input::string(address, text);
    input.block = block;
    forth.open_input(input)
}

fn include_named(forth: &mut Forth, host: &mut Host, once: bool) -> Outcome {
    let mut name = forth.name()?;
    if name.text.starts_with('"') {
        forth.input().shorten(name.clone(), 1);
        let (range, _) = forth.input().until(b'"');
        name = forth.input().token(range);
    }
    include(forth, host, &name.text, once)
}

fn include_string(forth: &mut Forth, host: &mut Host, once: bool) -> Outcome {
    let (_, name) = forth.pop_string(host.machine)?;
    include(forth, host, &decode(name), once)
}

fn include(forth: &mut Forth, host: &mut Host, name: &str, once: bool) -> Outcome {
    let from = forth.token.span.unwrap_or_default();
    let file = host.sources.include(Include::Quoted(name), from);
    let file = file.map_err(|error| forth.error(Throw::NO_FILE, error.to_string()))?;
    if !forth.included.insert(file) && once {
        return Ok(());
    }
    let input = Input::lines(host.sources, &[host.sources.file(file).span()]);
    // Blank lines and comments are work too, however often the file is included.
    forth.words_read += input.line_count();
    forth.open_input(input)
}
