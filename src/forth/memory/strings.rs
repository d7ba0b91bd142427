//! The buffers in which Z80 code finds source text, and the top level's strings.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::plan::{BUFFERS, Plan};
use crate::forth::fault::{Exception, Fault, Outcome};
use crate::forth::vocabulary::Throw;
use crate::image::Area;
use crate::machine::Machine;
use crate::z80::Address;

/// The parts of the buffers, by offset.
const LINE: Range<usize> = 0..0x300;
const WORD: Range<usize> = LINE.end..LINE.end + 0x104;
const STRINGS: Range<usize> = WORD.end..BUFFERS;

/// How much of the system area top-level strings may take.
const MAX_KEPT: usize = 0x800;

/// Where the top level's strings are: those that can be shipped, and those that cannot.
#[derive(Clone, Debug, Default)]
pub struct Strings {
    buffers: Address,
    /// How many more bytes may be kept.
    spare: usize,
    kept: Vec<Area>,
    transients: FxHashSet<Address>,
    next_transient: usize,
}

impl Strings {
    pub(super) fn restart(&mut self, plan: &Plan) {
        (self.buffers, self.spare) = (plan.buffers, MAX_KEPT.min(plan.system_size() / 2));
        self.kept.clear();
    }

    pub fn has_room_for_line(&self, line: &[u8]) -> bool {
        line.len() <= LINE.len()
    }

    /// Puts a line of a file in `SOURCE`'s buffer.
    pub(super) fn line(&self, machine: &mut Machine, line: &[u8]) -> Outcome<Address> {
        if !self.has_room_for_line(line) {
            return Err(too_long("line", LINE.len()));
        }
        let address = self.buffers + LINE.start as u16;
        machine.write(address, line);
        Ok(address)
    }

    /// Puts a counted string in `WORD`'s buffer.
    pub(super) fn word(&self, machine: &mut Machine, text: &[u8]) -> Outcome<Address> {
        let address = self.buffers + WORD.start as u16;
        machine.write(address, text);
        Ok(address)
    }

    /// Keeps an interpreted string, for at least as long as the next one.
    pub fn transient(&mut self, machine: &mut Machine, text: &[u8]) -> Outcome<Address> {
        if text.len() > STRINGS.len() / 3 {
            return Err(too_long("interpreted string", STRINGS.len() / 3));
        }
        if self.next_transient + text.len() > STRINGS.len() {
            self.next_transient = 0;
        }
        let address = self.buffers + (STRINGS.start + self.next_transient) as u16;
        self.next_transient += text.len();
        self.transients.extend((!text.is_empty()).then_some(address));
        machine.write(address, text);
        Ok(address)
    }

    pub(super) fn is_in_buffers(&self, address: Address) -> bool {
        (self.buffers.index()..self.buffers.index() + BUFFERS).contains(&address.index())
    }

    pub fn is_transient(&self, address: Address) -> bool {
        self.transients.contains(&address)
    }

    /// Whether the system area has room to spare for `text`.
    pub fn may_keep(&self, text: &[u8]) -> bool {
        (1..=self.spare).contains(&text.len())
    }

    /// Notes that a string which [`may_keep`](Self::may_keep) allowed is at `start` for good.
    pub fn note_kept(&mut self, start: Address, len: usize) {
        self.spare -= len;
        self.kept.push(start.index()..start.index() + len);
    }

    pub fn kept(&self) -> &[Area] {
        &self.kept
    }
}

/// `text` after its length.
pub fn counted(text: &[u8]) -> Outcome<Vec<u8>> {
    let len = u8::try_from(text.len()).map_err(|_| too_long("counted string", 255))?;
    Ok([&[len], text].concat())
}

pub fn too_long(what: &str, most: usize) -> Fault {
    let message = format!("the {what} is longer than the limit of {most} characters");
    Exception::new(Throw::TOO_LONG, message).into()
}
