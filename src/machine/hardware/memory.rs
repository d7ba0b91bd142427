//! ROM and RAM, and which of it the CPU sees.
//!
//! The bytes lie in the order of [`Location::physical`], so that a machine without paging has
//! nothing but its 64K, in address order.

use std::ops::Range;
use std::sync::Arc;

use crate::image::{Bank, Location, MemoryMap};
use crate::z80::Address;

/// Paging is by eighths of the address space.
const SLOT: usize = 0x2000;
/// Where the 128K's editor ROM lies: `Location::physical` leaves this place unused.
pub const EDITOR_ROM: usize = 4 * Bank::SIZE;

/// The usual screen is at the start of the first, and the 128K's other at that of the second.
pub const SCREEN_BANKS: [Bank; 2] = [Bank(5), Bank(7)];

/// For each address, why an access there needs care. Most need none.
pub type Attributes = [u8; 0x1_0000];

/// Bits of [`Attributes`].
pub const CONTENDED: u8 = 1;
pub const READ_ONLY: u8 = 2;
pub const CALLERS_TRAP: u8 = 4;
pub const SYSTEMS_TRAP: u8 = 8;
/// It holds a screen, and the beam is drawing.
pub const WATCHED: u8 = 16;
pub const TRAPPED: u8 = CALLERS_TRAP | SYSTEMS_TRAP;

/// What a slot shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Page {
    /// The ROM that starts at this place in the bytes.
    Rom(usize),
    /// Half of a bank, numbered as on the Next: twice the bank, plus one for its upper half.
    Ram(u8),
}

/// How the CPU's addresses reach the bytes: what to add, wrapping, to one in each slot.
#[derive(Clone, Default)]
pub struct Map([usize; 8]);

impl Map {
    #[inline(always)]
    pub fn place(&self, address: u16) -> usize {
        self.0[address as usize >> 13].wrapping_add(address as usize)
    }
}

#[derive(Clone)]
pub struct Memory {
    /// It grows as banks are first used, which keeps clones small.
    pub bytes: Vec<u8>,
    pub map: Map,
    /// Clones share them until one pages or sets a trap.
    pub attributes: Arc<Attributes>,
    pages: [Page; 8],
    watches_screens: bool,
    /// The slots from this one up have no memory.
    fitted_slots: usize,
}

/// The place of the first byte of `bank`.
pub fn bank_start(bank: Bank) -> usize {
    Location::new(Some(bank), Bank::WINDOW).physical()
}

impl Memory {
    /// 64K of zeros, in which nothing is contended or read-only yet.
    pub fn new() -> Self {
        let (map, attributes) = (Map::default(), Arc::new([0; 0x1_0000]));
        let (bytes, pages) = (vec![0; 0x1_0000], [Page::Rom(0); 8]);
        Self { bytes, map, attributes, pages, watches_screens: false, fitted_slots: pages.len() }
    }

    /// Leaves nothing from 8000h up, as in a 16K: it reads as FFh, and [`Self::set_pages`] will
    /// have it ignore writes.
    pub fn remove_upper_ram(&mut self) {
        const END: usize = 2 * Bank::SIZE;
        self.fitted_slots = END / SLOT;
        self.bytes[END..0x1_0000].fill(0xFF);
    }

    /// Whether [`Self::set_pages`] is to mark the pages that hold a screen.
    pub fn watch_screens(&mut self, is_on: bool) {
        self.watches_screens = is_on;
    }

    pub fn has(&self, address: u16, attribute: u8) -> bool {
        self.attributes[usize::from(address)] & attribute != 0
    }

    /// Gives the attributes in `mask` the values in `bits`, at each of `addresses`.
    pub fn mark(&mut self, addresses: Range<usize>, mask: u8, bits: u8) {
        for attributes in &mut Arc::make_mut(&mut self.attributes)[addresses] {
            *attributes = *attributes & !mask | bits;
        }
    }

    pub fn set_pages(&mut self, map: &MemoryMap, pages: [Page; 8]) {
        self.pages = pages;
        for (slot, page) in pages.into_iter().enumerate() {
            let (start, attributes) = match page {
                Page::Rom(start) => (start + slot * SLOT, READ_ONLY),
                Page::Ram(_) if slot >= self.fitted_slots => (slot * SLOT, READ_ONLY),
                Page::Ram(number) => {
                    let location = self.location(Address((slot * SLOT) as u16));
                    let start = bank_start(Bank(number / 2)) + usize::from(number % 2) * SLOT;
                    let is_watched =
                        self.watches_screens && SCREEN_BANKS.map(bank_start).contains(&start);
                    let contended = if map.is_contended(location) { CONTENDED } else { 0 };
                    (start, contended | if is_watched { WATCHED } else { 0 })
                }
            };
            self.reach(start + SLOT);
            self.map.0[slot] = start.wrapping_sub(slot * SLOT);
            if self.attributes[slot * SLOT] & !TRAPPED != attributes {
                self.mark(slot * SLOT..(slot + 1) * SLOT, !TRAPPED, attributes);
            }
        }
    }

    fn reach(&mut self, end: usize) {
        if self.bytes.len() < end {
            self.bytes.resize(end.next_multiple_of(Bank::SIZE), 0);
        }
    }

    /// Stores `bytes` from a place on, be it ROM or RAM, paged in or not.
    pub fn store(&mut self, start: usize, bytes: &[u8]) {
        self.reach(start + bytes.len());
        self.bytes[start..][..bytes.len()].copy_from_slice(bytes);
    }

    /// The bytes of `bank`, unless it has never been used and so holds only zeros.
    pub fn bank(&self, bank: Bank) -> Option<&[u8]> {
        self.bytes.get(bank_start(bank)..)?.get(..Bank::SIZE)
    }

    pub fn peek(&self, address: u16) -> u8 {
        self.bytes[self.map.place(address)]
    }

    pub fn poke(&mut self, address: u16, value: u8) {
        if !self.is_rom(address) {
            let place = self.map.place(address);
            self.bytes[place] = value;
        }
    }

    pub fn is_rom(&self, address: u16) -> bool {
        self.has(address, READ_ONLY)
    }

    pub fn location(&self, address: Address) -> Location {
        let Page::Ram(number) = self.pages[address.index() / SLOT] else { return address.into() };
        // The Next can show either half of a bank in any slot.
        let in_other_half = usize::from(number % 2) != address.index() / SLOT % 2;
        let usual = Location::from(address).ram_bank();
        let bank = Some(Bank(number / 2)).filter(|&bank| Some(bank) != usual);
        Location { bank, address, in_other_half }
    }
}
