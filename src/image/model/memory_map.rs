//! A machine's ROM and RAM.

use crate::image::memory::{Bank, Location};
use crate::z80::Address;

/// What memory there is, and how the CPU reaches it.
pub struct MemoryMap {
    /// How many bytes from address 0 are ROM.
    pub rom_size: usize,
    /// Whether a second ROM, the editor's, takes turns with BASIC's. Its routines for changing
    /// over fill the printer buffer.
    pub has_editor_rom: bool,
    /// The lowest address that the system leaves to programs.
    pub program_start: Address,
    pub paging: Option<Paging>,
    pub contention: Contention,
}

/// RAM beyond what the CPU sees at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Paging {
    /// All the RAM, in 16K banks.
    pub banks: u8,
    /// The least that can be paged in by itself.
    pub page_size: usize,
}

/// The memory that the CPU must share with the display.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contention {
    None,
    /// 4000h to 7FFFh.
    LowerRam,
    /// Wherever they are paged in.
    OddBanks,
}

impl MemoryMap {
    pub fn has_paging(&self) -> bool {
        self.paging.is_some()
    }

    /// How many 16K banks of RAM can be paged in; none on a machine without paging.
    pub fn banks(&self) -> u8 {
        self.paging.map_or(0, |paging| paging.banks)
    }

    /// Whether the display ever slows the CPU down.
    pub fn has_contention(&self) -> bool {
        self.contention != Contention::None
    }

    /// Whether it does so at `location`.
    pub fn is_contended(&self, location: Location) -> bool {
        match self.contention {
            Contention::None => false,
            Contention::LowerRam => (Address(0x4000)..Address(0x8000)).contains(&location.address),
            Contention::OddBanks => location.ram_bank().is_some_and(|Bank(number)| number % 2 == 1),
        }
    }
}
