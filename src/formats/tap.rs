//! The .tap file: each block after its length, and nothing else.

use super::tape::{FORMAT, TapeBlock, TapePart, TapeScan};
use crate::source::{Diagnostic, is_text};

/// A header's length and flag.
const HEADER_START: &[u8] = &[19, 0, TapeBlock::HEADER_FLAG];

/// Reads as far as it can.
pub fn scan(bytes: &[u8]) -> TapeScan {
    TapeScan::of(FORMAT.cursor(bytes), |cursor| {
        let bytes = cursor.counted(2, "a block")?.to_vec();
        // Some tools pad a file with zeros, which read as blocks of nothing.
        Ok((!bytes.is_empty()).then(|| TapePart::standard(TapeBlock { bytes })))
    })
}

/// Whether the file starts with a sound header, or is whole and has a sound first block or any
/// header.
pub(super) fn is_one(bytes: &[u8]) -> bool {
    if is_text(bytes) && !bytes.starts_with(HEADER_START) {
        return false;
    }
    let scan = scan(bytes);
    let first = scan.blocks().next().filter(|block| block.has_good_checksum());
    let has_header = || scan.blocks().any(|block| block.header().is_some());
    first.is_some_and(|block| block.header().is_some())
        || scan.unreadable.is_none() && (first.is_some() || has_header())
}

pub fn write(blocks: &[TapeBlock]) -> Result<Vec<u8>, Diagnostic> {
    let mut file = Vec::new();
    blocks.iter().try_for_each(|block| block.append_counted(&mut file))?;
    Ok(file)
}
