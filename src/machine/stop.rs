//! Why a run ended.

use std::fmt;

use crate::basic::Report;
use crate::z80::Address;

/// Why [`Machine::run`](super::Machine::run) came back. The machine can always be run again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The routine that was called has returned, or a CP/M program has ended.
    Returned,
    /// A HALT that no interrupt can end.
    Halted,
    /// The time allowed is up.
    Limit,
    /// The instruction at a trap is about to run. Running again runs it.
    Trap(Address),
    /// BASIC has ended, with an error or with `0 OK`.
    Report(BasicReport),
    /// A Spectrum program jumped to address 0, or did NEW.
    Reset,
    /// The program waits for serial or console input, and none is queued.
    NeedsInput,
    /// The user has broken in, or no longer reads what the program prints. Only a
    /// [`Driver`](super::Driver) can tell.
    Interrupted,
    /// The ROM waits for a tape block and there is none left, or has saved a tapeful.
    EndOfTape,
    /// The program has come to a part of the tape that cannot be played.
    DamagedTape,
    /// The program asked the operating system for something that we do not provide.
    Unserved(SystemCall),
    /// The observer asked for it.
    Observer,
}

/// A report that BASIC is about to print. It is shown as there: `2 Variable not found, 10:1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BasicReport {
    pub report: Report,
    /// Zero for a direct command.
    pub line: u16,
    pub statement: u8,
    /// The machine code behind an error: its `rst 8`, or its call to the ROM routine that failed.
    pub raised_at: Option<Address>,
}

impl BasicReport {
    /// False for the two ordinary ends of a program, `0 OK` and `9 STOP statement`.
    pub fn is_error(&self) -> bool {
        self.report != Report::OK && self.report != Report::STOP
    }
}

impl fmt::Display for BasicReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {}:{}", self.report, self.line, self.statement)
    }
}

/// A request to an operating system. Its return address is on top of the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SystemCall {
    /// A CP/M function, by its number in C.
    Bdos(u8),
    /// An entry of the CP/M BIOS, counted from cold start as 0.
    Bios(u8),
    /// A NextZXOS hook, by the byte after `rst 8`.
    EsxDos(u8),
    /// 128 BASIC's own ROM, on a machine that has only the 48K's.
    Editor,
}

impl fmt::Display for SystemCall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bdos(function) => write!(f, "BDOS function {function}"),
            Self::Bios(entry) => write!(f, "BIOS entry {entry}"),
            Self::EsxDos(hook) => write!(f, "esxDOS call {hook:02X}h"),
            Self::Editor => f.write_str("the ROM of 128 BASIC, which only `--machine 128` has,"),
        }
    }
}
