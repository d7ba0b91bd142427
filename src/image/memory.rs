//! Where bytes go.

use std::fmt;

use super::area::Area;
use crate::source::Span;
use crate::z80::Address;

/// A 16K bank of RAM, numbered as on the 128K.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Bank(pub u8);

impl Bank {
    pub const SIZE: usize = 0x4000;
    /// Where a bank that is paged in appears.
    pub const WINDOW: Address = Address(0xC000);
}

/// An address, and the bank that must be paged in there if it is not the usual one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Location {
    pub bank: Option<Bank>,
    pub address: Address,
    /// Whether the byte is in the other 8K of its bank than its address says, as on the Next when
    /// an odd page is in an even slot.
    pub in_other_half: bool,
}

impl Location {
    pub const fn new(bank: Option<Bank>, address: Address) -> Self {
        Self { bank, address, in_other_half: false }
    }

    /// The bank that holds this byte: the one named, else what a Spectrum starts with
    /// (5, 2 and 0, from 4000h up). `None` is the ROM.
    pub fn ram_bank(self) -> Option<Bank> {
        const AT_START: [Option<Bank>; 4] = [None, Some(Bank(5)), Some(Bank(2)), Some(Bank(0))];
        self.bank.or(AT_START[self.address.index() / Bank::SIZE])
    }

    /// A number that two locations share only if they are the same byte. It is the address
    /// itself for the memory that a machine starts with, and above 64K for the other banks.
    pub fn physical(self) -> usize {
        let offset = (self.address.index() % Bank::SIZE)
            ^ (usize::from(self.in_other_half) * Bank::SIZE / 2);
        let page = match self.ram_bank() {
            None => 0,
            Some(Bank(5)) => 1,
            Some(Bank(2)) => 2,
            Some(Bank(0)) => 3,
            Some(Bank(number)) => 4 + usize::from(number),
        };
        page * Bank::SIZE + offset
    }
}

impl From<Address> for Location {
    fn from(address: Address) -> Self {
        Self::new(None, address)
    }
}

impl std::ops::Add<u16> for Location {
    type Output = Self;

    fn add(self, offset: u16) -> Self {
        Self { address: self.address + offset, ..self }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.bank {
            Some(Bank(number)) => write!(f, "{} in bank {number}", self.address),
            None => write!(f, "{}", self.address),
        }
    }
}

/// A run of bytes: one block of an object stream. It never passes FFFFh, nor the end of its
/// bank if it names one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Segment {
    pub start: Location,
    pub bytes: Vec<u8>,
    /// The section or built file that it came from, for maps and messages.
    pub name: Option<String>,
    /// The statement that began it.
    pub origin: Option<Span>,
}

impl Segment {
    /// Bytes in the memory that a machine starts with.
    pub fn new(start: Address, bytes: Vec<u8>) -> Self {
        Self { start: start.into(), bytes, name: None, origin: None }
    }

    /// One past the last address, which may be 10000h.
    pub fn end(&self) -> usize {
        self.start.address.index() + self.bytes.len()
    }

    /// Its bytes, as a range of [`Location::physical`].
    pub(crate) fn extent(&self) -> Area {
        self.start.physical()..self.start.physical() + self.bytes.len()
    }
}
