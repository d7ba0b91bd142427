//! A copy of the screen's memory: 6144 bytes of pixels, then 768 of colours.

use super::error::{Format, FormatError};

const FORMAT: Format = Format("screen file");
pub const SIZE: usize = 6912;

/// A picture, whose bytes are also its file.
pub type Screen = [u8; SIZE];

/// Takes a plain file, or one that a +3 saved with its disk header.
pub fn read(bytes: &[u8]) -> Result<&Screen, FormatError> {
    const PLUS3_HEADER: usize = 128;
    let has_header = bytes.len() == PLUS3_HEADER + SIZE && bytes.starts_with(b"PLUS3DOS\x1a");
    bytes[if has_header { PLUS3_HEADER } else { 0 }..].try_into().map_err(|_| {
        let detail = format!("a screen is {SIZE} bytes, not {}", bytes.len());
        if bytes.len() < SIZE {
            FORMAT.cut(bytes.len(), detail)
        } else {
            FORMAT.unsupported(SIZE, detail)
        }
    })
}
