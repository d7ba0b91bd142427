//! The checks that need every module at once: overlaps, clashing names and the entry point.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::exports::offered;
use crate::image::{Image, Location, Segment, SourceIndex, Symbol, SymbolKind};
use crate::source::{Diagnostic, Diagnostics, Span, nearest};
use crate::z80::Address;

/// One module, placed.
pub(super) struct Part {
    /// The file of a built module, which has no source to point at.
    pub name: Option<String>,
    pub image: Image,
    /// The names that no other module may declare, unless that is all. Their letter case counts.
    pub public: Option<BTreeSet<String>>,
}

/// Bytes or reserved memory of one part.
#[derive(Clone, Copy)]
struct Area<'a> {
    part: &'a Part,
    start: Location,
    len: usize,
    origin: Option<Span>,
    is_reserved: bool,
}

impl Area<'_> {
    fn end(&self) -> usize {
        self.start.physical() + self.len
    }

    fn describe(&self) -> String {
        let extent = format!("{}-{}", self.start.address, self.start + (self.len - 1) as u16);
        match (&self.part.name, self.is_reserved) {
            (Some(name), _) => format!("{name} at {extent}"),
            (None, true) => format!("the reserved area {extent}"),
            (None, false) => format!("the code at {extent}"),
        }
    }

    /// The statement at `location` if that is known, else the one that began the area.
    fn span_at(&self, location: Location) -> Option<Span> {
        let placed = SourceIndex::new(&self.part.image.placements)
            .at(location)
            .map(|placement| placement.span);
        self.origin.or(placed)
    }
}

pub(super) fn check_parts(parts: &[Part], diagnostics: &mut Diagnostics) {
    check_overlaps(parts, diagnostics);
    if parts.len() > 1 {
        check_names(parts, diagnostics);
    }
}

fn check_overlaps(parts: &[Part], diagnostics: &mut Diagnostics) {
    let mut areas: Vec<Area<'_>> = Vec::new();
    for part in parts {
        let loaded = |segment: &Segment| Area {
            part,
            start: segment.start,
            len: segment.bytes.len(),
            origin: segment.origin,
            is_reserved: false,
        };
        areas.extend(part.image.segments.iter().map(loaded));
        areas.extend(part.image.reserved.iter().map(|area| Area {
            part,
            start: area.start,
            len: area.len,
            origin: area.origin,
            is_reserved: true,
        }));
    }
    areas.retain(|area| area.len > 0);
    areas.sort_by_key(|area| area.start.physical());
    let mut open: Vec<Area<'_>> = Vec::new();
    for area in areas {
        open.retain(|earlier| earlier.end() > area.start.physical());
        // A module may fill in, or name twice, memory that it reserved itself.
        let is_allowed = |earlier: &Area<'_>| {
            std::ptr::eq(earlier.part, area.part) && (earlier.is_reserved || area.is_reserved)
        };
        if let Some(earlier) = open.iter().find(|earlier| !is_allowed(earlier)) {
            diagnostics.push(
                Diagnostic::error(format!("{} overlaps {}", area.describe(), earlier.describe()))
                    .at(area.span_at(area.start))
                    .with_label(format!("this starts at {}", area.start))
                    .with_related(
                        earlier.span_at(area.start),
                        format!("{} starts here", earlier.describe()),
                    ),
            );
        }
        if diagnostics.is_full() {
            return;
        }
        open.push(area);
    }
}

fn check_names(parts: &[Part], diagnostics: &mut Diagnostics) {
    let mut declared: FxHashMap<String, (&Part, &Symbol)> = FxHashMap::default();
    for part in parts {
        let is_fixed =
            |symbol: &&Symbol| matches!(symbol.kind, SymbolKind::Label | SymbolKind::Constant);
        for symbol in offered(&part.image.symbols, part.public.as_ref()).filter(is_fixed) {
            let name = &symbol.name;
            let key = if part.public.is_some() { name.clone() } else { name.to_lowercase() };
            let &mut (first_part, first) = declared.entry(key).or_insert((part, symbol));
            // Only an EQU that is written in terms of a label has that label's bank.
            let are_labels = [first.kind, symbol.kind] == [SymbolKind::Label; 2];
            if std::ptr::eq(first_part, part)
                || first.value == symbol.value && (first.bank == symbol.bank || !are_labels)
            {
                continue;
            }
            let describe = |part: &Part, symbol: &Symbol| match &part.name {
                Some(name) => format!("{} in {name}", symbol.location()),
                None => symbol.location().to_string(),
            };
            let (earlier, later) = (describe(first_part, first), describe(part, symbol));
            diagnostics.push(
                Diagnostic::error(format!(
                    "`{}` is declared in two modules, as {earlier} and as {later}",
                    symbol.name
                ))
                .at(symbol.span)
                .with_label("declared again here")
                .with_related(first.span, "first declared here")
                .with_help("rename one, or make it a local label"),
            );
        }
    }
}

/// Whether `symbol` is the source's label for RAM that the program does not fill.
fn is_unloaded_label(symbol: &Symbol, image: &Image) -> bool {
    let address = symbol.address().index();
    let holds = |it: &Segment| (it.start.address.index()..it.end()).contains(&address);
    symbol.kind == SymbolKind::Label
        && symbol.span.is_some()
        && symbol.location().ram_bank().is_some()
        && !image.segments.iter().any(holds)
}

/// Starts the program at `entry`: a symbol's name, or an address.
pub fn set_entry(image: &mut Image, entry: &str) -> Result<(), Diagnostic> {
    if let Some(label) = image.symbol(entry).filter(|it| is_unloaded_label(it, image)) {
        let error = Diagnostic::error(format!("nothing is loaded at the entry point `{entry}`"));
        let help = "code in a ZX0 or PHASE block must be put in its place before it runs";
        return Err(error.at(label.span).with_help(help));
    }
    let address =
        image.symbol(entry).map(Symbol::address).or_else(|| entry.parse::<Address>().ok());
    image.entry = Some(address.ok_or_else(|| {
        let error = Diagnostic::error(format!(
            "the entry point `{entry}` is neither a symbol of the program nor an address"
        ));
        match nearest(entry, image.symbols.iter().map(|symbol| symbol.name.as_str())) {
            Some(name) => error.with_help(format!("did you mean `{name}`?")),
            None => error,
        }
    })?);
    Ok(())
}
