//! Finds the user's words by name, in the order that the variables in the machine set.

use super::workbench::Workbench;
use crate::forth::ir::WordId;
use crate::forth::memory::Variable;
use crate::z80::Address;

impl Workbench<'_> {
    /// Searches the CONTEXT wordlist, then CURRENT, then the first.
    pub fn users_word(&self, name: &str) -> Option<WordId> {
        let minds_case = self.minds_case();
        let order = [Variable::Context, Variable::Current].map(|holder| self.wordlist(holder));
        order.into_iter().chain([0]).find_map(|wordlist| {
            self.dictionary.names().called(name).find(|&word| {
                let entry = self.dictionary.entry(word);
                entry.wordlist == wordlist
                    && !entry.hidden
                    && (!minds_case || self.dictionary.name(word) == name)
            })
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
        let variables = self.memory.variables();
        let is_first =
            |wordlist: &u16| variables.address(Variable::Latest) == Some(Address(*wordlist));
        variables.get(self.machine, holder).filter(|wordlist| !is_first(wordlist)).unwrap_or(0)
    }

    pub fn minds_case(&self) -> bool {
        let switch = self.memory.variables().get(self.machine, Variable::CaseSensitive);
        switch.map_or(self.options.rules().case_sensitive, |on| on != 0)
    }
}
