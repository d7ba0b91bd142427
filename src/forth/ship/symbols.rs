//! The names and source places of an image's Forth.

use crate::forth::Forth;
use crate::forth::code_area::CodeArea;
use crate::forth::dictionary::Kind;
use crate::forth::ir::{Body, WordId};
use crate::image::{Content, Dictionary, Image, Placement, Segment, Symbol, SymbolKind};
use crate::machine::Machine;

impl Forth {
    /// The dictionary as it stands in `machine`. A µSource one can be saved and linked again.
    pub fn image(&self, machine: &Machine) -> Image {
        let forth_stack = Some(self.layout.empty_stack());
        let mut image = Image { model: self.options.model, forth_stack, ..Image::default() };
        let bytes = self.data_space(machine);
        if !bytes.is_empty() {
            let name = Some("Forth dictionary".into());
            image.segments.push(Segment { name, ..Segment::new(self.layout.origin, bytes) });
        }
        let area = if self.has_resident_code() { &self.resident } else { &self.workspace };
        self.describe(machine, area.clone(), &mut image);
        image
    }

    /// Gives `image` the symbols and placements of the code in `area`, and of the user's data.
    pub(super) fn describe(&self, machine: &Machine, area: CodeArea, image: &mut Image) {
        for part in area.parts.iter().filter(|part| part.is_code) {
            image.symbols.push(Symbol {
                name: part.name.clone(),
                value: part.start.0.into(),
                bank: None,
                kind: SymbolKind::Word { size: part.len },
                span: part.word.and_then(|word| self.dictionary.word(word).span),
            });
        }
        (image.placements, image.expansions) = (area.placements, area.expansions);
        let here = self.here(machine);
        let mut end = here;
        for &word in self.dictionary.named().iter().rev() {
            let (entry, named) = (self.dictionary.entry(word), self.dictionary.word(word));
            let symbol = match (&entry.kind, &named.body) {
                (_, Body::Fixed { address, .. }) => {
                    Some((address.0, SymbolKind::Word { size: end.0.saturating_sub(address.0) }))
                }
                _ if self.has_resident_code() => None,
                (Kind::Data { body, .. }, _) => Some((body.0, SymbolKind::Label)),
                (Kind::Constant(value), _) => Some((*value, SymbolKind::Constant)),
                _ => None,
            };
            image
                .symbols
                .extend(symbol.map(|(value, kind)| self.symbol(&named.name, word, value, kind)));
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
        if self.has_resident_code() {
            image.dictionary =
                Some(Dictionary { start: self.layout.origin, here, last: self.latest });
        }
    }

    pub(super) fn symbol(&self, name: &str, word: WordId, value: u16, kind: SymbolKind) -> Symbol {
        Symbol {
            name: name.into(),
            value: value.into(),
            bank: None,
            kind,
            span: self.dictionary.word(word).span,
        }
    }
}
