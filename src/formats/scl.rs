//! The .scl file: the entries of a TR-DOS disk's catalogue, then each file's sectors, then a sum.

use super::catalogue::{Catalogue, DiskFile, FORMAT, SECTOR_COUNT};
use super::error::FormatError;
use super::trd::SECTOR;

pub(super) const SIGNATURE: &[u8] = b"SINCLAIR";
const ENTRY_LEN: usize = SECTOR_COUNT + 1;

/// Reads as far as it can.
pub fn scan(bytes: &[u8]) -> Catalogue {
    let mut files = Vec::new();
    let fault = read_files(bytes, &mut files).err();
    Catalogue { volume: None, files, fault }
}

fn read_files(bytes: &[u8], files: &mut Vec<DiskFile>) -> Result<(), FormatError> {
    let mut cursor = FORMAT.cursor(bytes);
    if cursor.take(SIGNATURE.len(), "the header")? != SIGNATURE {
        return Err(FORMAT.corrupt(0, "a .scl file begins with `SINCLAIR`"));
    }
    let count = cursor.number(1, "the header")?;
    for entry in cursor.take(count * ENTRY_LEN, "the catalogue")?.chunks(ENTRY_LEN) {
        let sectors = cursor.take(usize::from(entry[SECTOR_COUNT]) * SECTOR, "a file")?;
        files.push(DiskFile::new(entry, sectors));
    }
    let end = cursor.offset();
    let sum: usize = bytes[..end].iter().map(|&byte| usize::from(byte)).sum();
    // Some tools leave it out.
    if !cursor.is_at_end() && cursor.number(4, "the checksum")? != sum {
        return Err(FORMAT.corrupt(end, "it has a bad checksum"));
    }
    Ok(())
}
