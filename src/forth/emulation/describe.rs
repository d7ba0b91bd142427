//! The names and source places of an image's Forth.

use super::code_area::CodeArea;
use crate::forth::dictionary::{Dictionary, Kind};
use crate::forth::ir::Body;
use crate::forth::memory::Memory;
use crate::image::{self, Content, Image, Placement, Symbol, SymbolKind};
use crate::machine::Machine;

/// Gives `image` the symbols and placements of the code in `area`, and of the user's data.
pub fn describe(
    image: &mut Image,
    area: CodeArea,
    dictionary: &Dictionary,
    memory: &Memory,
    machine: &Machine,
) {
    for part in area.parts.iter().filter(|part| part.is_code) {
        let span = part.word.and_then(|word| dictionary.word(word).span);
        image.symbols.push(Symbol::new(
            &part.name,
            part.start.0,
            SymbolKind::Word { size: part.len },
            span,
        ));
    }
    (image.placements, image.expansions) = (area.placements, area.expansions);
    let here = memory.here(machine);
    let mut end = here;
    for &word in dictionary.names().all().iter().rev() {
        let (entry, named) = (dictionary.entry(word), dictionary.word(word));
        let symbol = match (&entry.kind, &named.body) {
            (_, Body::Fixed { address, .. }) => {
                Some((address.0, SymbolKind::Word { size: end.0.saturating_sub(address.0) }))
            }
            _ if dictionary.holds_code() => None,
            (Kind::Data { body, .. }, _) => Some((body.0, SymbolKind::Label)),
            (Kind::Constant(value), _) => Some((*value, SymbolKind::Constant)),
            _ => None,
        };
        image
            .symbols
            .extend(symbol.map(|(value, kind)| Symbol::new(&named.name, value, kind, named.span)));
        if let (&Kind::Data { body, .. }, Some(span)) = (&entry.kind, named.span) {
            let len = end.0.saturating_sub(body.0).into();
            image.placements.push(Placement {
                start: body.into(),
                len,
                content: Content::Data,
                span,
                expansion: None,
            });
        }
        end = entry.start;
    }
    if dictionary.holds_code() {
        let (start, last) = (memory.plan().origin, dictionary.latest());
        image.dictionary = Some(image::Dictionary { start, here, last });
    }
}
