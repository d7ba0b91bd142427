//! Finds the user's words by name, in the order that the variables in the machine set.

use super::workbench::Workbench;
use crate::forth::ir::WordId;
use crate::forth::memory::Variable;
use crate::z80::Address;

/// Where `VOCABULARY` puts a wordlist's parent, from the cell for its newest header.
const PARENT: u16 = 4;

impl Workbench<'_> {
    /// Searches the CONTEXT wordlist and its parents, and then CURRENT and its parents.
    pub fn users_word(&self, name: &str) -> Option<WordId> {
        self.word_in(Variable::Context, name).or_else(|| self.word_in(Variable::Current, name))
    }

    /// Searches the wordlist that `holder` has, and its parents.
    pub fn word_in(&self, holder: Variable, name: &str) -> Option<WordId> {
        let minds_case = self.minds_case();
        self.lineage(holder).find_map(|wordlist| {
            self.dictionary.names().called(name).find(|&word| {
                let entry = self.dictionary.entry(word);
                entry.wordlist == wordlist
                    && !entry.hidden
                    && (!minds_case || self.dictionary.name(word) == name)
            })
        })
    }

    /// The wordlist that `holder` has, and each parent back to the first.
    pub fn lineage(&self, holder: Variable) -> impl Iterator<Item = u16> {
        std::iter::successors(Some(self.wordlist(holder)), |&wordlist| {
            let parent = self.first_as_zero(self.machine.peek_word(Address(wordlist) + PARENT));
            (wordlist != 0).then_some(if parent < wordlist { parent } else { 0 })
        })
    }

    /// The word that `--entry` names, else `main`.
    pub fn entry_word(&self) -> Option<WordId> {
        let named = self.options.entry.as_ref().and_then(|name| self.users_word(name));
        named.or_else(|| self.users_word("main"))
    }

    /// The wordlist that `CONTEXT` or `CURRENT` holds: the address of the cell for its newest
    /// header, or 0 for the first, whose cell is `LATEST`.
    pub fn wordlist(&self, holder: Variable) -> u16 {
        self.first_as_zero(self.memory.variables().get(self.machine, holder).unwrap_or(0))
    }

    fn first_as_zero(&self, wordlist: u16) -> u16 {
        let first = self.memory.variables().address(Variable::Latest);
        if first == Some(Address(wordlist)) { 0 } else { wordlist }
    }

    pub fn minds_case(&self) -> bool {
        let switch = self.memory.variables().get(self.machine, Variable::CaseSensitive);
        switch.map_or(self.options.rules().case_sensitive, |on| on != 0)
    }
}
