//! Reading a tape file for as far as it makes sense.

use super::block::TapeBlock;
use super::part::TapePart;
use super::reel::Tape;
use crate::formats::error::{Cursor, Format, FormatError};

pub const FORMAT: Format = Format("tape");
/// Twelve hours of tape.
const MAX_TAPE_BYTES: usize = 8 << 20;
const MAX_TAPE_PARTS: usize = 10_000;

/// As much of a tape file as could be read.
#[derive(Clone, Debug, Default)]
pub struct TapeScan {
    /// Each with its offset in the file.
    pub(in crate::formats) parts: Vec<(usize, TapePart)>,
    /// Why they stop short of the file's end.
    pub(in crate::formats) unreadable: Option<FormatError>,
    len: usize,
}

impl TapeScan {
    /// Reads each `part` from `cursor` to the end of the file.
    pub(in crate::formats) fn of(
        mut cursor: Cursor<'_>,
        mut part: impl FnMut(&mut Cursor<'_>) -> Result<Option<TapePart>, FormatError>,
    ) -> Self {
        let len = cursor.offset() + cursor.rest().len();
        let mut parts = Vec::new();
        let mut read_parts = || {
            if len > MAX_TAPE_BYTES {
                let detail = format!("it passes the limit of {} MiB", MAX_TAPE_BYTES >> 20);
                return Err(FORMAT.unsupported(MAX_TAPE_BYTES, detail));
            }
            while !cursor.is_at_end() {
                let offset = cursor.offset();
                if parts.len() == MAX_TAPE_PARTS {
                    let detail = format!("it passes the limit of {MAX_TAPE_PARTS} blocks");
                    return Err(FORMAT.unsupported(offset, detail));
                }
                parts.extend(part(&mut cursor)?.map(|part| (offset, part)));
            }
            Ok(())
        };
        let unreadable = read_parts().err();
        Self { parts, unreadable, len }
    }

    pub(in crate::formats) fn refused(reason: FormatError) -> Self {
        Self { unreadable: Some(reason), ..Self::default() }
    }

    /// The blocks that have a leader.
    pub fn blocks(&self) -> impl Iterator<Item = &TapeBlock> {
        self.parts.iter().filter_map(|(_, part)| Some(&part.data()?.block))
    }

    /// The first thing wrong, whether or not a program would come to it.
    pub fn fault(&self) -> Option<FormatError> {
        let last = self.parts.iter().rfind(|(_, part)| part.is_audible());
        let is_in_order =
            !self.parts.iter().any(|it| matches!(it.1, TapePart::Jump(_) | TapePart::Call(_)));
        let lone_header =
            last.filter(|_| is_in_order).and_then(|(_, part)| part.data()?.block.header());
        self.faults().flatten().next().or_else(|| self.reason_to_refuse()).or_else(|| {
            let lacks_data =
                lone_header.map(|_| FORMAT.cut(self.len, "its last header has no data"));
            self.unreadable.clone().or(lacks_data)
        })
    }

    /// The tape, unless there is nothing on it to play. Its damage is put down to the file `name`.
    pub fn into_tape(self, name: &str) -> Result<Tape, FormatError> {
        if let Some(reason) = self.reason_to_refuse() {
            return Err(reason);
        }
        let faults: Vec<_> = self.faults().collect();
        let parts = self.parts.into_iter().map(|(_, part)| part).zip(faults);
        let end = self.unreadable.map(|reason| (TapePart::Unreadable, Some(reason)));
        let mut tape = Tape::default();
        for (part, fault) in parts.chain(end) {
            tape.push(part, fault.map(|fault| format!("{name}: {fault}")));
        }
        Ok(tape)
    }

    /// Whether the part at `index` may be only the start of a block.
    pub(in crate::formats) fn is_continued(&self, index: usize) -> bool {
        self.parts[index].1.is_continued(self.parts[index + 1..].iter().map(|(_, part)| part))
    }

    fn reason_to_refuse(&self) -> Option<FormatError> {
        let is_silent = !self.parts.iter().any(|(_, part)| part.is_audible());
        let lack = || match self.parts.is_empty() {
            true => FORMAT.cut(self.len, "it has no blocks"),
            false => FORMAT.unsupported(self.len, "none of its blocks has a signal"),
        };
        is_silent.then(|| self.unreadable.clone().unwrap_or_else(lack))
    }

    /// What is wrong with each part. A block that is not as the ROM saves them is for a program's
    /// own loader, which may check it otherwise.
    fn faults(&self) -> impl Iterator<Item = Option<FormatError>> {
        let mut number = 0;
        self.parts.iter().enumerate().map(move |(index, (offset, part))| {
            let targets = match part {
                TapePart::Jump(distance) => std::slice::from_ref(distance),
                TapePart::Call(distances) => distances,
                _ => &[],
            };
            let is_astray = |distance: &i16| {
                let target = index.checked_add_signed((*distance).into());
                *distance == 0 || target.is_none_or(|target| target > self.parts.len())
            };
            if let Some(distance) = targets.iter().find(|distance| is_astray(distance)) {
                let detail = format!("a jump or call by {distance} blocks leads nowhere");
                return Some(FORMAT.corrupt(*offset, detail));
            }
            let data = part.data()?;
            number += 1;
            let is_standard = data.suits_rom()
                && !self.is_continued(index)
                && matches!(data.block.flag(), Some(TapeBlock::HEADER_FLAG | TapeBlock::DATA_FLAG));
            (is_standard && !data.block.has_good_checksum())
                .then(|| FORMAT.corrupt(*offset, format!("block {number} has a bad checksum")))
        })
    }
}
