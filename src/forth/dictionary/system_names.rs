//! The names of the library's words, where a program can see or change them in their headers.

use rustc_hash::FxHashMap;

use crate::forth::ir::WordId;
use crate::z80::Address;

/// What is known of them beside the library's index.
#[derive(Clone, Debug, Default)]
pub struct SystemNames {
    /// The name by which the program found a word, which need not be the library's own for it.
    spellings: FxHashMap<WordId, &'static str>,
    /// The headers that lie before data of the library's, by name.
    with_fields: FxHashMap<String, Address>,
    /// What the program has changed a header's name to.
    new_names: FxHashMap<WordId, String>,
}

impl SystemNames {
    pub fn note_spelling(&mut self, word: WordId, name: &'static str) {
        self.spellings.entry(word).or_insert(name);
    }

    pub fn spelling(&self, word: WordId) -> Option<&'static str> {
        self.spellings.get(&word).copied()
    }

    pub(super) fn note_field(&mut self, name: &str, header: Address) {
        self.with_fields.insert(name.into(), header);
    }

    /// The header that has been laid down for `name`, if that word has a data field.
    pub fn header_with_field(&self, name: &str) -> Option<Address> {
        self.with_fields.get(name).copied()
    }

    pub(super) fn rename(&mut self, word: WordId, name: String) {
        self.new_names.insert(word, name);
    }

    /// Whether `name` no longer finds `word`. Its synonyms still do.
    pub fn is_renamed(&self, word: WordId, name: &str) -> bool {
        self.new_names.contains_key(&word) && self.spelling(word) == Some(name)
    }

    /// The name that the word which was called `name` has now.
    pub fn present_name(&self, name: &str) -> String {
        let renamed = self.new_names.iter().find(|(word, _)| self.spelling(**word) == Some(name));
        renamed.map_or_else(|| name.to_uppercase(), |(_, new)| new.clone())
    }

    /// The word that has been given the new name `name`.
    pub fn renamed_to(&self, name: &str, minds_case: bool) -> Option<WordId> {
        let is_it = |new: &str| new == name || !minds_case && new.eq_ignore_ascii_case(name);
        self.new_names.iter().filter(|(_, new)| is_it(new)).map(|(&word, _)| word).max()
    }
}
