//! What the vocabularies that show their headers need to ask of the compiler.

use super::Table;
use crate::forth::Forth;
use crate::forth::backend::{self, Code, Entry, Generator, Optimisation, Part};
use crate::forth::cells::Cell;

use crate::forth::dictionary::Kind;
use crate::forth::fault::{Fault, Outcome, Throw};
use crate::forth::input::{Token, decode};
use crate::forth::options::Host;
use crate::image::SourceIndex;
use crate::source::Sources;
use crate::z80::{Address, isa};

pub(super) const ORDINARY: Table = &[
    ("(lookup)", lookup),
    ("(own?)", is_own),
    ("(reread)", reread),
    // A program that can find a constant's data field may store into it.
    ("(patchable)", |forth, host| forth.push_flag(host.machine, forth.has_headers)),
    ("(end-input)", end_input),
    ("(words)", words),
    ("(see)", see),
];

/// `( addr u -- header | 0 )`
fn lookup(forth: &mut Forth, host: &mut Host) -> Outcome {
    let (_, name) = forth.pop_string(host.machine)?;
    let word = match forth.find(host, &Token { text: decode(name), span: None }) {
        Ok(Some(word)) => word,
        Ok(None) | Err(Fault::Error(Throw::UNSUPPORTED, _)) => return forth.push(host.machine, 0),
        Err(fault) => return Err(fault),
    };
    let token = forth.token_of(host, word)?;
    forth.dictionary.entry_mut(word).escaped = true;
    let longest = forth.rules.headers.map_or(0, |layout| usize::from(layout.length_mask));
    let header = token - 3 - forth.dictionary.name(word).len().min(longest) as u16;
    forth.push(host.machine, forth.dictionary.entry(word).header.unwrap_or(header).0)
}

/// `( header -- flag )` Whether it is one of the program's, and so in the chain.
fn is_own(forth: &mut Forth, host: &mut Host) -> Outcome {
    let header = Some(Address(forth.pop(host.machine)?));
    let is_own =
        forth.dictionary.named().iter().any(|&word| forth.dictionary.entry(word).header == header);
    forth.push_flag(host.machine, is_own)
}

/// Takes up a change to the name or flags of any header.
fn reread(forth: &mut Forth, host: &mut Host) -> Outcome {
    match forth.rules.headers.filter(|_| forth.has_headers) {
        Some(layout) => forth.relink(host.machine, layout, forth.latest),
        None => Ok(()),
    }
}

fn end_input(forth: &mut Forth, _: &mut Host) -> Outcome {
    while forth.input().refill() {}
    forth.input().skip_line();
    Ok(())
}

/// The names in the CONTEXT vocabulary, and then the first vocabulary's.
fn words(forth: &mut Forth, host: &mut Host) -> Outcome {
    let context = forth.wordlist(host.machine, Cell::Context);
    let users = forth.dictionary.named().iter().rev().filter(|&&word| {
        let entry = forth.dictionary.entry(word);
        !entry.hidden && [context, 0].contains(&entry.wordlist)
    });
    let users = users.map(|&word| forth.dictionary.name(word).to_owned());
    let names: Vec<_> = users.chain(forth.library.names().map(str::to_uppercase)).collect();
    forth.pass_text_now(host, (names.join(" ") + " ").as_bytes(), "type")
}

/// `( xt -- )` Shows a word's unoptimised code, in which every call and every step has a name.
fn see(forth: &mut Forth, host: &mut Host) -> Outcome {
    const ORIGIN: Address = Address(0x8000);
    let word = forth.pop_word(host.machine)?;
    if let Kind::Builtin(_) = forth.dictionary.entry(word).kind {
        return forth.pass_text_now(host, b"part of the cross-compiler\r", "type");
    }
    let options = backend::Options { optimisation: Optimisation::None, ..Default::default() };
    let mut generator = Generator::default();
    let mut code =
        generator.generate(forth.dictionary.words(), &[Entry::Word(word)], ORIGIN, &options)?;
    forth.fill_gaps(host.sources, &mut code, ORIGIN, &generator)?;
    let part = code.parts.iter().find(|part| part.word == Some(word));
    let text = part.map(|part| disassembly(&code, ORIGIN, part, host.sources)).unwrap_or_default();
    let codes = text.chars().map(|character| crate::basic::code_of(character).unwrap_or(b'\r'));
    forth.pass_text_now(host, &codes.collect::<Vec<_>>(), "type")
}

/// Each step of the source, and under it its instructions.
fn disassembly(code: &Code, origin: Address, part: &Part, sources: &Sources) -> String {
    let places = SourceIndex::new(&code.placements);
    let name = |target: Address| match target.0.wrapping_sub(part.start.0) {
        offset if (1..=part.len).contains(&offset) => Some(format!("{}+{offset}", part.name)),
        _ => code
            .parts
            .iter()
            .find(|called| called.start == target)
            .map(|called| called.name.clone()),
    };
    let (mut text, mut at, mut shown) = (String::new(), part.start, None);
    while (at - part.start.0).0 < part.len
        && let Some(instruction) = isa::decode(&code.bytes[(at - origin.0).index()..], at, false)
    {
        let span = places.at(at.into()).map(|placement| placement.span);
        if let Some(step) =
            span.filter(|_| span != shown).and_then(|span| sources.text(span).lines().next())
        {
            text.extend([step, "\n"]);
        }
        text.extend(["  ", &instruction.with_labels(name), "\n"]);
        (at, shown) = (at + u16::from(instruction.len), span);
    }
    text
}
