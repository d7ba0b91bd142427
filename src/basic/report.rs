//! The reports that end a BASIC program: the ROM's, and the six that the cartridge adds.

use std::fmt;

const TEXTS: [&str; 34] = [
    "OK",
    "NEXT without FOR",
    "Variable not found",
    "Subscript wrong",
    "Out of memory",
    "Out of screen",
    "Number too big",
    "RETURN without GOSUB",
    "End of file",
    "STOP statement",
    "Invalid argument",
    "Integer out of range",
    "Nonsense in BASIC",
    "BREAK - CONT repeats",
    "Out of DATA",
    "Invalid file name",
    "No room for line",
    "STOP in INPUT",
    "FOR without NEXT",
    "Invalid I/O device",
    "Invalid colour",
    "BREAK into program",
    "RAMTOP no good",
    "Statement lost",
    "Invalid stream",
    "FN without DEF",
    "Parameter error",
    "Tape loading error",
    "Bad Forth Word",
    "Bad Structure",
    "Transfer Error",
    "Out of Stack",
    "Bad Stream or Data",
    "Program Terminated",
];

/// A report, numbered from 0 for `0 OK`. It is shown as `2 Variable not found`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Report(pub u8);

impl Report {
    pub const OK: Self = Self(0);
    pub const STOP: Self = Self(9);

    /// From the system variable ERR_NR, or the byte after `rst 8`: both are one less.
    pub const fn from_err_nr(byte: u8) -> Self {
        Self(byte.wrapping_add(1))
    }

    /// `0` to `9`, then `A` to `Z`; `?` past those.
    pub fn code(self) -> char {
        char::from_digit(self.0.into(), 36).map_or('?', |code| code.to_ascii_uppercase())
    }

    pub fn text(self) -> &'static str {
        TEXTS.get(usize::from(self.0)).copied().unwrap_or("Unknown report")
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.code(), self.text())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_meet_their_texts() {
        let shown = |err_nr| Report::from_err_nr(err_nr).to_string();
        assert_eq!(shown(0xff), "0 OK");
        assert_eq!(shown(0x0b), "C Nonsense in BASIC");
        assert_eq!(shown(0x1a), "R Tape loading error");
        assert_eq!(shown(0x20), "X Program Terminated");
    }
}
