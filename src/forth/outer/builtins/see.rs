//! What `SEE` shows.

use crate::forth::backend::{self, Code, EntryPoint, Generator, Optimisation, Part};
use crate::forth::definition::fill_in_assembly;
use crate::forth::dictionary::{Kind, Workbench};
use crate::forth::fault::Outcome;
use crate::forth::ir::WordId;
use crate::image::SourceIndex;
use crate::source::Sources;
use crate::z80::{Address, isa};

const ORIGIN: Address = Address(0x8000);

/// A word's unoptimised code, in which every call and every step has a name.
pub fn see(word: WordId, bench: &mut Workbench) -> Outcome<Vec<u8>> {
    if let Kind::Builtin(_) = bench.dictionary.entry(word).kind {
        return Ok(b"part of the cross-compiler\r".into());
    }
    let options = backend::Options { optimisation: Optimisation::None, ..Default::default() };
    let mut generator = Generator::default();
    let mut code = generator.generate(
        bench.dictionary.words(),
        &[EntryPoint::Word(word)],
        ORIGIN,
        &options,
    )?;
    fill_in_assembly(&mut code, ORIGIN, &generator, bench)?;
    let part = code.parts.iter().find(|part| part.word == Some(word));
    let text = part.map(|part| disassembly(&code, ORIGIN, part, bench.sources)).unwrap_or_default();
    Ok(text.chars().map(|character| crate::basic::code_of(character).unwrap_or(b'\r')).collect())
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
