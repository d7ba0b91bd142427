//! Where the strings and the parsed text of a test lie. It is a part of the system area, so the
//! test's machine has it at the same addresses, and `HERE` is not moved.

use super::plan::Plan;
use crate::image::Area;
use crate::z80::Address;

/// A buffer is a little larger than its first text, so that the next is likely to replace that.
const BUFFER_STEP: usize = 0x20;

/// What a text is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextUse {
    String,
    /// `SOURCE`'s buffer.
    Line,
    /// `WORD`'s buffer.
    Word,
}

/// The room for it, which the tests take in turn.
#[derive(Clone, Debug, Default)]
pub struct TestText {
    is_open: bool,
    /// What no earlier test has kept. It is taken from the system area when first needed.
    room: Option<Area>,
    /// What the open test has, lowest first.
    used: Vec<(TextUse, Area)>,
}

impl TestText {
    pub fn open(&mut self) {
        self.is_open = true;
    }

    pub fn is_open(&self) -> bool {
        self.is_open
    }

    /// Frees the open test's text, from after the last that `is_held`.
    pub fn close(&mut self, is_held: impl Fn(&Area) -> bool) {
        let held = self.used.drain(..).map(|(_, area)| area).rfind(is_held);
        if let Some((room, held)) = self.room.as_mut().zip(held) {
            room.start = held.end;
        }
        self.is_open = false;
    }

    /// Where `len` bytes can go, if a test is open and there is room.
    pub(super) fn place(&mut self, usage: TextUse, len: usize, plan: &mut Plan) -> Option<Address> {
        let size = plan.system_size() / 4;
        if self.is_open && self.room.is_none() {
            self.room = plan.take_system(size).map(|start| start.index()..start.index() + size);
        }
        let room = self.room.as_ref().filter(|_| self.is_open)?;
        let last = self.used.iter().rfind(|(other, _)| *other == usage);
        // Strings have data space to fall back on, so they leave room for the buffers.
        let (len, end) = match (usage, last) {
            (TextUse::String, _) => (len, room.end - size / 4),
            (_, Some((_, area))) if area.len() >= len => return Some(Address(area.start as u16)),
            _ => (len.next_multiple_of(BUFFER_STEP), room.end),
        };
        let start = self.used.last().map_or(room.start, |(_, area)| area.end);
        (start + len <= end).then(|| {
            self.used.push((usage, start..start + len));
            Address(start as u16)
        })
    }
}
