//! What the compiler knows of each word, and which names are defined.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::builtins::Builtin;
use super::ir::{Body, Word, WordId};
use crate::source::Span;
use crate::z80::Address;

/// What sort of word an [`Entry`] is.
#[derive(Clone, Debug, Default)]
pub(super) enum Kind {
    #[default]
    Called,
    /// Its steps are copied into each word that uses it.
    Spliced,
    Constant(u16),
    Data {
        body: Address,
        role: Role,
    },
    /// Assembly, with the word that each name it does not declare stands for.
    Assembly {
        text: Span,
        uses: Vec<(String, WordId)>,
        add_return: bool,
    },
    /// Another module's routine, called with IX saved.
    Routine(Address),
    Builtin(Builtin),
}

/// What a word with a data field does with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// Gives its address.
    Variable,
    /// Gives its address to a `DOES>` part.
    Does,
    Value,
    DoubleValue,
    Deferred,
}

/// The outer interpreter's side of a word; its [`Word`] is the back end's.
#[derive(Clone, Debug, Default)]
pub(super) struct Entry {
    pub kind: Kind,
    pub immediate: bool,
    pub compile_only: bool,
    /// Whether it has a meaning only while the compiler is there.
    pub build_only: bool,
    /// Whether it lays out data space.
    pub layout: bool,
    pub hidden: bool,
    pub wordlist: u16,
    pub header: Option<Address>,
    /// Where data space ended before it was defined.
    pub start: Address,
    /// Its execution token: the address of its code or of a jump to that.
    pub token: Option<Address>,
    /// Whether code that ran at build time may have had its token.
    pub escaped: bool,
    /// The word that stands in for it in a built program.
    pub shipped: Option<WordId>,
    /// Whether its token has been compiled or stored.
    pub is_ticked: bool,
    /// Whether the tokens in its steps have been noted as escaped.
    pub may_have_run: bool,
}

/// Every word ever made, and the user's names in the order of their definition.
#[derive(Clone, Debug, Default)]
pub(super) struct Dictionary {
    words: Vec<Word>,
    entries: Vec<Entry>,
    named: Vec<WordId>,
    /// By name in lower case, oldest first.
    index: FxHashMap<String, SmallVec<[WordId; 1]>>,
}

impl Dictionary {
    /// Adds a word that no name finds yet.
    pub fn add(&mut self, name: &str, span: Option<Span>, body: Body, entry: Entry) -> WordId {
        self.words.push(Word { name: name.into(), span, body, effect: None });
        self.entries.push(entry);
        WordId(self.words.len() as u32 - 1)
    }

    pub fn words(&self) -> &[Word] {
        &self.words
    }

    pub fn word(&self, id: WordId) -> &Word {
        &self.words[id.index()]
    }

    pub fn word_mut(&mut self, id: WordId) -> &mut Word {
        &mut self.words[id.index()]
    }

    pub fn entry(&self, id: WordId) -> &Entry {
        &self.entries[id.index()]
    }

    pub fn entry_mut(&mut self, id: WordId) -> &mut Entry {
        &mut self.entries[id.index()]
    }

    pub fn name(&self, id: WordId) -> &str {
        &self.word(id).name
    }

    /// Lets the word's name find it.
    pub fn publish(&mut self, id: WordId) {
        self.named.push(id);
        self.index.entry(self.name(id).to_lowercase()).or_default().push(id);
    }

    /// The words that have names, oldest first.
    pub fn named(&self) -> &[WordId] {
        &self.named
    }

    /// The words called `name` in any letter case, newest first.
    pub fn called(&self, name: &str) -> impl Iterator<Item = WordId> {
        self.index.get(&name.to_lowercase()).into_iter().flatten().rev().copied()
    }

    /// Forgets all names but the oldest `count`.
    pub fn truncate(&mut self, count: usize) {
        for id in self.named.split_off(count.min(self.named.len())) {
            if let Some(words) = self.index.get_mut(&self.words[id.index()].name.to_lowercase()) {
                words.pop();
            }
        }
    }
}
