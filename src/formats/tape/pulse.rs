//! A stretch of a tape at one level.

/// A tape's T-states are the 48K's, whichever machine listens.
pub const HERTZ: u64 = 3_500_000;
pub const MILLISECOND: u64 = HERTZ / 1000;

/// The level of a pulse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    /// That which the pulse before left.
    Usual,
    /// That which the pulse before had.
    Same,
    /// The other.
    Opposite,
    Low,
    High,
}

impl Start {
    pub fn at(is_high: bool) -> Self {
        if is_high { Self::High } else { Self::Low }
    }
}

#[derive(Clone, Copy)]
pub struct Pulse {
    pub length: u64,
    pub start: Start,
    pub ends_with_edge: bool,
}

impl Pulse {
    pub fn plain(length: u64) -> Self {
        Self { length, start: Start::Usual, ends_with_edge: true }
    }

    pub fn held(length: u64, start: Start) -> Self {
        Self { length, start, ends_with_edge: false }
    }
}

/// A tape has the top bit of each byte first.
pub fn bit(bytes: &[u8], index: u64) -> bool {
    bytes[(index / 8) as usize] & 0x80 >> (index % 8) != 0
}
