//! Gives words their names and headers, and keeps the host's list of names in step with the chain
//! of headers in memory, which is the truth.

use rustc_hash::{FxHashMap, FxHashSet};

use super::entry::{Entry, Kind};
use super::workbench::Workbench;
use crate::basic::sysvars::RAM_START;
use crate::forth::fault::{Exception, Outcome};
use crate::forth::ir::{Body, Passing, WordId};
use crate::forth::memory::Variable;
use crate::forth::vocabulary::{Header, HeaderFormat, Throw};
use crate::source::Span;
use crate::z80::Address;

/// The length byte and name by which a FIG vocabulary leads to its parent.
const BLANK_HEADER: u16 = 0xa081;

impl Workbench<'_> {
    /// Makes `word` the newest definition, with a header if the dictionary has them.
    pub fn publish(&mut self, word: WordId) -> Outcome {
        let (wordlist, start) = (self.wordlist(Variable::Current), self.here());
        if let Some(format) = self.dictionary.headers() {
            let named = self.dictionary.word(word);
            let too_long = |message| Exception::new(Throw::NO_NAME, message).at(named.span);
            format.check_name(&named.name).map_err(too_long)?;
            self.check_no_header_from(start)?;
            let mut header = format.bytes(self.head(wordlist), named.name.as_bytes());
            let token = start + header.len() as u16;
            let has_code_field = !self.dictionary.holds_code();
            let size = if has_code_field { self.dictionary.code_field().size() } else { 0 };
            header.resize(header.len() + usize::from(size), 0);
            self.append(&header)?;
            self.set_head(wordlist, start);
            self.memory.variables().set(self.machine, Variable::Created, 0);
            let entry = self.dictionary.entry_mut(word);
            (entry.header, entry.token) = (Some(start), Some(token));
            if has_code_field {
                self.give_token(word, token);
            }
            self.dictionary.seals.remove_from(start);
            self.seal_header(word, start, token);
        }
        let entry = self.dictionary.entry_mut(word);
        (entry.wordlist, entry.start) = (wordlist, start);
        self.dictionary.add_name(word);
        Ok(())
    }

    /// A FIG-Forth program may have set `DP` back, and left a word there that can still be found.
    fn check_no_header_from(&self, start: Address) -> Outcome {
        let size = self.dictionary.code_field().size();
        let is_above = |&word: &WordId| {
            self.dictionary.entry(word).token.is_some_and(|token| token + size > start)
        };
        match self.dictionary.names().newest().filter(is_above) {
            Some(word) if self.options.rules().is_fig => {
                let message = format!("this would write over `{}`", self.dictionary.name(word));
                let help = "`DP` has been set back, but the word has not been forgotten";
                Err(Exception::new(Throw::PROTECTED, message).with_help(help).into())
            }
            _ => Ok(()),
        }
    }

    /// Makes the header of the library's `word` the one that the program's first follows.
    pub fn set_root(&mut self, word: WordId) -> Outcome {
        self.token_of(word)?;
        self.dictionary.root = self.dictionary.entry(word).header.unwrap_or_default();
        self.set_latest(self.dictionary.root);
        Ok(())
    }

    fn head(&self, wordlist: u16) -> Address {
        match wordlist {
            0 => self.dictionary.latest,
            cell => Address(self.machine.peek_word(Address(cell))),
        }
    }

    fn seen_head(&self, wordlist: u16) -> Address {
        self.dictionary.heads.get(&wordlist).copied().unwrap_or(self.dictionary.latest)
    }

    fn set_head(&mut self, wordlist: u16, header: Address) {
        if wordlist == 0 {
            return self.set_latest(header);
        }
        self.machine.poke_word(Address(wordlist), header.0);
        self.dictionary.heads.insert(wordlist, header);
    }

    pub fn set_latest(&mut self, header: Address) {
        self.dictionary.latest = header;
        self.memory.variables().set(self.machine, Variable::Latest, header.0);
    }

    pub fn set_hidden(&mut self, word: WordId, is_hidden: bool) {
        self.dictionary.entry_mut(word).hidden = is_hidden;
        self.write_flags(word);
    }

    pub fn set_immediate(&mut self, word: WordId, is_immediate: bool) {
        self.dictionary.entry_mut(word).immediate = is_immediate;
        self.write_flags(word);
    }

    fn write_flags(&mut self, word: WordId) {
        let entry = self.dictionary.entry(word);
        if let (Some(format), Some(header)) = (self.dictionary.headers(), entry.header) {
            let flags = u8::from(entry.immediate) * format.immediate_bit
                + u8::from(entry.hidden) * format.hidden_bit;
            let at = format.flags(header);
            let others = self.machine.peek(at) & !(format.immediate_bit | format.hidden_bit);
            self.machine.poke(at, others | flags);
            self.dictionary.seals.amend(at, &[others | flags]);
        }
    }

    fn read_flags(&mut self, format: HeaderFormat, word: WordId) {
        let entry = self.dictionary.entry_mut(word);
        if let Some(header) = entry.header.filter(|_| format.hidden_bit != 0) {
            let flags = self.machine.peek(format.flags(header));
            (entry.immediate, entry.hidden) =
                (flags & format.immediate_bit != 0, flags & format.hidden_bit != 0);
        }
    }

    /// Forgets the names from the one at `index` on, and gives where their memory starts.
    pub fn forget_names(&mut self, index: usize) -> Option<Address> {
        let &first = self.dictionary.names().all().get(index)?;
        let start = self.dictionary.entry(first).start;
        let forgotten = self.dictionary.names().all()[index..].to_vec();
        for &word in forgotten.iter().rev() {
            let &Entry { header, wordlist, .. } = self.dictionary.entry(word);
            if let Some((format, header)) = self.dictionary.headers().zip(header) {
                self.set_head(wordlist, format.read(self.machine, header).link);
            }
        }
        self.dictionary.heads.retain(|&cell, _| cell < start.0);
        self.dictionary.keep_names(index);
        if self.dictionary.names().all().is_empty() {
            self.set_latest(self.dictionary.root);
        }
        self.unseal_forgotten();
        Some(start)
    }

    /// Gives back the memory of forgotten words, which begins at `start`.
    pub fn release(&mut self, start: Address) {
        self.memory.set_here(self.machine, start);
        if self.dictionary.headers().is_some() {
            self.dictionary.tokens.retain(|&token, _| token < start);
        }
    }

    /// Takes up whatever Z80 code has done to the newest header, or to `LATEST`. New words are
    /// taken to be defined `at` that place.
    pub fn follow_links(&mut self, at: Option<Span>) -> Outcome {
        let Some(format) = self.dictionary.headers() else { return Ok(()) };
        let latest = self.memory.variables().get(self.machine, Variable::Latest).map(Address);
        if let Some(latest) = latest.filter(|&latest| latest != self.dictionary.latest) {
            self.relink(format, latest, at)?;
        } else if let Some(word) = self.dictionary.names().newest() {
            self.read_flags(format, word);
        }
        Ok(())
    }

    /// Makes the names those of the chain from `latest`, and of the other wordlists' chains. An
    /// unknown header's word is its code, and is taken to be defined `at` that place.
    pub fn relink(
        &mut self,
        format: HeaderFormat,
        latest: Address,
        at: Option<Span>,
    ) -> Result<(), Exception> {
        let here = self.here();
        self.dictionary.heads.retain(|&cell, _| cell < here.0);
        let others = self.dictionary.heads.keys();
        let others = others.map(|&cell| (cell, Address(self.machine.peek_word(Address(cell)))));
        let heads = Vec::from_iter([(0, latest)].into_iter().chain(others));
        let links = self.chains(format, &heads);
        for &(wordlist, head) in &heads {
            self.set_head(wordlist, if links.is_ok() { head } else { self.seen_head(wordlist) });
        }
        let links = links?;
        let headed = |&word: &WordId| Some((self.dictionary.entry(word).header?, word));
        let known: FxHashMap<Address, WordId> =
            self.dictionary.names().all().iter().filter_map(headed).collect();
        self.dictionary.keep_names(0);
        for Link { wordlist, address, header } in links {
            let same = known.get(&address).copied();
            let same = same.filter(|&word| self.dictionary.entry(word).token == Some(header.code));
            let word = same.or_else(|| self.fig_word(&header)).unwrap_or_else(|| {
                let body = Body::Fixed { address: header.code, passing: Passing::Stack };
                let word = self.dictionary.add(&header.name, at, body, Kind::Called);
                let (start, token) = (address, Some(header.code));
                *self.dictionary.entry_mut(word) =
                    Entry { header: Some(address), start, token, ..Entry::default() };
                word
            });
            self.dictionary.entry_mut(word).wordlist = wordlist;
            self.dictionary.rename(word, header.name);
            self.read_flags(format, word);
            self.dictionary.add_name(word);
        }
        self.dictionary.tokens.retain(|&token, _| token < here);
        self.unseal_forgotten();
        Ok(())
    }

    /// In FIG-Forth a word may come back into a chain, but no header can be made by hand.
    fn fig_word(&self, header: &Header) -> Option<WordId> {
        self.dictionary.word_with_token(header.code).filter(|_| self.options.rules().is_fig)
    }

    fn unseal_forgotten(&mut self) {
        let named: FxHashSet<WordId> = self.dictionary.names().all().iter().copied().collect();
        let origin = self.memory.plan().origin;
        self.dictionary.seals.retain(|seal| seal.start < origin || named.contains(&seal.word));
    }

    /// The program's headers in the chains from these wordlists' `heads`, oldest first.
    fn chains(
        &self,
        format: HeaderFormat,
        heads: &[(u16, Address)],
    ) -> Result<Vec<Link>, Exception> {
        let (mut links, mut seen) = (Vec::new(), FxHashSet::default());
        let is_fig = self.options.rules().is_fig;
        for &(wordlist, mut address) in heads {
            // The cartridge's first word pointed into its ROM.
            while address >= RAM_START && !(is_fig && self.ends_fig_chain(address)) {
                let header = format.read(self.machine, address);
                let is_name = !header.name.is_empty() && !header.name.contains(|c| c <= ' ');
                if !is_name || !seen.insert(address) || is_fig && self.fig_word(&header).is_none() {
                    let message = format!("there is no header at {address} ({})", address.0);
                    return Err(Exception::new(Throw::BAD_ADDRESS, message));
                }
                let next = header.link;
                links.push(Link { wordlist, address, header });
                address = next;
            }
        }
        links.reverse();
        if heads.len() > 1 {
            links.sort_by_key(|link| link.address);
        }
        Ok(links)
    }

    fn ends_fig_chain(&self, address: Address) -> bool {
        address == self.dictionary.root || self.machine.peek_word(address) == BLANK_HEADER
    }
}

/// A header in a wordlist's chain.
struct Link {
    wordlist: u16,
    address: Address,
    header: Header,
}
