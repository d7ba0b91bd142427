//! Names for a disassembly: a map's, made safe to assemble, and invented ones for jump targets.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::formats::sym::{is_keyword, is_portable};
use crate::image::{Location, Symbol, SymbolKind};

/// A smaller constant is more likely a count than an address.
const LOWEST_ADDRESS: i32 = 0x100;

pub(super) struct Label {
    pub name: String,
    pub location: Location,
    /// It came from a constant, so it may be no address at all.
    pub is_constant: bool,
    pub is_invented: bool,
}

/// At most one label for each byte, by [`Location::physical`].
#[derive(Default)]
pub(super) struct Labels {
    pub by_place: BTreeMap<usize, Label>,
    /// In lower case.
    taken: FxHashSet<String>,
}

impl Labels {
    pub fn of(symbols: &[Symbol]) -> Self {
        let is_constant = |symbol: &Symbol| symbol.kind == SymbolKind::Constant;
        let mut usable: Vec<_> = symbols.iter().collect();
        usable.retain(|symbol| {
            (if is_constant(symbol) { LOWEST_ADDRESS } else { 0 }..=0xffff).contains(&symbol.value)
        });
        usable.sort_by_key(|symbol| (is_constant(symbol), symbol.kind == SymbolKind::Local));
        let mut labels = Self::default();
        for symbol in usable {
            labels.add(&symbol.name, symbol.location(), is_constant(symbol), false);
        }
        labels
    }

    pub fn invent(&mut self, location: Location) {
        self.add(&format!("L{:04X}", location.address.0), location, false, true);
    }

    fn add(&mut self, name: &str, location: Location, is_constant: bool, is_invented: bool) {
        if self.by_place.contains_key(&location.physical()) {
            return;
        }
        let mut name = name.replace(|character: char| !character.is_ascii_alphanumeric(), "_");
        if !name.starts_with(|first: char| first.is_ascii_alphabetic()) {
            name.insert(0, 'L');
        }
        if !is_portable(&name) || is_keyword(&name) {
            name.push('_');
        }
        while !self.taken.insert(name.to_lowercase()) {
            name += &format!("_{:X}", location.physical());
        }
        let label = Label { name, location, is_constant, is_invented };
        self.by_place.insert(location.physical(), label);
    }
}
