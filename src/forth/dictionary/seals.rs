//! Copies of the bytes that a FIG-Forth program may take for threaded code, and try to patch.
//! Native code would not heed such a patch, so it is undone and refused.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::forth::ir::WordId;
use crate::machine::Machine;
use crate::z80::Address;

/// What sealed bytes are to their word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// Its name and link, which may change as long as they stay a header.
    Header,
    CodeField,
    /// What stands where its threaded code would be.
    Thread,
}

#[derive(Clone, Debug)]
pub struct Seal {
    pub start: Address,
    pub word: WordId,
    pub part: Part,
    pub bytes: Vec<u8>,
}

#[derive(Clone, Debug, Default)]
pub struct Seals(BTreeMap<Address, Seal>);

impl Seals {
    pub fn add(&mut self, seal: Seal) {
        self.0.insert(seal.start, seal);
    }

    pub fn at(&self, start: Address) -> Option<&Seal> {
        self.0.get(&start)
    }

    /// The seal that has a byte at `address`.
    pub fn over(&self, address: Address) -> Option<&Seal> {
        let (start, seal) = self.0.range(..=address).next_back()?;
        (usize::from(address.0 - start.0) < seal.bytes.len()).then_some(seal)
    }

    /// The seals below `end`, with neighbours joined.
    pub fn runs_below(&self, end: Address) -> Vec<Range<Address>> {
        let mut runs: Vec<Range<Address>> = Vec::new();
        for (&start, seal) in self.0.range(..end) {
            let end = start + seal.bytes.len() as u16;
            match runs.last_mut().filter(|run| run.end == start) {
                Some(run) => run.end = end,
                None => runs.push(start..end),
            }
        }
        runs
    }

    /// Notes that the seal at `start`, if there is one, now rightly begins with `bytes`.
    pub fn amend(&mut self, start: Address, bytes: &[u8]) {
        if let Some(seal) = self.0.get_mut(&start) {
            seal.bytes.iter_mut().zip(bytes).for_each(|(old, &new)| *old = new);
        }
    }

    pub fn retain(&mut self, keeps: impl Fn(&Seal) -> bool) {
        self.0.retain(|_, seal| keeps(seal));
    }

    pub fn remove_from(&mut self, start: Address) {
        self.0.split_off(&start);
    }

    /// Those whose bytes are no longer in `machine`.
    pub fn broken(&self, machine: &Machine) -> Vec<Seal> {
        let is_broken = |seal: &&Seal| {
            (0..).zip(&seal.bytes).any(|(offset, &byte)| machine.peek(seal.start + offset) != byte)
        };
        self.0.values().filter(is_broken).cloned().collect()
    }
}
