//! The bytes made so far, and where they belong. They are kept in one buffer in the order that
//! they were made, so that an offset into it can be patched later whatever ORG has done since.

mod device;
mod memory;
mod segments;

pub use device::{Device, Page, SlotEnd};
pub use memory::DeviceMemory;

use crate::image::{Bank, Location};
use crate::source::Span;
use crate::z80::Address;

/// One past the last address.
pub const MEMORY_END: u32 = 0x10000;

/// A section, or all that is under ORG.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct AreaId(pub u32);

impl AreaId {
    /// What comes before any ORG or SECTION.
    pub const UNNAMED: Self = Self(0);
    pub const FIXED: Self = Self(1);
}

#[derive(Clone, Debug, Default)]
pub struct Area {
    pub name: String,
    pub span: Span,
    pub start: Location,
    /// Where it goes on from when it is entered again.
    pub counter: u32,
    /// What the counter has lost by going past the end of memory.
    pub wrapped: u32,
    pub alignment: u32,
    pub bank: Option<Bank>,
    pub uncontended: bool,
    pub library: bool,
}

/// Where OBJ sends code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Destination {
    Nowhere,
    Memory,
    Stream(u8),
}

/// Bytes at consecutive addresses in one page. It lasts to the next run's `offset`.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub address: Address,
    /// Where a machine holds them.
    pub location: Location,
    /// Their place in the memory of a DEVICE.
    pub in_device: Option<usize>,
    pub offset: usize,
    pub origin: Span,
    pub area: AreaId,
    pub destination: Destination,
    /// Whether it is padding that a file needs but that leaves a DEVICE's memory alone.
    pub is_padding: bool,
}

pub struct Output {
    pub bytes: Vec<u8>,
    pub runs: Vec<Run>,
    pub areas: Vec<Area>,
    pub area: AreaId,
    /// Where the next byte goes.
    pub counter: u32,
    /// Under PHASE, what `$` exceeds the counter by, modulo 2³².
    pub phase: Option<u32>,
    pub destination: Destination,
    pub device: Option<Device>,
    /// The address up to which bytes join the open run unchecked; 0 if none is open.
    limit: u32,
}

impl Output {
    pub fn new(unnamed: Area) -> Self {
        Self {
            bytes: Vec::new(),
            runs: Vec::new(),
            counter: unnamed.start.address.0.into(),
            areas: vec![unnamed, Area::default()],
            area: AreaId::UNNAMED,
            phase: None,
            destination: Destination::Memory,
            device: None,
            limit: 0,
        }
    }

    /// `$`.
    #[inline]
    pub fn address(&self) -> u32 {
        self.counter.wrapping_add(self.phase.unwrap_or(0))
    }

    pub fn current_area(&mut self) -> &mut Area {
        &mut self.areas[self.area.0 as usize]
    }

    pub fn enter(&mut self, area: AreaId) {
        self.current_area().counter = self.counter;
        self.area = area;
        self.counter = self.current_area().counter;
        self.end_run();
    }

    /// The page that is at `address` now.
    #[inline]
    pub fn page(&self, address: u32) -> Page {
        match (self.areas[self.area.0 as usize].start.bank, &self.device) {
            (Some(bank), _) => Page { number: bank.0, bank: Some(bank) },
            (None, Some(device)) if self.area <= AreaId::FIXED => {
                device.page(Address(address as u16))
            }
            _ => Page::at_start(Address(address as u16)),
        }
    }

    /// Where `$` is when the program runs.
    pub fn location(&self) -> Location {
        Location { bank: self.page(self.address()).bank, address: Address(self.address() as u16) }
    }

    /// Makes the next byte begin a run.
    pub fn end_run(&mut self) {
        self.limit = 0;
    }

    /// Makes the next byte be checked, though it may join the open run.
    pub fn check_again(&mut self) {
        self.limit = self.limit.min(self.counter);
    }

    pub fn has_open_run(&self) -> bool {
        self.limit != 0
    }

    /// How many more bytes the open run takes unchecked.
    #[inline]
    pub fn room(&self) -> usize {
        self.limit.saturating_sub(self.counter) as usize
    }

    /// Begins a run at the counter.
    pub fn begin_run(&mut self, origin: Span, is_padding: bool) {
        let address = Address(self.counter as u16);
        let device = self.device.as_ref().filter(|_| self.area <= AreaId::FIXED);
        let unpaged = Location { bank: self.page(self.counter).bank, address };
        self.runs.push(Run {
            address,
            location: device.map_or(unpaged, |device| device.location(address)),
            in_device: device.map(|device| device.index(address)),
            offset: self.bytes.len(),
            origin,
            area: self.area,
            destination: self.destination,
            is_padding,
        });
    }

    /// Lets the open run grow unchecked up to `limit`.
    pub fn allow_up_to(&mut self, limit: u32) {
        self.limit = limit;
    }

    /// The caller has made room.
    #[inline]
    pub fn append(&mut self, bytes: &[u8]) {
        match *bytes {
            [only] => self.bytes.push(only),
            _ => self.bytes.extend_from_slice(bytes),
        }
        self.counter += bytes.len() as u32;
    }

    pub fn runs_with_bytes(&self) -> impl DoubleEndedIterator<Item = (&Run, &[u8])> {
        self.runs.iter().enumerate().map(|(index, run)| {
            let end = self.runs.get(index + 1).map_or(self.bytes.len(), |next| next.offset);
            (run, &self.bytes[run.offset..end])
        })
    }

    /// The offset of the byte last assembled at `address`, as memory is paged now.
    pub fn offset_of(&self, address: Address) -> Option<usize> {
        let wanted = self.device.as_ref().map_or(address.index(), |device| device.index(address));
        let mut written = self.runs_with_bytes().rev().filter(|(run, _)| !run.is_padding);
        written.find_map(|(run, bytes)| {
            let into = wanted.checked_sub(run.in_device.unwrap_or(run.address.index()))?;
            (into < bytes.len()).then_some(run.offset + into)
        })
    }
}
