//! Every word that has been made, and the ways in which one can change.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::entry::{Entry, Kind, Mark};
use super::names::Names;
use super::seals::Seals;
use super::system_names::SystemNames;
use crate::forth::fault::{Fault, Outcome};
use crate::forth::ir::{Body, Effect, Op, Passing, Step, Word, WordId};
use crate::forth::options::Options;
use crate::forth::vocabulary::{CodeField, HeaderFormat, Rules};
use crate::image::{Symbol, SymbolKind};
use crate::source::Span;
use crate::z80::Address;

const MAX_WORDS: usize = 100_000;
/// In all definitions together.
const MAX_STEPS: usize = 2_000_000;
/// `push ix`, `call`, `pop ix` and `ret`.
const ROUTINE_SIZE: u16 = 8;

/// The host's side of the dictionary.
#[derive(Clone, Debug)]
pub struct Dictionary {
    is_guest: bool,
    words: Vec<Word>,
    entries: Vec<Entry>,
    steps_compiled: usize,
    names: Names,
    /// Other modules' symbols and `-D` values, by name.
    externals: FxHashMap<String, WordId>,
    /// How headers are laid down, unless they are left out.
    headers: Option<HeaderFormat>,
    code_field: CodeField,
    /// The first wordlist's newest header, as the host last saw it.
    pub(super) latest: Address,
    /// What that is while the program has no words.
    pub(super) root: Address,
    /// The same as `latest` for the other wordlists, by the cell that holds it.
    pub(super) heads: BTreeMap<u16, Address>,
    pub(super) tokens: FxHashMap<Address, WordId>,
    pub(super) seals: Seals,
    pub system_names: SystemNames,
}

impl Dictionary {
    pub fn new(rules: &Rules, wants_headers: bool) -> Self {
        Self {
            is_guest: rules.guest,
            words: Vec::new(),
            entries: Vec::new(),
            steps_compiled: 0,
            names: Names::default(),
            externals: FxHashMap::default(),
            headers: rules.headers.filter(|_| wants_headers),
            code_field: rules.code_field(),
            latest: Address(0),
            root: Address(0),
            heads: BTreeMap::new(),
            tokens: FxHashMap::default(),
            seals: Seals::default(),
            system_names: SystemNames::default(),
        }
    }

    /// Forgets every name and token, because memory has been divided afresh.
    pub fn restart(&mut self) {
        self.names.truncate(0, &self.words);
        self.tokens.clear();
        (self.latest, self.root) = (Address(0), Address(0));
        self.heads.clear();
        (self.seals, self.system_names) = Default::default();
    }

    pub fn headers(&self) -> Option<HeaderFormat> {
        self.headers
    }

    pub fn code_field(&self) -> CodeField {
        self.code_field
    }

    /// Whether each definition's code follows its header, and is its token.
    pub fn holds_code(&self) -> bool {
        self.is_guest && self.headers.is_some()
    }

    pub fn latest(&self) -> Address {
        self.latest
    }

    pub fn words(&self) -> &[Word] {
        &self.words
    }

    pub fn ids(&self) -> impl Iterator<Item = WordId> + use<> {
        (0..self.words.len() as u32).map(WordId)
    }

    pub fn word(&self, id: WordId) -> &Word {
        &self.words[id.index()]
    }

    pub fn entry(&self, id: WordId) -> &Entry {
        &self.entries[id.index()]
    }

    pub(super) fn entry_mut(&mut self, id: WordId) -> &mut Entry {
        &mut self.entries[id.index()]
    }

    pub fn name(&self, id: WordId) -> &str {
        &self.word(id).name
    }

    /// Whether the word is written in the user's source.
    pub fn is_users(&self, id: WordId) -> bool {
        self.word(id).span.is_some()
    }

    pub fn names(&self) -> &Names {
        &self.names
    }

    /// Lets the word's name find it.
    pub(super) fn add_name(&mut self, id: WordId) {
        self.names.push(id, &self.words);
    }

    /// Forgets all names but the oldest `count`.
    pub(super) fn keep_names(&mut self, count: usize) {
        self.names.truncate(count, &self.words);
    }

    /// Changes the name of a word that no name finds.
    pub(super) fn rename(&mut self, id: WordId, name: String) {
        self.words[id.index()].name = name;
    }

    /// Adds a word that no name finds yet.
    pub fn add(&mut self, name: &str, span: Option<Span>, body: Body, kind: Kind) -> WordId {
        self.words.push(Word { name: name.into(), span, body, effect: None });
        self.entries.push(Entry::of(kind));
        WordId(self.words.len() as u32 - 1)
    }

    /// Adds a word that source text asks for, and that has no steps yet.
    pub fn add_empty(&mut self, name: &str, span: Option<Span>) -> Outcome<WordId> {
        if self.words.len() >= MAX_WORDS {
            let message = format!("there are more than the limit of {MAX_WORDS} words");
            return Err(Fault::PastLimit(message));
        }
        Ok(self.add(name, span, Body::Steps(Vec::new()), Kind::Called))
    }

    /// Adds a word of the compiler's own making.
    pub fn add_ops(&mut self, name: &str, kind: Kind, ops: impl IntoIterator<Item = Op>) -> WordId {
        self.add(name, None, Body::Steps(unplaced(ops)), kind)
    }

    pub fn add_constant(&mut self, name: &str, value: u16) -> WordId {
        self.add_ops(name, Kind::Constant(value), [Op::Literal(value)])
    }

    /// Adds a word that calls another module's routine with its cells in registers.
    pub fn add_routine(&mut self, name: &str, at: Address, effect: Effect) -> WordId {
        let body = Body::Gap { size: ROUTINE_SIZE, passing: Passing::Registers, uses: Vec::new() };
        let word = self.add(name, None, body, Kind::Routine(at));
        self.set_effect(word, Some(effect));
        word
    }

    /// A `-D` value or another module's symbol, as a word.
    pub fn external(&mut self, name: &str, options: &Options) -> Option<WordId> {
        if let Some(&word) = self.externals.get(name) {
            return Some(word);
        }
        let word = match options.defined_value(name) {
            Some(value) => self.add_constant(name, value),
            None => match options.linked_symbol(name)? {
                Symbol { kind: SymbolKind::Constant, value, .. } => {
                    self.add_constant(name, *value as u16)
                }
                symbol => self.add_routine(name, symbol.address(), Effect::new(0, 0)),
            },
        };
        self.externals.insert(name.into(), word);
        Some(word)
    }

    /// Counts a step that is about to be added to some word.
    pub fn count_step(&mut self) -> Outcome {
        self.steps_compiled += 1;
        if self.steps_compiled > MAX_STEPS {
            return Err(Fault::PastLimit(format!(
                "the definitions have passed the limit of {MAX_STEPS} words in all"
            )));
        }
        Ok(())
    }

    pub fn set_body(&mut self, id: WordId, body: Body) {
        self.words[id.index()].body = body;
    }

    pub fn set_effect(&mut self, id: WordId, effect: Option<Effect>) {
        self.words[id.index()].effect = effect;
    }

    pub fn set_kind(&mut self, id: WordId, kind: Kind) {
        self.entry_mut(id).kind = kind;
    }

    /// Makes the word one of `kind` that does `ops`.
    pub fn redefine(&mut self, id: WordId, kind: Kind, ops: impl IntoIterator<Item = Op>) {
        self.set_body(id, Body::Steps(unplaced(ops)));
        self.set_kind(id, kind);
        self.entry_mut(id).lends_cell = false;
    }

    pub fn set_constant(&mut self, id: WordId, value: u16) {
        self.entry_mut(id).constant = Some(value);
    }

    pub fn mark(&mut self, id: WordId, mark: Mark) {
        self.entry_mut(id).mark(mark);
    }

    /// Has `shipped` stand in for `builtin` in a built program.
    pub fn ship_as(&mut self, builtin: WordId, shipped: WordId) {
        self.entry_mut(builtin).shipped = Some(shipped);
    }

    /// Makes the word what it is to be in a built program, if that is something else.
    pub fn use_shipped_form(&mut self, id: WordId) {
        if let Some(shipped) = self.entry(id).shipped {
            self.words[id.index()] = self.word(shipped).clone();
        }
    }

    /// Makes each builtin in `stand_ins` call the word beside it, and so makes every word fit to
    /// be shipped but the builtins that are left.
    pub fn replace_builtins(&mut self, stand_ins: &[(WordId, WordId)]) {
        for &(builtin, stand_in) in stand_ins {
            self.set_body(builtin, Body::Steps(unplaced([Op::Call(stand_in)])));
            self.set_effect(builtin, None);
            let entry = self.entry_mut(builtin);
            (entry.build_only, entry.shipped) = (false, None);
        }
        for entry in &mut self.entries {
            entry.build_only &= matches!(entry.kind, Kind::Builtin(_)) && entry.shipped.is_none();
        }
    }
}

/// Steps that stand for no source.
fn unplaced(ops: impl IntoIterator<Item = Op>) -> Vec<Step> {
    ops.into_iter().map(|op| Step { op, span: None }).collect()
}
