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

/// Reads `32768`, `8000h`, `0x8000`, `$8000`, `#8000` or `&8000`.
impl std::str::FromStr for Address {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let prefixed =
            ["0x", "0X", "$", "#", "&"].iter().find_map(|prefix| text.strip_prefix(prefix));
        let value = match prefixed.or_else(|| text.strip_suffix(['h', 'H'])) {
            Some(digits) => u16::from_str_radix(digits, 16),
            None => text.parse(),
        };
        value.map(Self).map_err(|_| {
            format!("`{text}` is not an address from 0 to 65535, such as 32768 or 8000h")
        })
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
