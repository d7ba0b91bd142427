//! The numbers of BASIC's streams.

/// The upper screen.
pub const SCREEN_STREAM: u8 = 2;
pub const PRINTER_STREAM: u8 = 3;
pub const LAST_STREAM: u8 = 15;
