//! The .tap file: each block after its length, and nothing else.

use super::error::FormatError;
use super::tape::{FORMAT, TapeBlock, TapePart, TapeScan};
use crate::source::Diagnostic;

/// Reads as far as it can.
pub fn scan(bytes: &[u8]) -> TapeScan {
    TapeScan::of(FORMAT.cursor(bytes), |cursor| {
        let bytes = cursor.counted(2, "a block")?.to_vec();
        // Some tools pad a file with zeros, which read as blocks of nothing.
        Ok((!bytes.is_empty()).then_some(TapePart::Block(TapeBlock { bytes })))
    })
}

pub fn read(bytes: &[u8]) -> Result<Vec<TapeBlock>, FormatError> {
    scan(bytes).into_blocks()
}

pub fn write(blocks: &[TapeBlock]) -> Result<Vec<u8>, Diagnostic> {
    let mut file = Vec::new();
    blocks.iter().try_for_each(|block| block.append_counted(&mut file))?;
    Ok(file)
}
