//! A place in the Z80's 64K.

use std::fmt;
use std::ops::{Add, Sub};

/// A 16-bit address. Arithmetic wraps, as it does in the CPU. Shown as `8000h`.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Address(pub u16);

impl Address {
    /// The address as an index into 64K of memory.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl Add<u16> for Address {
    type Output = Self;

    fn add(self, offset: u16) -> Self {
        Self(self.0.wrapping_add(offset))
    }
}

impl Sub<u16> for Address {
    type Output = Self;

    fn sub(self, offset: u16) -> Self {
        Self(self.0.wrapping_sub(offset))
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:04X}h", self.0)
    }
}

impl fmt::Debug for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
