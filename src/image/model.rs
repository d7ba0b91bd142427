//! The machines that a program can be built for.

use super::memory::{Bank, Location};
use crate::z80::Address;

/// A target machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Model {
    /// ZX Spectrum 48K
    #[default]
    #[value(name = "48")]
    Spectrum48,
    /// ZX Spectrum 128K
    #[value(name = "128")]
    Spectrum128,
    /// ZX Spectrum Next: its opcodes, registers and paging
    Next,
    /// A serial board such as the RC2014
    Sbc,
    /// CP/M, with console calls only
    Cpm,
}

impl Model {
    pub fn is_spectrum(self) -> bool {
        matches!(self, Self::Spectrum48 | Self::Spectrum128 | Self::Next)
    }

    /// How many 16K banks of RAM can be paged in; none on a machine without paging.
    pub fn banks(self) -> u8 {
        match self {
            Self::Spectrum128 => 8,
            Self::Next => 112,
            Self::Spectrum48 | Self::Sbc | Self::Cpm => 0,
        }
    }

    /// Whether the display slows the CPU down at `location`.
    pub fn is_contended(self, location: Location) -> bool {
        match self {
            Self::Spectrum48 => (Address(0x4000)..Address(0x8000)).contains(&location.address),
            Self::Spectrum128 => location.ram_bank().is_some_and(|Bank(number)| number % 2 == 1),
            Self::Next | Self::Sbc | Self::Cpm => false,
        }
    }
}
