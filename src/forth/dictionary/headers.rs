//! Gives words their names and headers, and keeps the host's list of names in step with the chain
//! of headers in memory, which is the truth.

use rustc_hash::{FxHashMap, FxHashSet};

use super::entry::{Entry, Kind};
use super::workbench::Workbench;
use crate::basic::sysvars::RAM_START;
use crate::forth::fault::{Exception, Outcome};
use crate::forth::ir::{Body, Passing, WordId};
use crate::forth::memory::Variable;
use crate::forth::vocabulary::{Header, HeaderFormat, TOKEN_SIZE, Throw};
use crate::machine::Machine;
use crate::source::Span;
use crate::z80::Address;

impl Workbench<'_> {
    /// Makes `word` the newest definition, with a header if the dictionary has them.
    pub fn publish(&mut self, word: WordId) -> Outcome {
        let (wordlist, start) = (self.wordlist(Variable::Current), self.here());
        if let Some(format) = self.dictionary.headers() {
            let named = self.dictionary.word(word);
            let too_long = |message| Exception::new(Throw::NO_NAME, message).at(named.span);
            format.check_name(&named.name).map_err(too_long)?;
            let mut header = format.bytes(self.dictionary.latest, named.name.as_bytes());
            let (token, has_jump) = (start + header.len() as u16, !self.dictionary.holds_code());
            header.resize(header.len() + if has_jump { TOKEN_SIZE.into() } else { 0 }, 0);
            self.append(&header)?;
            self.set_latest(start);
            if wordlist != 0 {
                self.machine.poke_word(Address(wordlist), start.0);
            }
            let entry = self.dictionary.entry_mut(word);
            (entry.header, entry.token) = (Some(start), Some(token));
            if has_jump {
                self.give_token(word, token);
            }
        }
        let entry = self.dictionary.entry_mut(word);
        (entry.wordlist, entry.start) = (wordlist, start);
        self.dictionary.add_name(word);
        Ok(())
    }

    pub fn set_latest(&mut self, header: Address) {
        self.dictionary.latest = header;
        self.memory.variables().set(self.machine, Variable::Latest, header.0);
    }

    pub fn set_hidden(&mut self, word: WordId, is_hidden: bool) {
        self.dictionary.entry_mut(word).hidden = is_hidden;
        self.write_flags(word);
    }

    pub fn make_immediate(&mut self, word: WordId) {
        self.dictionary.entry_mut(word).immediate = true;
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
        self.dictionary.keep_names(index);
        let newest = self.dictionary.names().newest();
        self.set_latest(
            newest.and_then(|word| self.dictionary.entry(word).header).unwrap_or_default(),
        );
        Some(self.dictionary.entry(first).start)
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

    /// Makes the names those of the chain from `latest`. An unknown header's word is its code,
    /// and is taken to be defined `at` that place.
    pub fn relink(
        &mut self,
        format: HeaderFormat,
        latest: Address,
        at: Option<Span>,
    ) -> Result<(), Exception> {
        let chain = chain(self.machine, format, latest)?;
        let headed = |&word: &WordId| Some((self.dictionary.entry(word).header?, word));
        let known: FxHashMap<Address, WordId> =
            self.dictionary.names().all().iter().filter_map(headed).collect();
        self.dictionary.keep_names(0);
        for (address, header) in chain.into_iter().rev() {
            let same = known
                .get(&address)
                .filter(|&&word| self.dictionary.entry(word).token == Some(header.code));
            let word = same.copied().unwrap_or_else(|| {
                let body = Body::Fixed { address: header.code, passing: Passing::Stack };
                let word = self.dictionary.add(&header.name, at, body, Kind::Called);
                let (start, token) = (address, Some(header.code));
                *self.dictionary.entry_mut(word) =
                    Entry { header: Some(address), start, token, ..Entry::default() };
                word
            });
            self.dictionary.rename(word, header.name);
            self.read_flags(format, word);
            self.dictionary.add_name(word);
        }
        self.dictionary.latest = latest;
        let here = self.here();
        self.dictionary.tokens.retain(|&token, _| token < here);
        Ok(())
    }
}

/// The headers from `latest` back.
fn chain(
    machine: &Machine,
    format: HeaderFormat,
    latest: Address,
) -> Result<Vec<(Address, Header)>, Exception> {
    let (mut chain, mut seen, mut address) = (Vec::new(), FxHashSet::default(), latest);
    // The cartridge's first word pointed into its ROM.
    while address >= RAM_START {
        let header = format.read(machine, address);
        let is_name = !header.name.is_empty() && !header.name.contains(|c| c <= ' ');
        if !is_name || !seen.insert(address) {
            let message = format!("there is no header at {address} ({})", address.0);
            return Err(Exception::new(Throw::BAD_ADDRESS, message));
        }
        let link = header.link;
        chain.push((address, header));
        address = link;
    }
    Ok(chain)
}
