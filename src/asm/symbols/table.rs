//! The symbol table. When a pass must know something that only later text decides, the table
//! answers from the pass before and notes the assumption; [`Symbols::is_settled`] then says
//! whether another pass is needed.

use crate::asm::output::{AreaId, Page};
use crate::asm::text::NameId;
use crate::source::Span;

/// An expression kept after its statement, because a symbol or an address follows from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FormulaId(pub u32);

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum State {
    #[default]
    Undeclared,
    Known(f64),
    /// An EQU of something not yet known.
    Waiting,
    /// Its error has been reported, so its uses stay quiet.
    Failed,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Class {
    #[default]
    Label,
    Local,
    Constant,
    /// DEFL.
    Variable,
    /// A BASIC variable or `-D`.
    Import,
    /// Another module's.
    External,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Declaration {
    pub state: State,
    pub class: Class,
    /// As it was declared; until then, as it was last used.
    pub spelling: NameId,
    pub span: Span,
    pub area: AreaId,
    pub page: Page,
    /// An EQU's formula; for a label, the last formula that moved its address.
    pub cause: Option<FormulaId>,
    /// Whether its 16 bits were given as a negative number.
    pub is_negative: bool,
    /// Whether RELOCATE_TABLE lists its uses.
    pub is_relocatable: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Entry {
    pub now: Declaration,
    /// The last area that used it.
    user: Option<AreaId>,
    before: Outcome,
    assumed: Assumed,
}

/// How a pass left a symbol.
#[derive(Clone, Copy, Debug, Default)]
struct Outcome {
    value: Option<(f64, Page)>,
    is_declared: bool,
    is_used: bool,
}

#[derive(Clone, Copy, Debug, Default)]
struct Assumed {
    declared: bool,
    undeclared: bool,
    same_value: bool,
    same_use: bool,
}

impl Entry {
    pub fn is_declared(&self) -> bool {
        self.now.state != State::Undeclared
    }

    pub fn value(&self) -> Option<(f64, Page)> {
        match self.now.state {
            State::Known(value) => Some((value, self.now.page)),
            _ => None,
        }
    }

    fn is_settled(&self) -> bool {
        let surprise =
            if self.is_declared() { self.assumed.undeclared } else { self.assumed.declared };
        let use_changed = self.assumed.same_use && self.user.is_some() != self.before.is_used;
        !(surprise || use_changed || self.was_misjudged())
    }

    /// Whether this pass used a value for it that has turned out wrong.
    pub fn was_misjudged(&self) -> bool {
        self.assumed.same_value && self.value() != self.before.value
    }
}

/// Indexed by a name's key.
#[derive(Default)]
pub struct Symbols {
    /// Most names are not symbols, so `entries` is kept dense. Zero is no entry.
    slots: Vec<u32>,
    entries: Vec<Entry>,
    /// In order of declaration.
    declared: Vec<NameId>,
    uses: Vec<(AreaId, NameId)>,
    has_history: bool,
}

impl Symbols {
    #[inline]
    pub fn get(&self, key: NameId) -> Option<&Entry> {
        self.entries.get(self.slots.get(key.index())?.wrapping_sub(1) as usize)
    }

    #[inline]
    pub fn entry(&mut self, key: NameId) -> &mut Entry {
        if self.slots.len() <= key.index() {
            self.slots.resize(key.index() + 256, 0);
        }
        if self.slots[key.index()] == 0 {
            self.entries.push(Entry::default());
            self.slots[key.index()] = self.entries.len() as u32;
        }
        &mut self.entries[self.slots[key.index()] as usize - 1]
    }

    #[inline]
    pub fn state(&self, key: NameId) -> State {
        self.get(key).map_or(State::Undeclared, |entry| entry.now.state)
    }

    pub fn is_declared(&self, key: NameId) -> bool {
        self.state(key) != State::Undeclared
    }

    pub fn declare(&mut self, key: NameId, declaration: Declaration) {
        if !self.is_declared(key) {
            self.declared.push(key);
        }
        self.entry(key).now = declaration;
    }

    pub fn declared(&self) -> impl Iterator<Item = (NameId, &Declaration)> {
        self.declared.iter().filter_map(|&key| Some((key, &self.get(key)?.now)))
    }

    #[inline]
    pub fn note_use(&mut self, key: NameId, area: AreaId) -> &mut Declaration {
        if self.entry(key).user.replace(area) != Some(area) {
            self.uses.push((area, key));
        }
        &mut self.entry(key).now
    }

    /// Which areas use which symbols. A pair may come more than once.
    pub fn uses(&self) -> &[(AreaId, NameId)] {
        &self.uses
    }

    /// Whether it is declared anywhere in the source.
    pub fn will_be_declared(&mut self, key: NameId) -> bool {
        let entry = self.entry(key);
        if !entry.is_declared() {
            entry.assumed.declared |= entry.before.is_declared;
            entry.assumed.undeclared |= !entry.before.is_declared;
        }
        entry.is_declared() || entry.before.is_declared
    }

    /// The first of `candidates` that is declared anywhere, else the first of all.
    pub fn choose(&mut self, candidates: &[NameId]) -> NameId {
        if !self.has_history && !candidates.iter().any(|&key| self.is_declared(key)) {
            // A forward reference is most often to the nearest scope, which then takes one pass.
            self.entry(candidates[0]).assumed.declared = true;
            return candidates[0];
        }
        candidates.iter().copied().find(|&key| self.will_be_declared(key)).unwrap_or(candidates[0])
    }

    /// Whether it is used anywhere in the source.
    pub fn will_be_used(&mut self, key: NameId) -> bool {
        let entry = self.entry(key);
        entry.assumed.same_use |= entry.user.is_none();
        entry.user.is_some() || entry.before.is_used
    }

    /// The value that it had at the end of the pass before.
    pub fn guess(&mut self, key: NameId) -> Option<(f64, Page)> {
        let entry = self.entry(key);
        entry.assumed.same_value = true;
        entry.before.value
    }

    /// Whether a pass has been made before this one.
    pub fn has_history(&self) -> bool {
        self.has_history
    }

    /// Whether all that this pass assumed has come true.
    pub fn is_settled(&self) -> bool {
        self.entries.iter().all(Entry::is_settled)
    }

    /// Where a symbol is declared of which this pass assumed wrongly.
    pub fn first_unsettled(&self) -> Option<Span> {
        let mut declared = self.entries.iter().filter(|entry| entry.is_declared());
        declared.find(|entry| !entry.is_settled()).map(|entry| entry.now.span)
    }

    /// Forgets every declaration, but remembers how each turned out.
    pub fn begin_next_pass(&mut self) {
        for entry in &mut self.entries {
            let (is_declared, is_used) = (entry.is_declared(), entry.user.is_some());
            let before = Outcome { value: entry.value(), is_declared, is_used };
            *entry = Entry { before, ..Entry::default() };
        }
        self.declared.clear();
        self.uses.clear();
        self.has_history = true;
    }
}
