//! The map for people: where everything went, what is free, and every symbol.

use std::fmt::Write;

use super::memory::{filled, free_memory};
use crate::image::{Dictionary, Image, Location, SymbolKind};
use crate::source::{Sources, Span, printable};

pub fn write(image: &Image, sources: &Sources) -> Vec<u8> {
    let mut text = String::new();
    if let Some(entry) = image.entry {
        let _ = writeln!(text, "Entry point {entry}");
    }
    if let Some(Dictionary { start, here, last }) = image.dictionary {
        let _ = writeln!(text, "Dictionary start {start}, HERE {here}, LAST {last}");
    }
    memory(&mut text, image, sources);
    symbols(&mut text, image);
    text.into_bytes()
}

fn bank(location: Location) -> String {
    location.bank.map(|bank| bank.0.to_string()).unwrap_or_default()
}

fn memory(text: &mut String, image: &Image, sources: &Sources) {
    let named = |name: &str, origin: Option<Span>| match origin.map(|span| sources.place(span)) {
        Some(place) => format!("{name} ({}:{})", place.file, place.line),
        None => name.to_owned(),
    };
    let mut areas = Vec::new();
    areas.extend(filled(image).map(|segment| {
        let name = named(
            segment.name.as_deref().filter(|name| !name.is_empty()).unwrap_or("code"),
            segment.origin,
        );
        (segment.start, segment.bytes.len(), name)
    }));
    let loaded: usize = areas.iter().map(|(_, len, _)| len).sum();
    let reserved = image.reserved.iter().filter(|area| area.len > 0);
    areas.extend(reserved.map(|area| (area.start, area.len, named("reserved", area.origin))));
    let free = free_memory(image);
    areas.extend(free.iter().map(|&(start, len)| (start, len, "free".to_owned())));
    areas.sort_by_key(|(start, ..)| start.physical());
    let free: usize = free.iter().map(|(_, len)| len).sum();
    let _ =
        writeln!(text, "{loaded} bytes loaded, {free} free\n\nStart  End     Size  Bank  Contents");
    for (start, len, name) in areas {
        let (first, last) = (start.address, start.address + (len - 1) as u16);
        let _ =
            writeln!(text, "{first}  {last}  {len:5}  {:>4}  {}", bank(start), printable(&name));
    }
}

fn symbols(text: &mut String, image: &Image) {
    let mut symbols: Vec<_> = image.symbols.iter().collect();
    symbols
        .sort_by_key(|symbol| (symbol.kind == SymbolKind::Constant, symbol.location().physical()));
    if !symbols.is_empty() {
        text.push_str("\nValue  Kind      Size  Bank  Symbol\n");
    }
    for symbol in symbols {
        let (kind, size) = match symbol.kind {
            SymbolKind::Label => ("label", String::new()),
            SymbolKind::Local => ("local", String::new()),
            SymbolKind::Constant => ("constant", String::new()),
            SymbolKind::Word { size } => ("word", size.to_string()),
        };
        let _ = match symbol.value {
            value @ 0.. => write!(text, "{value:04X}h"),
            value => write!(text, "{value:5}"),
        };
        let (bank, name) = (bank(symbol.location()), printable(&symbol.name));
        let _ = writeln!(text, "  {kind:8} {size:>5}  {bank:>4}  {name}");
    }
}
