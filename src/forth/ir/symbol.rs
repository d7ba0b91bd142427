//! Addresses that are not known until the code is laid out.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::id::WordId;

/// How a word's code takes its cells. One word can have code of both kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Convention {
    Memory,
    Registers,
}

impl Convention {
    pub const BOTH: [Self; 2] = [Self::Memory, Self::Registers];
}

/// Something that has an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Word(WordId, Convention),
    /// A run-time routine, by its place in the library.
    Routine(u8),
    /// The routine that checks that the stack has this many cells.
    StackCheck(u8),
    /// An entry of the [`Pool`].
    Bytes(u32),
    /// The RAM in which a word's code keeps cells that do not fit in registers.
    Spills(WordId, Convention),
    /// The RAM through which a word takes and leaves the cells below its top three.
    Arguments(WordId),
}

/// Read-only data, each kept once.
#[derive(Debug, Default)]
pub struct Pool {
    entries: Vec<Arc<[u8]>>,
    numbers: FxHashMap<Arc<[u8]>, u32>,
}

impl Pool {
    pub fn add(&mut self, bytes: Arc<[u8]>) -> Symbol {
        let number = self.numbers.entry(bytes).or_insert_with_key(|bytes| {
            self.entries.push(bytes.clone());
            self.entries.len() as u32 - 1
        });
        Symbol::Bytes(*number)
    }

    pub fn get(&self, number: u32) -> &[u8] {
        &self.entries[number as usize]
    }
}
