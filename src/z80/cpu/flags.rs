//! The bits of F, and the flags that follow from a result alone.

pub const CARRY: u8 = 0x01;
pub const SUBTRACT: u8 = 0x02;
pub const PARITY: u8 = 0x04;
pub const HALF: u8 = 0x10;
pub const ZERO: u8 = 0x40;
pub const SIGN: u8 = 0x80;
/// The undocumented bits 3 and 5, which usually copy those of the result.
pub const COPIED: u8 = 0x28;

/// Builds the table of `$entry` for each `$value` of a byte.
macro_rules! byte_table {
    (|$value:ident| $entry:expr) => {{
        let mut table = [0; 256];
        let mut index = 0;
        while index < 256 {
            let $value = index as u8;
            table[index] = $entry;
            index += 1;
        }
        table
    }};
}

pub(super) use byte_table;

pub const fn flag_if(flag: u8, condition: bool) -> u8 {
    if condition { flag } else { 0 }
}

pub const fn sign_and_zero(value: u8) -> u8 {
    value & (SIGN | COPIED) | flag_if(ZERO, value == 0)
}

/// Sign, zero and the copied bits of a result.
pub static RESULT: [u8; 256] = byte_table!(|value| sign_and_zero(value));
/// As [`RESULT`], with parity.
pub static LOGIC: [u8; 256] = byte_table!(|value| {
    sign_and_zero(value) | flag_if(PARITY, value.count_ones().is_multiple_of(2))
});
