//! Paged memory as the source sees it while it is assembled: equal slots, each holding a page.

use crate::image::{Bank, Location, Model};
use crate::z80::Address;

/// What is paged in at some address.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Page {
    /// As the source numbers it.
    pub number: u8,
    /// `None` if it is what the machine has there at the start.
    pub bank: Option<Bank>,
}

impl Page {
    #[inline]
    pub fn at_start(address: Address) -> Self {
        Self { number: Location::from(address).ram_bank().map_or(0, |bank| bank.0), bank: None }
    }
}

/// What happens when code runs off the end of a slot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SlotEnd {
    #[default]
    GoOn,
    Error,
    Warning,
    /// It goes on at the start of the same slot, in the next page.
    NextPage,
}

#[derive(Clone, Debug)]
pub struct Device {
    pub model: Model,
    pub page_count: usize,
    /// The page in each slot, now and at the start.
    pub pages: Vec<u8>,
    first_pages: &'static [u8],
    pub ends: Vec<SlotEnd>,
    /// The slot that PAGE changes.
    pub slot: usize,
}

const ZX128: &[u8] = &[7, 5, 2, 0];

/// Each device's name, machine, number of pages and first pages.
const DEVICES: &[(&str, Model, usize, &[u8])] = &[
    ("ZXSPECTRUM48", Model::Spectrum48, 4, &[0, 1, 2, 3]),
    ("ZXSPECTRUM128", Model::Spectrum128, 8, ZX128),
    ("ZXSPECTRUM256", Model::Spectrum128, 16, ZX128),
    ("ZXSPECTRUM512", Model::Spectrum128, 32, ZX128),
    ("ZXSPECTRUM1024", Model::Spectrum128, 64, ZX128),
    ("ZXSPECTRUM2048", Model::Spectrum128, 128, ZX128),
    ("ZXSPECTRUM4096", Model::Spectrum128, 256, ZX128),
    ("ZXSPECTRUMNEXT", Model::Next, 224, &[14, 15, 10, 11, 4, 5, 0, 1]),
    ("NOSLOT64K", Model::Sbc, 32, &[0]),
];

impl Device {
    pub fn names() -> impl Iterator<Item = &'static str> {
        DEVICES.iter().map(|&(name, ..)| name)
    }

    pub fn named(name: &str) -> Option<Self> {
        let &(_, model, page_count, pages) =
            DEVICES.iter().find(|device| device.0.eq_ignore_ascii_case(name))?;
        Some(Self::new(model, page_count, pages))
    }

    /// A machine whose 16K banks are paged in at C000h.
    pub fn banked(model: Model) -> Self {
        Self::new(model, model.banks().into(), ZX128)
    }

    fn new(model: Model, page_count: usize, first_pages: &'static [u8]) -> Self {
        let (ends, slot) = (vec![SlotEnd::GoOn; first_pages.len()], first_pages.len() - 1);
        Self { model, page_count, pages: first_pages.into(), first_pages, ends, slot }
    }

    pub fn slot_size(&self) -> usize {
        0x10000 / self.pages.len()
    }

    pub fn slot_of(&self, address: Address) -> usize {
        address.index() / self.slot_size()
    }

    /// Where `address` is among all the pages laid end to end.
    pub fn index(&self, address: Address) -> usize {
        let size = self.slot_size();
        usize::from(self.pages[self.slot_of(address)]) * size + address.index() % size
    }

    pub fn page(&self, address: Address) -> Page {
        let slot = self.slot_of(address);
        let is_paged = self.model.banks() > 0 && self.pages[slot] != self.first_pages[slot];
        let bank = is_paged.then(|| Bank((self.index(address) / Bank::SIZE) as u8));
        Page { number: self.pages[slot], bank }
    }

    /// Where a machine holds the byte. An 8K page may be in the other half of its bank.
    pub fn location(&self, address: Address) -> Location {
        match self.page(address).bank {
            None => address.into(),
            bank => Location {
                bank,
                address: Address(address.0 & 0xc000 | (self.index(address) % Bank::SIZE) as u16),
            },
        }
    }
}
