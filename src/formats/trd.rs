//! A TR-DOS disk: sectors of 256 bytes, 16 to a track. The first eight are the catalogue, the ninth
//! describes the disk, and each file lies in one piece.

use std::ops::Range;

use super::catalogue::{
    AUTOSTART, Catalogue, DiskFile, FORMAT, LENGTH, PARAMETER, SECTOR_COUNT, TYPE,
};
use super::error::{put_word, word_at};
use crate::source::Diagnostic;
use crate::z80::Address;

pub const SECTOR: usize = 256;
/// The catalogue counts a file's sectors in one byte.
pub const LONGEST_FILE: usize = 255 * SECTOR;
const SECTORS_PER_TRACK: usize = 16;
/// Of a disk with two sides of 80 tracks.
const SECTORS: usize = 160 * SECTORS_PER_TRACK;

const ENTRIES: usize = 128;
const ENTRY_LEN: usize = 16;
/// The field of an entry that only a whole disk has.
const START: usize = 14;
/// As the first byte of a name.
const UNUSED: u8 = 0;
const DELETED: u8 = 1;

/// The fields of the ninth sector, by their place on the disk.
const FIRST_FREE: usize = 0x8e1;
const GEOMETRY: usize = 0x8e3;
const FILE_COUNT: usize = 0x8e4;
const FREE_COUNT: usize = 0x8e5;
const SIGNATURE: usize = 0x8e7;
const PASSWORD: Range<usize> = 0x8ea..0x8f3;
const DELETED_COUNT: usize = 0x8f4;
const LABEL: usize = 0x8f5;
const TWO_SIDES_OF_80: u8 = 0x16;
const TR_DOS: u8 = 0x10;

/// Of a disk's label, and of a file's name without its type.
pub const NAME_LEN: usize = 8;

/// Eight characters and a type of one letter, or of three.
#[derive(Clone, Debug)]
pub struct Name(Vec<u8>);

impl Name {
    /// From `name.type`. What does not fit is dropped.
    pub fn new(text: &[u8]) -> Self {
        let dot = text.iter().rposition(|&byte| byte == b'.');
        let (stem, kind) = dot.map_or((text, &[][..]), |dot| (&text[..dot], &text[dot + 1..]));
        Self([padded(stem, NAME_LEN), padded(kind, if kind.len() > 1 { 3 } else { 1 })].concat())
    }

    pub fn is_basic(&self) -> bool {
        self.0[TYPE] == b'B'
    }

    /// Whether TR-DOS itself knows its type.
    pub fn has_usual_type(&self) -> bool {
        matches!(self.0[TYPE..], [b'B' | b'C' | b'D' | b'#'])
    }

    /// With a type of one letter.
    pub(super) fn short(&self) -> &[u8] {
        &self.0[..PARAMETER]
    }

    fn quoted(&self) -> String {
        let [stem, kind] = [&self.0[..TYPE], &self.0[TYPE..]].map(<[u8]>::trim_ascii_end);
        format!("`{}.{}`", String::from_utf8_lossy(stem), String::from_utf8_lossy(kind))
    }
}

fn padded(text: &[u8], len: usize) -> Vec<u8> {
    text.iter().copied().chain(std::iter::repeat(b' ')).take(len).collect()
}

/// What becomes of a file of the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Namesake {
    Stays,
    IsReplaced,
    /// It gains the new sectors, and keeps its length.
    IsExtended,
}

/// A file to be put on a disk.
#[derive(Clone, Debug)]
pub struct File {
    pub name: Name,
    pub namesake: Namesake,
    pub start: Address,
    pub data: Vec<u8>,
    /// For BASIC, the line at which it starts itself.
    pub first_line: Option<u16>,
    /// For BASIC, its length without its variables.
    pub program_len: Option<u16>,
}

impl File {
    /// BASIC needs the place of a long type for its length.
    fn stored_name(&self) -> &[u8] {
        let is_new_basic = self.name.is_basic() && self.namesake != Namesake::IsExtended;
        if is_new_basic { self.name.short() } else { &self.name.0 }
    }

    fn stored_data(&self) -> Vec<u8> {
        let autostart = self.first_line.map(|line| [AUTOSTART, line.to_le_bytes()]);
        [&self.data[..], autostart.as_ref().map_or(&[][..], |mark| mark.as_flattened())].concat()
    }
}

/// A formatted disk with no files.
pub fn empty(label: &[u8]) -> Vec<u8> {
    let mut bytes = vec![0; SECTORS * SECTOR];
    put_sector(&mut bytes, FIRST_FREE, SECTORS_PER_TRACK);
    put_word(&mut bytes, FREE_COUNT, (SECTORS - SECTORS_PER_TRACK) as u16);
    (bytes[GEOMETRY], bytes[SIGNATURE]) = (TWO_SIDES_OF_80, TR_DOS);
    bytes[PASSWORD].fill(b' ');
    bytes[LABEL..][..NAME_LEN].copy_from_slice(&padded(label, NAME_LEN));
    bytes
}

/// Whether the ninth sector describes a disk, of any of the four shapes.
pub(super) fn is_one(bytes: &[u8]) -> bool {
    check(bytes).is_ok()
        && bytes.len().is_multiple_of(SECTOR)
        && (TWO_SIDES_OF_80..TWO_SIDES_OF_80 + 4).contains(&bytes[GEOMETRY])
        && bytes[ENTRIES * ENTRY_LEN] == UNUSED
}

/// Reads as far as it can. Deleted files are left out.
pub fn scan(disk: &[u8]) -> Catalogue {
    let mut catalogue = Catalogue::default();
    if check(disk).is_err() {
        let offset = SIGNATURE.min(disk.len());
        catalogue.fault = Some(FORMAT.corrupt(offset, "it lacks the mark of a TR-DOS disk"));
        return catalogue;
    }
    let label = disk[LABEL..][..NAME_LEN].split(|&byte| byte == 0).next().unwrap_or_default();
    catalogue.volume = Some((label.trim_ascii_end().into(), word_at(disk, FREE_COUNT)));
    for entry in entries(disk).into_iter().filter(|&entry| disk[entry] != DELETED) {
        let (start, end) = (sector_at(disk, entry + START) * SECTOR, end_of(disk, entry) * SECTOR);
        let sectors = disk.get(start..end.min(disk.len())).unwrap_or_default();
        let file = DiskFile::new(&disk[entry..], sectors);
        if end > disk.len() && file.data().len() < file.size().into() {
            let detail = format!("file {} passes its end", catalogue.files.len() + 1);
            catalogue.fault.get_or_insert(FORMAT.cut(disk.len(), detail));
        }
        catalogue.files.push(file);
    }
    catalogue
}

/// The data of the first file called `name`.
pub fn find<'d>(disk: &'d [u8], name: &Name) -> Result<&'d [u8], Diagnostic> {
    check(disk)?;
    let entry = *entries_named(disk, &name.0).first().ok_or_else(|| no_such_file(name))?;
    let start = sector_at(disk, entry + START) * SECTOR;
    disk.get(start..start + usize::from(word_at(disk, entry + LENGTH))).ok_or_else(damaged)
}

/// Gives a warning if the disk is left with two files of one name. After an error, `disk` must not
/// be used.
pub fn add(disk: &mut Vec<u8>, file: &File) -> Result<Option<Diagnostic>, Diagnostic> {
    check(disk)?;
    let namesakes = entries_named(disk, file.stored_name());
    if file.namesake != Namesake::Stays {
        namesakes.iter().rev().skip(1).for_each(|&entry| mark_deleted(disk, entry));
    }
    let mut warning = None;
    match (file.namesake, namesakes.last()) {
        (Namesake::IsExtended, Some(&entry)) => return extend(disk, entry, file).map(|()| None),
        (Namesake::IsExtended, None) => return Err(no_such_file(&file.name)),
        (Namesake::IsReplaced, Some(&entry)) => delete(disk, entry)?,
        (Namesake::Stays, Some(_)) => {
            let message = format!("the disk now has {} more than once", file.name.quoted());
            warning = Some(Diagnostic::warning(message));
        }
        (_, None) => {}
    }
    create(disk, file).map(|()| warning)
}

fn create(disk: &mut Vec<u8>, file: &File) -> Result<(), Diagnostic> {
    let entry = usize::from(disk[FILE_COUNT]) * ENTRY_LEN;
    if entry >= ENTRIES * ENTRY_LEN {
        return Err(Diagnostic::error(format!("a disk holds at most {ENTRIES} files")));
    }
    if disk[entry] != UNUSED {
        return Err(damaged());
    }
    let (data, len) = (file.stored_data(), file.data.len() as u16);
    let (start, count) = allocate(disk, data.len(), 0)?;
    put_word(disk, entry + PARAMETER, if file.name.is_basic() { len } else { file.start.0 });
    put_bytes(disk, entry, file.stored_name());
    put_word(disk, entry + LENGTH, file.program_len.unwrap_or(len));
    disk[entry + SECTOR_COUNT] = count;
    put_sector(disk, entry + START, start);
    disk[FILE_COUNT] += 1;
    put_bytes(disk, start * SECTOR, &data);
    Ok(())
}

/// The files that follow it move up.
fn extend(disk: &mut Vec<u8>, entry: usize, file: &File) -> Result<(), Diagnostic> {
    let (end, had) = (end_of(disk, entry), disk[entry + SECTOR_COUNT]);
    let (was_free, count) = allocate(disk, file.data.len(), had)?;
    disk[entry + SECTOR_COUNT] += count;
    if end < was_free {
        let moved = disk.get(end * SECTOR..was_free * SECTOR).ok_or_else(damaged)?.to_vec();
        put_bytes(disk, (end + usize::from(count)) * SECTOR, &moved);
        for other in entries(disk).into_iter().filter(|&other| other != entry) {
            let start = sector_at(disk, other + START);
            if (other > entry) != (start >= end) {
                return Err(damaged());
            } else if other > entry {
                put_sector(disk, other + START, start + usize::from(count));
            }
        }
    }
    put_bytes(disk, end * SECTOR, &file.data);
    Ok(())
}

/// Takes the sectors for `len` more bytes of a file that `had` some. Gives the first, and how many.
fn allocate(disk: &mut [u8], len: usize, had: u8) -> Result<(usize, u8), Diagnostic> {
    let count = u8::try_from(len.div_ceil(SECTOR)).ok().filter(|&count| count <= u8::MAX - had);
    let count = count.ok_or_else(|| Diagnostic::error("a file holds at most 255 sectors"))?;
    let (first, free) = (sector_at(disk, FIRST_FREE), word_at(disk, FREE_COUNT));
    let left = free.checked_sub(count.into()).ok_or_else(|| {
        Diagnostic::error(format!("the file needs {count} sectors, and the disk has {free} free"))
    })?;
    if first < SECTORS_PER_TRACK || first + usize::from(count) >= 256 * SECTORS_PER_TRACK {
        return Err(damaged());
    }
    put_sector(disk, FIRST_FREE, first + usize::from(count));
    put_word(disk, FREE_COUNT, left);
    Ok((first, count))
}

/// Only the last file gives its room back.
fn delete(disk: &mut [u8], entry: usize) -> Result<(), Diagnostic> {
    if entry / ENTRY_LEN + 1 != usize::from(disk[FILE_COUNT]) {
        mark_deleted(disk, entry);
        return Ok(());
    }
    if end_of(disk, entry) != sector_at(disk, FIRST_FREE) {
        return Err(damaged());
    }
    let free = word_at(disk, FREE_COUNT).checked_add(disk[entry + SECTOR_COUNT].into());
    put_word(disk, FREE_COUNT, free.ok_or_else(damaged)?);
    disk.copy_within(entry + START..entry + ENTRY_LEN, FIRST_FREE);
    disk[entry] = UNUSED;
    disk[FILE_COUNT] -= 1;
    Ok(())
}

fn mark_deleted(disk: &mut [u8], entry: usize) {
    disk[entry] = DELETED;
    disk[DELETED_COUNT] = disk[DELETED_COUNT].wrapping_add(1);
}

/// The place of each entry that has been used.
fn entries(disk: &[u8]) -> Vec<usize> {
    (0..ENTRIES).map(|index| index * ENTRY_LEN).take_while(|&entry| disk[entry] != UNUSED).collect()
}

fn entries_named(disk: &[u8], name: &[u8]) -> Vec<usize> {
    entries(disk).into_iter().filter(|&entry| disk[entry..].starts_with(name)).collect()
}

/// The sector after a file's last.
fn end_of(disk: &[u8], entry: usize) -> usize {
    sector_at(disk, entry + START) + usize::from(disk[entry + SECTOR_COUNT])
}

/// A sector is stored as its number within a track, and then the track's.
fn sector_at(disk: &[u8], field: usize) -> usize {
    usize::from(disk[field]) + usize::from(disk[field + 1]) * SECTORS_PER_TRACK
}

fn put_sector(disk: &mut [u8], field: usize, sector: usize) {
    disk[field] = (sector % SECTORS_PER_TRACK) as u8;
    disk[field + 1] = (sector / SECTORS_PER_TRACK) as u8;
}

/// An image may have been cut off after its last file.
fn put_bytes(disk: &mut Vec<u8>, offset: usize, bytes: &[u8]) {
    disk.resize(disk.len().max(offset + bytes.len()), 0);
    disk[offset..][..bytes.len()].copy_from_slice(bytes);
}

fn check(disk: &[u8]) -> Result<(), Diagnostic> {
    if disk.len() >= 9 * SECTOR && disk[SIGNATURE] == TR_DOS {
        Ok(())
    } else {
        Err(Diagnostic::error("the file is not a TR-DOS disk"))
    }
}

fn damaged() -> Diagnostic {
    Diagnostic::error("the disk's catalogue does not agree with its contents")
}

fn no_such_file(name: &Name) -> Diagnostic {
    Diagnostic::error(format!("the disk has no file {}", name.quoted()))
}
