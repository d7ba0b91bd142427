//! Lists each word with its address, its size and the Z80 that it became.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use crate::forth::dictionary::Dictionary;
use crate::forth::ir::WordId;
use crate::image::{Image, SourceIndex, Symbol, SymbolIndex, SymbolKind};
use crate::source::{Sources, printable};
use crate::z80::{Address, isa};

const MAX_SOURCE_SHOWN: usize = 24;

/// The listing of `image`, ending with those of `reached` that have no code of their own.
pub fn listing_with_inlined(
    image: &Image,
    sources: &Sources,
    reached: &[WordId],
    dictionary: &Dictionary,
) -> String {
    let mut text = listing(image, sources);
    let listed: FxHashSet<_> = image.symbols.iter().filter_map(|symbol| symbol.span).collect();
    for word in reached.iter().map(|&word| dictionary.word(word)) {
        if let Some(span) = word.span.filter(|span| !listed.contains(span)) {
            let _ = writeln!(text, "{}  inlined  {}", printable(&word.name), sources.place(span));
        }
    }
    text
}

/// The listing of the Forth words and data in `image`.
pub fn listing(image: &Image, sources: &Sources) -> String {
    let (names, places) = (SymbolIndex::new(&image.symbols), SourceIndex::new(&image.placements));
    let mut symbols: Vec<&Symbol> =
        image.symbols.iter().filter(|symbol| symbol.kind != SymbolKind::Constant).collect();
    symbols.sort_by_key(|symbol| symbol.value);
    let mut text = String::new();
    for symbol in symbols {
        let size = match symbol.kind {
            SymbolKind::Word { size } => size.into(),
            _ => places.at(symbol.location()).map_or(0, |placement| placement.len),
        };
        let place = symbol.span.map_or("library".into(), |span| sources.place(span).to_string());
        let _ = writeln!(
            text,
            "{}  {:04X}  {size} bytes  {place}",
            printable(&symbol.name),
            symbol.value
        );
        if let SymbolKind::Word { size } = symbol.kind {
            list_code(&mut text, image, symbol.address(), size, (&names, &places), sources);
        }
        text.push('\n');
    }
    text
}

fn list_code(
    text: &mut String,
    image: &Image,
    start: Address,
    size: u16,
    (names, places): (&SymbolIndex, &SourceIndex),
    sources: &Sources,
) {
    let mut bytes = image
        .segments
        .iter()
        .find_map(|segment| {
            let offset = start.index().checked_sub(segment.start.address.index())?;
            segment.bytes.get(offset..offset + usize::from(size))
        })
        .unwrap_or_default();
    let (mut address, mut shown) = (start, None);
    while !bytes.is_empty() {
        let instruction = isa::decode(bytes, address, image.model.description().has_next_opcodes);
        let len = instruction.as_ref().map_or(1, |instruction| usize::from(instruction.len));
        let spelt = instruction.map_or(format!("defb {}", bytes[0]), |instruction| {
            instruction
                .with_labels(|target| names.at(target.into()).map(|symbol| symbol.name.clone()))
        });
        let hex: Vec<String> = bytes[..len].iter().map(|byte| format!("{byte:02X}")).collect();
        let mut line = format!("     {:04X} {:<12} {spelt:<24}", address.0, hex.join(" "));
        let span = places.at(address.into()).map(|placement| placement.span);
        if let Some(span) = span.filter(|_| span != shown) {
            let source = sources.text(span).lines().next().unwrap_or_default().trim();
            let source: String = source.chars().take(MAX_SOURCE_SHOWN).collect();
            let _ = write!(line, " ; {:>3}  {source}", sources.place(span).line);
        }
        let _ = writeln!(text, "{}", printable(line.trim_end()));
        (bytes, address, shown) = (&bytes[len..], address + len as u16, span);
    }
}
