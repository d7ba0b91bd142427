//! Gives a threaded system's code fields their addresses, and makes the code that it keeps in the
//! Next's pages. `resident/fig/paged.fs` is the other side of this.

use super::placing::{Extent, stacks, too_large};
use super::program_code::ProgramCode;
use crate::forth::backend::{self, Code, EntryPoint, Generator, Optimisation};
use crate::forth::definition::fill_in_assembly;
use crate::forth::dictionary::Workbench;
use crate::forth::fault::Outcome;
use crate::forth::ir::WordId;
use crate::source::Diagnostic;
use crate::z80::Address;

const WINDOW: Address = Address(0xe000);
const OFFSET_BITS: usize = 13;
/// The rest of each page passes interrupts on.
const PAGE_ROOM: usize = 0x1ff4;
/// One is never enough for the library.
const PAGE_COUNTS: std::ops::RangeInclusive<usize> = 2..=4;

/// A cell that is to tell where a word's code is.
#[derive(Clone, Copy, Debug)]
pub struct Pointer {
    pub cell: Address,
    pub word: WordId,
}

#[derive(Debug, Default)]
pub struct Pointers {
    /// To code that is always there.
    pub near: Vec<Pointer>,
    /// To code in a page: which in the top three bits, and an offset in the rest.
    pub far: Vec<Pointer>,
    /// What the code field before such a cell leads to instead, if the code is in no page after all.
    pub native: Option<WordId>,
}

/// Each calls the program's code, and has its own copy of whatever else it needs.
#[derive(Default)]
pub struct Pages(Vec<(Code, Generator)>);

impl Pointers {
    /// Gives each cell its value, once the `program` has its place.
    pub fn fill(&self, program: &ProgramCode, bench: &mut Workbench) -> Outcome<Pages> {
        for pointer in &self.near {
            bench.machine.poke_word(pointer.cell, program.entry(pointer.word).0);
        }
        if self.far.is_empty() {
            return Ok(Pages::default());
        }
        let in_pages = |count: usize| {
            let shares = self.far.chunks(self.far.len().div_ceil(count));
            shares.map(|share| page(share, program, bench)).collect::<Option<Vec<_>>>()
        };
        let pages = PAGE_COUNTS
            .into_iter()
            .find_map(in_pages)
            .ok_or_else(|| Diagnostic::error("the system does not fit in its pages"))?;
        let entries = (0u16..)
            .zip(&pages)
            .flat_map(|(index, (code, _))| code.entries.iter().map(move |&entry| (index, entry)));
        for (pointer, (index, entry)) in self.far.iter().zip(entries) {
            match entry.0.checked_sub(WINDOW.0) {
                Some(offset) => {
                    bench.machine.poke_word(pointer.cell, index << OFFSET_BITS | offset)
                }
                // The program's own code needed the word too.
                None => {
                    bench.machine.poke_word(pointer.cell, entry.0);
                    let native = self.native.map(|word| program.entry(word)).unwrap_or_default();
                    bench.machine.poke_word(pointer.cell - 2, native.0);
                }
            }
        }
        Ok(Pages(pages))
    }
}

/// It is optimised even with `-O0`, or the image would have no room for the pages.
fn page(share: &[Pointer], program: &ProgramCode, bench: &Workbench) -> Option<(Code, Generator)> {
    let entries = Vec::from_iter(share.iter().map(|pointer| EntryPoint::Word(pointer.word)));
    let options = backend::Options { optimisation: Optimisation::Size, ..Default::default() };
    let mut generator = program.generator.clone();
    let code = generator.generate(bench.dictionary.words(), &entries, WINDOW, &options).ok()?;
    (code.bytes.len() <= PAGE_ROOM).then_some((code, generator))
}

impl Pages {
    /// What follows the program's `code`, in memory that is free once the system has started. So
    /// any format can hold it.
    pub fn into_bytes(self, code: Extent, bench: &mut Workbench) -> Outcome<Vec<u8>> {
        let mut bytes = Vec::new();
        if self.0.is_empty() {
            return Ok(bytes);
        }
        for (mut page, generator) in self.0 {
            fill_in_assembly(&mut page, WINDOW, &generator, bench)?;
            bytes.extend((page.bytes.len() as u16).to_le_bytes());
            bytes.extend(page.bytes);
        }
        bytes.extend([0, 0]);
        let len = code.len + bytes.len();
        let has_room = code.start.index() + len <= stacks(code, bench)?.0.start;
        if has_room { Ok(bytes) } else { Err(too_large(bench.here(), len, bench)) }
    }
}
