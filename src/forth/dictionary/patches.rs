//! Takes up, or refuses, what a FIG-Forth program has stored into the dictionary.

use std::ops::Range;

use super::seals::{Part, Seal};
use super::workbench::Workbench;
use crate::forth::fault::{Exception, Outcome};
use crate::forth::ir::{Op, Step, WordId};
use crate::forth::vocabulary::{HeaderFormat, Throw};
use crate::source::Span;
use crate::z80::Address;

/// `rst 8` for C Nonsense in BASIC, should a program take the cell for a thread and go there.
const GUARD_CELL: [u8; 2] = [0xcf, 0x0b];

impl Workbench<'_> {
    /// Whether the program can see the dictionary, and takes it for FIG-Forth's.
    pub fn has_seals(&self) -> bool {
        self.options.rules().is_fig && self.dictionary.headers().is_some()
    }

    /// Whether the cell after the code field at `token` holds nothing of the program's.
    pub fn has_spare_cell(&self, token: Address) -> bool {
        self.dictionary.seals.at(token + 2).is_some_and(|seal| seal.part == Part::Thread)
    }

    /// The runs of sealed bytes in the system area.
    pub fn sealed_system_runs(&self) -> Vec<Range<Address>> {
        self.dictionary.seals.runs_below(self.memory.plan().origin)
    }

    pub(super) fn seal(&mut self, word: WordId, part: Part, start: Address, len: usize) {
        if self.has_seals() {
            let bytes = self.machine.read(start, len);
            self.dictionary.seals.add(Seal { start, word, part, bytes });
        }
    }

    /// Refuses any later change to these bytes, which stand for a part of `word`'s code.
    pub fn seal_thread(&mut self, word: WordId, start: Address, len: usize) {
        self.seal(word, Part::Thread, start, len);
    }

    /// Gives a word that has no data a cell all the same, so that a store through `>BODY` is
    /// caught, and harms nothing.
    pub fn add_guard_cell(&mut self, word: WordId) -> Outcome {
        if self.has_seals() {
            let cell = self.append(&GUARD_CELL)?;
            self.seal_thread(word, cell, 2);
        }
        Ok(())
    }

    /// Gives `word` as many sealed bytes as `steps` would take in a thread, so that a store
    /// anywhere in it is caught.
    pub fn add_thread_guard(&mut self, word: WordId, steps: &[Step]) -> Outcome {
        if !self.has_seals() || steps.is_empty() {
            return Ok(());
        }
        let cells = steps.chunk_by(|a, b| a.span == b.span).map(cells_in_thread).sum();
        let guard = GUARD_CELL.repeat(cells);
        let start = self.append(&guard)?;
        self.seal_thread(word, start, guard.len());
        Ok(())
    }

    /// Puts in a `DOES>` word's first `cell` a value that only words with the same `part` have, so
    /// that copying another's is seen as a change.
    pub fn seal_does_cell(&mut self, word: WordId, cell: Address, part: WordId) {
        if self.has_seals() && cell < self.here() {
            self.machine.poke_word(cell, part.0 as u16);
            self.seal_thread(word, cell, 2);
        }
    }

    /// The error for a store at `address`, if that is where one of the program's words would have
    /// its thread.
    pub fn refusal_of_store(&self, address: Address) -> Option<Exception> {
        let seal = self.dictionary.seals.over(address)?;
        (seal.part == Part::Thread && self.dictionary.is_users(seal.word))
            .then(|| self.refusal(seal))
    }

    /// Makes the cell that `add_guard_cell` gave the word at `token` the program's own.
    pub fn release_guard_cell(&mut self, token: Address) {
        if self.has_spare_cell(token) {
            self.dictionary.seals.retain(|seal| seal.start != token + 2);
            self.machine.poke_word(token + 2, 0);
        }
    }

    /// Heeds changes to names, flags, links and vocabularies. After any other, puts all back.
    pub fn follow_patches(&mut self, at: Option<Span>) -> Outcome {
        let Some(format) = self.dictionary.headers().filter(|_| self.has_seals()) else {
            return Ok(());
        };
        let here = self.here();
        // A word that has been cut short is still there to be patched.
        let mut seals = std::mem::take(&mut self.dictionary.seals);
        let is_begun = |word| self.dictionary.entry(word).header.is_some_and(|start| start < here);
        seals.retain(|seal| seal.start < here || is_begun(seal.word));
        self.dictionary.seals = seals;
        let broken = self.dictionary.seals.broken(self.machine);
        let has_moved =
            |(&cell, head): (&u16, &Address)| self.machine.peek_word(Address(cell)) != head.0;
        if broken.is_empty() && !self.dictionary.heads.iter().any(has_moved) {
            return Ok(());
        }
        let outcome = match broken.iter().find(|seal| !self.is_still_header(format, seal)) {
            Some(seal) => Err(self.refusal(seal)),
            None => self.relink(format, self.dictionary.latest, at),
        };
        for Seal { start, word, bytes, .. } in broken {
            if outcome.is_err() {
                self.machine.write(start, &bytes);
                continue;
            }
            self.dictionary.seals.amend(start, &self.machine.read(start, bytes.len()));
            if !self.dictionary.is_users(word) {
                self.dictionary.system_names.rename(word, format.read(self.machine, start).name);
            }
        }
        Ok(outcome?)
    }

    /// Of the library's headers, only the letters may change.
    fn is_still_header(&self, format: HeaderFormat, seal: &Seal) -> bool {
        if seal.part != Part::Header {
            return false;
        }
        let (old, new) = (&seal.bytes, self.machine.read(seal.start, seal.bytes.len()));
        let (link, is_users) = (old.len() - 2, self.dictionary.is_users(seal.word));
        let flags = if is_users { format.immediate_bit | format.hidden_bit } else { 0 };
        let is_letter = |at: usize| {
            old[at] == new[at] || (old[at] ^ new[at]).is_ascii() && new[at] & 0x7f > b' '
        };
        (old[0] ^ new[0]) & !flags == 0
            && (1..link).all(is_letter)
            && (is_users || old[link..] == new[link..])
    }

    fn refusal(&self, seal: &Seal) -> Exception {
        let name = self.header_name(seal.word);
        let (message, help) = match seal.part {
            Part::Header => (
                format!("this writes over the header of `{name}`"),
                "native code keeps no list of tokens after a word's header",
            ),
            Part::CodeField => (
                format!("the code field of `{name}` cannot be changed"),
                "give a word its action with `DOES>` or `;CODE`",
            ),
            Part::Thread => (
                format!("`{name}` is native code, and cannot be patched"),
                "keep a token in a variable, and `EXECUTE` that",
            ),
        };
        Exception::new(Throw::PROTECTED, message).with_help(help)
    }
}

/// For the steps of one word of the source: its token, and any operand or text.
fn cells_in_thread(steps: &[Step]) -> usize {
    let operand = |step: &Step| match &step.op {
        Op::Bytes(text) => text.len() / 2 + 1,
        Op::Literal(_) | Op::Jump(_) | Op::JumpIfZero(_) | Op::Loop(..) | Op::PlusLoop(..) => 1,
        _ => 0,
    };
    1 + steps.iter().map(operand).max().unwrap_or(0)
}
