//! The registers that a program can see, and MEMPTR.

/// How the CPU answers a maskable interrupt.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum InterruptMode {
    #[default]
    Zero = 0,
    One = 1,
    Two = 2,
}

impl InterruptMode {
    /// The mode that `IM number` sets; anything above 2 counts as 2.
    pub fn from_number(number: u8) -> Self {
        match number {
            0 => Self::Zero,
            1 => Self::One,
            _ => Self::Two,
        }
    }
}

/// The Z80's registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Registers {
    pub a: u8,
    pub f: u8,
    pub bc: u16,
    pub de: u16,
    pub hl: u16,
    pub ix: u16,
    pub iy: u16,
    pub sp: u16,
    pub pc: u16,
    pub af_alt: u16,
    pub bc_alt: u16,
    pub de_alt: u16,
    pub hl_alt: u16,
    pub i: u8,
    pub r: u8,
    /// The internal address latch, also called WZ, which shows in the flags after `BIT n,(HL)`.
    pub memptr: u16,
    pub iff1: bool,
    pub iff2: bool,
    pub im: InterruptMode,
}

impl Registers {
    #[inline]
    pub fn af(&self) -> u16 {
        word(self.a, self.f)
    }

    #[inline]
    pub fn set_af(&mut self, value: u16) {
        (self.a, self.f) = (high(value), value as u8);
    }
}

#[inline(always)]
pub(super) fn word(high: u8, low: u8) -> u16 {
    (high as u16) << 8 | low as u16
}

#[inline(always)]
pub(super) fn high(word: u16) -> u8 {
    (word >> 8) as u8
}

/// `word` with another low byte. Written with masks, this is miscompiled for x86-64 by Rust 1.95
/// when the byte comes straight from memory: the high byte is lost.
#[inline(always)]
pub(super) fn with_low(word: u16, low: u8) -> u16 {
    word ^ (word as u8 ^ low) as u16
}

/// R after some opcode fetches: they count in its low seven bits only.
#[inline(always)]
pub(super) fn refreshed(r: u8, fetches: u32) -> u8 {
    r & 0x80 | r.wrapping_add(fetches as u8) & 0x7F
}
