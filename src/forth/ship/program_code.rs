//! Generates the code of a built program, at an address where it fits.

use rustc_hash::FxHashSet;

use super::entrances::Stub;
use super::placing::{Extent, first_choice, place_code};
use super::reach::Reach;
use crate::forth::backend::{self, Code, EntryPoint, Generator};
use crate::forth::dictionary::Workbench;
use crate::forth::fault::Outcome;
use crate::forth::ir::WordId;
use crate::z80::Address;

/// The code of a built program.
pub struct ProgramCode {
    /// Where the stubs are. The generated code follows them.
    pub start: Address,
    stubs_len: usize,
    /// The words that were given entries, in the order of `code.entries`.
    entered: Vec<WordId>,
    pub code: Code,
    pub generator: Generator,
}

impl ProgramCode {
    /// Gives an entry to each of `entered`, which are sorted. `known` has the code that the
    /// dictionary holds already.
    pub fn generate(
        stubs: &[Stub],
        entered: Vec<WordId>,
        known: &Generator,
        reach: &Reach,
        bench: &Workbench,
    ) -> Outcome<Self> {
        let options = backend::Options {
            optimisation: bench.options.optimisation,
            stack_check: None,
            scratch: bench.memory.target().rom.as_ref().map(|_| bench.here()),
        };
        let once: FxHashSet<WordId> =
            stubs.iter().filter(|stub| !stub.is_export()).flat_map(Stub::words).collect();
        let entry = |&word: &WordId| {
            if once.contains(&word) { EntryPoint::Once(word) } else { EntryPoint::Word(word) }
        };
        let entries: Vec<EntryPoint> = entered.iter().map(entry).collect();
        let stubs_len = stubs.iter().map(Stub::len).sum();
        let generate = |start: Address| -> Outcome<Self> {
            let (mut generator, origin) = (known.clone(), start + stubs_len as u16);
            let code = generator.generate(bench.dictionary.words(), &entries, origin, &options)?;
            Ok(Self { start, stubs_len, entered: entered.clone(), code, generator })
        };
        // It may only have passed the end of memory, and then its size is wanted.
        let trial = generate(first_choice(bench)).or_else(|_| generate(Address(0)))?;
        let start = place_code(trial.extent().len, reach, bench)?;
        if start == trial.start { Ok(trial) } else { generate(start) }
    }

    /// Where the generated code is.
    pub fn origin(&self) -> Address {
        self.start + self.stubs_len as u16
    }

    pub fn extent(&self) -> Extent {
        Extent {
            start: self.start,
            len: self.stubs_len + self.code.bytes.len(),
            scratch_len: self.code.scratch_len.into(),
            has_entrances: self.stubs_len > 0,
        }
    }

    pub fn entry(&self, word: WordId) -> Address {
        self.entered.binary_search(&word).map_or(Address(0), |index| self.code.entries[index])
    }
}
