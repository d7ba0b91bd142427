//! The columns of a listing, as the cartridge printed them.

use std::fmt::Write;

use crate::asm::layout::Layout;
use crate::asm::options::ListingOptions;
use crate::asm::report::Site;
use crate::image::{Segment, Symbol};
use crate::source::{Diagnostic, Severity};
use crate::z80::Address;
use crate::z80::isa::{self, Timing};

const WIDE: usize = 80;
const NARROW: usize = 32;
/// Columns count from 0.
const BYTES_COLUMN: usize = 10;
const WIDE_LABEL_COLUMN: usize = 23;
const WIDE_OPCODE_COLUMN: usize = 36;
const NARROW_LABEL_COLUMN: usize = 10;
const NARROW_OPCODE_COLUMN: usize = 18;
/// What T-states add before the label.
const TSTATES_WIDTH: usize = 7;

/// What is known only at the end.
pub struct Summary<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) log: &'a [(Site, Diagnostic)],
    pub(super) has_next_opcodes: bool,
    symbols: &'a [Symbol],
    segments: Vec<Segment>,
}

impl<'a> Summary<'a> {
    /// `log` is in the order of the statements.
    pub fn new(layout: &'a Layout, log: &'a [(Site, Diagnostic)], symbols: &'a [Symbol]) -> Self {
        let has_next_opcodes = layout.model().description().has_next_opcodes;
        Self {
            bytes: layout.bytes(),
            log,
            has_next_opcodes,
            symbols,
            segments: layout.listed_segments(),
        }
    }
}

pub struct Row<'a> {
    pub line: Option<u32>,
    pub address: Address,
    pub bytes: &'a [u8],
    pub label: &'a str,
    /// The operation and the comment.
    pub rest: &'a str,
}

pub struct Sheet {
    text: String,
    /// Characters on the present line.
    column: usize,
    options: ListingOptions,
}

impl Sheet {
    pub fn new(options: ListingOptions, capacity: usize) -> Self {
        Self { text: String::with_capacity(capacity), column: 0, options }
    }

    pub fn wide(&mut self, row: &Row<'_>, is_code: bool, has_next_opcodes: bool) {
        let shift = if self.options.tstates { TSTATES_WIDTH } else { 0 };
        let mut groups = row.bytes.chunks(4);
        self.opening(row.line, row.address, groups.next().unwrap_or_default());
        if self.options.tstates && is_code && !row.bytes.is_empty() {
            self.move_to(WIDE_LABEL_COLUMN - 1);
            self.ascii(&format!("{:>1$}", timing(row.bytes, has_next_opcodes), TSTATES_WIDTH - 1));
        }
        self.source(row, WIDE_LABEL_COLUMN + shift, WIDE_OPCODE_COLUMN + shift, WIDE);
        self.end_line();
        for (group, index) in groups.zip(1_u16..) {
            self.opening(None, row.address + index.wrapping_mul(4), group);
            self.end_line();
        }
    }

    pub fn narrow(&mut self, row: &Row<'_>) {
        const BYTES_ON_A_LINE: usize = 7;
        let mut groups = row.bytes.chunks(BYTES_ON_A_LINE);
        self.opening(row.line, row.address, groups.next().unwrap_or_default());
        self.end_line();
        for (index, group) in groups.enumerate() {
            self.opening(None, row.address + ((index + 1) * BYTES_ON_A_LINE) as u16, group);
            self.end_line();
        }
        if !(row.label.is_empty() && row.rest.is_empty()) {
            self.source(row, NARROW_LABEL_COLUMN, NARROW_OPCODE_COLUMN, NARROW);
            self.end_line();
        }
    }

    pub fn error(&mut self, text: &str, is_wide: bool) {
        self.wrapped(text, 0, if is_wide { WIDE } else { NARROW });
        self.end_line();
    }

    pub fn into_text(self) -> String {
        self.text
    }

    /// Adds the count of errors, the symbol table and the object map.
    pub fn finish(mut self, summary: &Summary<'_>, symbols: bool, segments: bool) -> String {
        const VALUE_COLUMN: usize = 12;
        let errors =
            summary.log.iter().filter(|(_, said)| said.severity == Severity::Error).count();
        let _ = writeln!(self.text, "\n{errors:4} Total Errors");
        if symbols && !summary.symbols.is_empty() {
            self.end_line();
            for symbol in summary.symbols {
                self.wrapped(&symbol.name, 0, WIDE - 5);
                self.move_to(VALUE_COLUMN.max(self.column + 1));
                self.hex(&symbol.address().0.to_be_bytes());
                self.end_line();
            }
        }
        if segments && !summary.segments.is_empty() {
            self.text.push_str("\nStart         Length\n");
            for segment in &summary.segments {
                let (start, len) = (segment.start.address.0, segment.bytes.len());
                let _ = write!(self.text, "{start:5} ({start:04X}H) {len:5} ({len:04X}H)");
                let _ = segment.start.bank.map(|bank| write!(self.text, " #{}", bank.0));
                self.end_line();
            }
        }
        self.text
    }

    /// The line number, the address and some bytes.
    fn opening(&mut self, line: Option<u32>, address: Address, bytes: &[u8]) {
        if let Some(line) = line {
            self.number(line);
        }
        self.move_to(5.max(self.column + 1));
        self.hex(&address.0.to_be_bytes());
        for byte in bytes {
            self.move_to(BYTES_COLUMN.max(self.column + 1));
            self.hex(&[*byte]);
        }
    }

    fn source(&mut self, row: &Row<'_>, label_column: usize, opcode_column: usize, width: usize) {
        if !row.label.is_empty() {
            self.move_to(label_column.max(self.column + 1));
            self.wrapped(row.label, label_column, width);
        }
        if !row.rest.is_empty() {
            let is_comment_line = row.label.is_empty() && row.rest.starts_with(';');
            let column = if is_comment_line { label_column } else { opcode_column };
            if self.column >= column + (width - column) / 2 {
                self.end_line();
            }
            self.move_to(column.max(self.column + 1));
            self.wrapped(row.rest, column, width);
        }
    }

    /// Text that goes on at column `indent` whenever it reaches `width`.
    fn wrapped(&mut self, text: &str, indent: usize, width: usize) {
        if self.column + text.len() <= width
            && text.bytes().all(|byte| (b' '..=b'~').contains(&byte))
        {
            return self.ascii(text);
        }
        for character in text.chars() {
            if self.column >= width {
                self.end_line();
                self.move_to(indent);
            }
            self.text.push(if character.is_control() { ' ' } else { character });
            self.column += 1;
        }
    }

    fn ascii(&mut self, text: &str) {
        self.text.push_str(text);
        self.column += text.len();
    }

    /// Right-aligned in four columns.
    fn number(&mut self, value: u32) {
        let digits = value.checked_ilog10().unwrap_or(0) + 1;
        self.move_to(4_usize.saturating_sub(digits as usize));
        for place in (0..digits).rev() {
            self.text.push(char::from(b'0' + (value / 10_u32.pow(place) % 10) as u8));
        }
        self.column += digits as usize;
    }

    fn hex(&mut self, bytes: &[u8]) {
        for digit in bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]) {
            self.text.push(char::from(b"0123456789ABCDEF"[usize::from(digit)] & 0x7f));
        }
        self.column += bytes.len() * 2;
    }

    fn move_to(&mut self, column: usize) {
        const SPACES: &str = "                                                ";
        self.ascii(&SPACES[..column.saturating_sub(self.column).min(SPACES.len())]);
    }

    fn end_line(&mut self) {
        self.text.truncate(self.text.trim_end_matches(' ').len());
        self.text.push('\n');
        self.column = 0;
    }
}

/// A statement may be several instructions, whose times are added.
fn timing(mut bytes: &[u8], has_next_opcodes: bool) -> Timing {
    let mut total = Timing { taken: 0, not_taken: 0 };
    while let Some(instruction) =
        isa::decode(bytes, Address(0), has_next_opcodes).filter(|_| !bytes.is_empty())
    {
        total.taken = total.taken.saturating_add(instruction.timing.taken);
        total.not_taken = total.not_taken.saturating_add(instruction.timing.not_taken);
        bytes = bytes.get(instruction.len.into()..).unwrap_or_default();
    }
    total
}
