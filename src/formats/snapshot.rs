//! A whole Spectrum at one instant, as snapshot files hold it.

use crate::image::{Bank, Model, Relative, SoundBox};
use crate::z80::Address;

/// The CPU's registers. The `_alt` ones are the second set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CpuState {
    pub af: u16,
    pub bc: u16,
    pub de: u16,
    pub hl: u16,
    pub af_alt: u16,
    pub bc_alt: u16,
    pub de_alt: u16,
    pub hl_alt: u16,
    pub ix: u16,
    pub iy: u16,
    pub sp: u16,
    pub pc: u16,
    pub i: u8,
    pub r: u8,
    pub iff1: bool,
    pub iff2: bool,
    /// 0, 1 or 2.
    pub interrupt_mode: u8,
}

/// The sound chip's registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct AyState {
    pub selected: u8,
    pub registers: [u8; 16],
}

/// A machine's state, as plain data.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Snapshot {
    pub model: Model,
    pub cpu: CpuState,
    /// Banks 0 to 7, one after another. A 48K machine has only 5, 2 and 0, from 4000h up.
    pub ram: Vec<u8>,
    /// The last value written to the 128K's paging port.
    pub port_7ffd: u8,
    pub border: u8,
    pub ay: AyState,
    /// What it was taken on, if a 128K only stands in for that.
    pub relative: Option<Relative>,
    /// Where a 48K has its AY, if it has one.
    pub sound_box: Option<SoundBox>,
    /// Whether a 48K has the older board, whose EAR bit reads back the MIC line.
    pub is_issue_2: bool,
    /// Whether it has no RAM from 8000h up.
    pub is_16k: bool,
    /// T-states since the frame's interrupt, if the file says.
    pub frame_tstates: Option<u32>,
}

impl Snapshot {
    pub const BANKS: u8 = 8;

    /// A machine whose every register and byte is zero.
    pub fn new(model: Model) -> Self {
        Self {
            model,
            cpu: CpuState::default(),
            ram: vec![0; usize::from(Self::BANKS) * Bank::SIZE],
            port_7ffd: 0,
            border: 0,
            ay: AyState::default(),
            relative: None,
            sound_box: None,
            is_issue_2: false,
            is_16k: false,
            frame_tstates: None,
        }
    }

    /// Whether all eight banks and the paging port count, as they do in the 128K kind of file.
    pub fn has_paging(&self) -> bool {
        self.model.description().memory.has_paging()
    }

    pub fn bank(&self, Bank(number): Bank) -> &[u8] {
        &self.ram[usize::from(number) * Bank::SIZE..][..Bank::SIZE]
    }

    pub fn bank_mut(&mut self, Bank(number): Bank) -> &mut [u8] {
        &mut self.ram[usize::from(number) * Bank::SIZE..][..Bank::SIZE]
    }

    /// The banks at 4000h, 8000h and C000h.
    pub fn paged_banks(&self) -> [Bank; 3] {
        let top = if self.has_paging() { self.port_7ffd & 7 } else { 0 };
        [Bank(5), Bank(2), Bank(top)]
    }

    pub fn is_in_editor_rom(&self) -> bool {
        self.port_7ffd_on_128k() & 0x10 == 0
    }

    /// The paging port as a 128K must have it. A machine with no editor's ROM has BASIC's whatever
    /// the port says.
    pub(super) fn port_7ffd_on_128k(&self) -> u8 {
        if self.model.description().memory.has_editor_rom {
            self.port_7ffd
        } else {
            self.port_7ffd | 0x10
        }
    }

    /// The byte that the CPU sees at `address`; `None` in the ROM.
    pub fn peek(&self, address: Address) -> Option<u8> {
        Some(self.ram[self.ram_index(address)?])
    }

    /// Writes as the CPU would: the ROM ignores it.
    pub fn poke(&mut self, address: Address, byte: u8) {
        if let Some(index) = self.ram_index(address) {
            self.ram[index] = byte;
        }
    }

    fn ram_index(&self, address: Address) -> Option<usize> {
        let Bank(number) = self.paged_banks()[(address.index() / Bank::SIZE).checked_sub(1)?];
        Some(usize::from(number) * Bank::SIZE + address.index() % Bank::SIZE)
    }
}
