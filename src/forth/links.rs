//! Keeps the host's list of names in step with the chain of headers in memory, which is the truth.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Forth;
use super::cells::Cell;
use super::dictionary::Entry;
use super::fault::{Outcome, Throw};
use super::header::{Header, HeaderLayout};
use super::ir::{Body, Passing, WordId};
use crate::machine::Machine;
use crate::z80::Address;

/// A link below this ends a chain: the cartridge's first word pointed into its ROM.
const LOWEST_HEADER: Address = Address(0x4000);

impl Forth {
    /// Forgets the names from the one at `index` on, and gives their memory back.
    pub(super) fn forget_from(&mut self, machine: &mut Machine, index: usize) {
        let Some(&first) = self.dictionary.named().get(index) else { return };
        self.dictionary.truncate(index);
        self.newest = self.dictionary.named().last().copied();
        let latest = self.newest.and_then(|word| self.dictionary.entry(word).header);
        self.set_latest(machine, latest.unwrap_or_default());
        // What has been recorded may still use the forgotten words when the program runs.
        if self.recorder.is_none() {
            let start = self.dictionary.entry(first).start;
            self.cells.set(machine, Cell::Here, start.0);
            self.resident.forget_from(start);
            if self.has_headers {
                self.tokens.retain(|&token, _| token < start);
            }
        }
    }

    /// Takes up whatever Z80 code has done to the newest header, or to `LATEST`.
    pub(super) fn follow_links(&mut self, machine: &Machine) -> Outcome {
        let Some(layout) = self.rules.headers.filter(|_| self.has_headers) else { return Ok(()) };
        let latest = self.cells.get(machine, Cell::Latest).map_or(self.latest, Address);
        if latest != self.latest {
            self.relink(machine, layout, latest)?;
        } else if let Some(word) = self.newest {
            self.read_flags(machine, layout, word);
        }
        Ok(())
    }

    /// Makes the names those of the chain from `latest`. An unknown header's word is its code.
    pub(super) fn relink(
        &mut self,
        machine: &Machine,
        layout: HeaderLayout,
        latest: Address,
    ) -> Outcome {
        let chain = self.chain(machine, layout, latest)?;
        let headed = |&word: &WordId| Some((self.dictionary.entry(word).header?, word));
        let known: FxHashMap<Address, WordId> =
            self.dictionary.named().iter().filter_map(headed).collect();
        self.dictionary.truncate(0);
        for (address, header) in chain.into_iter().rev() {
            let same = known
                .get(&address)
                .filter(|&&word| self.dictionary.entry(word).token == Some(header.code));
            let word = same.copied().unwrap_or_else(|| {
                let (start, token) = (address, Some(header.code));
                let entry = Entry { header: Some(address), start, token, ..Entry::default() };
                let body = Body::Fixed { address: header.code, passing: Passing::Stack };
                self.dictionary.add(&header.name, self.token.span, body, entry)
            });
            self.dictionary.word_mut(word).name = header.name;
            self.read_flags(machine, layout, word);
            self.dictionary.publish(word);
        }
        (self.latest, self.newest) = (latest, self.dictionary.named().last().copied());
        let here = self.here(machine);
        self.tokens.retain(|&token, _| token < here);
        Ok(())
    }

    /// The headers from `latest` back.
    fn chain(
        &self,
        machine: &Machine,
        layout: HeaderLayout,
        latest: Address,
    ) -> Outcome<Vec<(Address, Header)>> {
        let (mut chain, mut seen, mut address) = (Vec::new(), FxHashSet::default(), latest);
        while address >= LOWEST_HEADER {
            let header = layout.read(machine, address);
            let is_name = !header.name.is_empty() && !header.name.contains(|c| c <= ' ');
            if !is_name || !seen.insert(address) {
                let message = format!("there is no header at {address} ({})", address.0);
                return Err(self.error(Throw::BAD_ADDRESS, message));
            }
            let link = header.link;
            chain.push((address, header));
            address = link;
        }
        Ok(chain)
    }

    fn read_flags(&mut self, machine: &Machine, layout: HeaderLayout, word: WordId) {
        let entry = self.dictionary.entry_mut(word);
        if let Some(header) = entry.header.filter(|_| layout.hidden_bit != 0) {
            let flags = machine.peek(layout.flags(header));
            (entry.immediate, entry.hidden) =
                (flags & layout.immediate_bit != 0, flags & layout.hidden_bit != 0);
        }
    }
}
