//! Which memory is paged in: port 7FFDh, and the Next's registers.

use crate::image::{Bank, MemoryMap};
use crate::machine::hardware::memory::{EDITOR_ROM, Page, SCREEN_BANKS};

const SHADOW_SCREEN: u8 = 0x08;
const BASIC_ROM: u8 = 0x10;
const LOCKED: u8 = 0x20;

const MACHINE_ID: usize = 0x00;
const CORE_VERSION: usize = 0x01;
const CPU_SPEED: usize = 0x07;
const CORE_REVISION: usize = 0x0E;
/// The first of the eight registers that choose each slot's page.
const MMU: usize = 0x50;
/// In the two lowest slots, this page means the ROM.
const ROM_PAGE: u8 = 0xFF;
const RAM_PAGES: u8 = 224;

#[derive(Clone)]
pub struct Paging {
    pub port_7ffd: u8,
    /// The Next's high bits of the bank at C000h.
    port_dffd: u8,
    /// The Next register that the data port reaches.
    pub selected: u8,
    /// The Next's registers. Every model keeps its paging in the MMU's eight.
    registers: [u8; 256],
}

impl Paging {
    pub fn new() -> Self {
        let mut registers = [0; 256];
        (registers[MACHINE_ID], registers[CORE_VERSION], registers[CORE_REVISION]) = (10, 0x31, 5);
        registers[MMU..][..8].copy_from_slice(&[ROM_PAGE, ROM_PAGE, 10, 11, 4, 5, 0, 1]);
        Self { port_7ffd: 0, port_dffd: 0, selected: 0, registers }
    }

    pub fn write_7ffd(&mut self, value: u8) {
        if self.port_7ffd & LOCKED == 0 {
            self.port_7ffd = value;
            self.page_bank();
        }
    }

    pub fn write_dffd(&mut self, value: u8) {
        self.port_dffd = value & 15;
        self.page_bank();
    }

    fn page_bank(&mut self) {
        let page = (self.port_dffd << 3 | self.port_7ffd & 7) * 2;
        self.registers[MMU..][..2].fill(ROM_PAGE);
        self.registers[MMU + 6..][..2].copy_from_slice(&[page, page + 1]);
    }

    pub fn register(&self, register: u8) -> u8 {
        self.registers[usize::from(register)]
    }

    pub fn set_register(&mut self, register: u8, value: u8) {
        match usize::from(register) {
            MACHINE_ID | CORE_VERSION | CORE_REVISION => {}
            // It reads back as the speed asked for and the speed in force.
            CPU_SPEED => self.registers[CPU_SPEED] = (value & 3) * 0x11,
            register => self.registers[register] = value,
        }
    }

    pub fn screen(&self) -> Bank {
        SCREEN_BANKS[usize::from(self.port_7ffd & SHADOW_SCREEN != 0)]
    }

    pub fn pages(&self, map: &MemoryMap) -> [Page; 8] {
        let shows_editor = map.has_editor_rom && self.port_7ffd & BASIC_ROM == 0;
        std::array::from_fn(|slot| match self.registers[MMU + slot] {
            RAM_PAGES.. if slot < 2 => Page::Rom(if shows_editor { EDITOR_ROM } else { 0 }),
            page => Page::Ram(page.min(RAM_PAGES)),
        })
    }
}
