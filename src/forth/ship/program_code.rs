//! Generates the code of a built program, at an address where it fits.

use rustc_hash::{FxHashMap, FxHashSet};

use super::entrances::Stub;
use super::placing::{Extent, first_choice, place_code, raise, stacks};
use super::reach::Reach;
use crate::forth::backend::{self, Code, EntryPoint, Generator, Optimisation, StackCheck};
use crate::forth::dictionary::Workbench;
use crate::forth::fault::Outcome;
use crate::forth::ir::WordId;
use crate::image::Area;
use crate::z80::Address;

/// What tests ask of a program's layout.
#[derive(Clone, Copy, Debug)]
pub struct TestNeeds {
    /// The RAM for their own code.
    pub room: usize,
    /// Whether free memory must begin where it did at build time, at the end of data space.
    pub keeps_here: bool,
}

/// The code that the dictionary holds already.
#[derive(Clone, Copy)]
pub struct Known<'a> {
    pub generator: &'a Generator,
    /// The check that new code is to have in common with it.
    pub stack_check: Option<StackCheck>,
}

/// The code of a built program.
pub struct ProgramCode {
    /// Where the stubs are. The generated code follows them.
    pub start: Address,
    stubs_len: usize,
    /// The RAM that is kept for tests, after the code or else after its scratch cells.
    test_room: usize,
    scratch: Option<Address>,
    raised_to: Option<Address>,
    entries: FxHashMap<WordId, Address>,
    pub code: Code,
    /// Where the words are that had no room among the rest, and their code.
    pub overflow: Option<(Address, Code)>,
    pub generator: Generator,
}

impl ProgramCode {
    /// Gives an entry to each of `entered`.
    pub fn generate(
        stubs: &[Stub],
        entered: &[WordId],
        TestNeeds { room: test_room, keeps_here }: TestNeeds,
        Known { generator, stack_check }: Known,
        reach: &Reach,
        bench: &Workbench,
    ) -> Outcome<Self> {
        let (optimisation, is_in_rom) =
            (bench.options.optimisation, bench.memory.target().rom.is_some());
        let has_fences = bench.options.tests && optimisation == Optimisation::None;
        let once: FxHashSet<WordId> =
            stubs.iter().filter(|stub| !stub.is_export()).flat_map(Stub::words).collect();
        let entry = |&word: &WordId| {
            if once.contains(&word) { EntryPoint::Once(word) } else { EntryPoint::Word(word) }
        };
        let entries: Vec<EntryPoint> = entered.iter().map(entry).collect();
        let stubs_len = stubs.iter().map(Stub::len).sum();
        let generate = |start: Address, raised_to: Option<Address>| -> Outcome<Self> {
            let scratch = is_in_rom.then(|| raised_to.unwrap_or(bench.here()));
            let options = backend::Options { optimisation, stack_check, scratch, has_fences };
            let (mut generator, origin) = (generator.clone(), start + stubs_len as u16);
            let code = generator.generate(bench.dictionary.words(), &entries, origin, &options)?;
            let entries = entered.iter().copied().zip(code.entries.iter().copied()).collect();
            Ok(Self {
                start,
                stubs_len,
                test_room,
                scratch,
                raised_to,
                entries,
                code,
                overflow: None,
                generator,
            })
        };
        // It may only have passed the end of memory, and then its size is wanted.
        let trial = generate(first_choice(bench), None).or_else(|_| generate(Address(0), None))?;
        let Extent { len, scratch_len, .. } = trial.extent();
        let is_here_used =
            keeps_here || bench.dictionary.moves_data_space(reach.words(), bench.memory);
        let start = place_code(len, is_here_used, bench)?;
        let program =
            match raise(if is_in_rom { scratch_len } else { len }, bench).filter(|_| keeps_here) {
                Some(raised) => generate(if is_in_rom { start } else { raised }, Some(raised))?,
                None if start == trial.start => trial,
                None => generate(start, None)?,
            };
        stacks(program.extent(), bench).map(|_| program)
    }

    /// Gives entries to `words` too, at the end of the first of `areas` that has room, and takes
    /// that out of it. Says whether one had.
    pub fn add_overflow(
        &mut self,
        words: &[WordId],
        areas: &mut [Area],
        bench: &Workbench,
    ) -> bool {
        let entries: Vec<EntryPoint> = words.iter().copied().map(EntryPoint::Word).collect();
        let options =
            backend::Options { optimisation: bench.options.optimisation, ..Default::default() };
        let generate = |start: usize| {
            let (mut generator, start) = (self.generator.clone(), Address(start as u16));
            let code = generator.generate(bench.dictionary.words(), &entries, start, &options);
            code.ok().map(|code| (start, code, generator))
        };
        let Some(len) = generate(0).map(|(_, code, _)| code.bytes.len()) else { return false };
        let Some(area) = areas.iter_mut().find(|area| area.len() >= len) else { return false };
        let Some((start, code, generator)) = generate(area.end - len) else { return false };
        area.end = start.index();
        self.entries.extend(words.iter().copied().zip(code.entries.iter().copied()));
        (self.overflow, self.generator) = (Some((start, code)), generator);
        true
    }

    /// Where the generated code is.
    pub fn origin(&self) -> Address {
        self.start + self.stubs_len as u16
    }

    pub fn extent(&self) -> Extent {
        let room_if = |is_here: bool| if is_here { self.test_room } else { 0 };
        Extent {
            start: self.start,
            len: self.stubs_len + self.code.bytes.len() + room_if(self.scratch.is_none()),
            scratch_len: usize::from(self.code.scratch_len) + room_if(self.scratch.is_some()),
            has_entrances: self.stubs_len > 0,
            raised_to: self.raised_to,
        }
    }

    /// The RAM that is kept for tests, if any is.
    pub fn test_area(&self) -> Option<Area> {
        let start = match self.scratch {
            Some(scratch) => scratch.index() + usize::from(self.code.scratch_len),
            None => self.origin().index() + self.code.bytes.len(),
        };
        (self.test_room > 0).then(|| start..start + self.test_room)
    }

    pub fn entry(&self, word: WordId) -> Address {
        self.entries.get(&word).copied().unwrap_or_default()
    }
}
