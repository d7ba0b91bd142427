//! The .z80 snapshot. Versions 1, 2 and 3 are read; version 3 is written.

use super::error::{Cursor, Format, FormatError, put_word, word_at};
use super::memory::check_in_ram;
use super::snapshot::{CpuState, Snapshot};
use crate::image::{Bank, Image, Model, Relative, SoundBox};
use crate::source::Diagnostic;

const FORMAT: Format = Format("snapshot");

const HEADER_LEN: usize = 30;
/// Zero from version 2 on.
const OLD_PC: usize = 6;
const I: usize = 10;
const R: usize = 11;
/// Bit 0 is R's top bit, 1-3 the border, and 5 marks version 1 as compressed.
const FLAGS: usize = 12;
const IFF1: usize = 27;
const IFF2: usize = 28;
const MODE: usize = 29;
const ISSUE_2_BIT: u8 = 0x04;

const PC: usize = 32;
const HARDWARE: usize = 34;
const PORT_7FFD: usize = 35;
/// Bit 7 turns a 48K machine into a 16K one.
const HARDWARE_FLAGS: usize = 37;
const AY_BIT: u8 = 0x04;
const FULLER_BIT: u8 = 0x40;
const AY_SELECTED: usize = 38;
const AY_REGISTERS: std::ops::Range<usize> = 39..55;
const VERSION_2_LEN: usize = 55;
const TSTATES_LOW: usize = 55;
const TSTATES_HIGH: usize = 57;
const ROM_FLAGS: std::ops::Range<usize> = 61..63;
const VERSION_3_LEN: usize = 86;
const PORT_1FFD: usize = 86;
const LATER_HEADER_LENS: [usize; 3] = [VERSION_2_LEN, VERSION_3_LEN, PORT_1FFD + 1];

const RUN_MARK: u8 = 0xed;
/// Of a compressed file of version 1.
const END_MARKER: [u8; 4] = [0, RUN_MARK, RUN_MARK, 0];
const UNCOMPRESSED: usize = 0xffff;

/// The header's little-endian pairs, by offset. AF and AF' are the other way round.
fn pairs(cpu: &mut CpuState) -> [(usize, &mut u16); 9] {
    [
        (2, &mut cpu.bc),
        (4, &mut cpu.hl),
        (8, &mut cpu.sp),
        (13, &mut cpu.de),
        (15, &mut cpu.bc_alt),
        (17, &mut cpu.de_alt),
        (19, &mut cpu.hl_alt),
        (23, &mut cpu.iy),
        (25, &mut cpu.ix),
    ]
}

/// The file's number for each bank that `snapshot` has.
fn pages(snapshot: &Snapshot) -> Vec<(u8, Bank)> {
    match snapshot.has_paging() {
        false => vec![(8, Bank(5)), (4, Bank(2)), (5, Bank(0))],
        true => (0..Snapshot::BANKS).map(|number| (number + 3, Bank(number))).collect(),
    }
}

/// The file counts T-states down within each quarter of a frame.
fn quarter_frame(model: Model) -> u32 {
    model.description().timing.frame / 4
}

/// Whether the file has the header of a later version, or reads as version 1 and has two zeros
/// together or the end marker, as no text has.
pub(super) fn is_one(bytes: &[u8]) -> bool {
    if bytes.len() < PC {
        return false;
    }
    if word_at(bytes, OLD_PC) == 0 {
        return LATER_HEADER_LENS.contains(&(PC + usize::from(word_at(bytes, HEADER_LEN))));
    }
    let is_binary = || bytes.ends_with(&END_MARKER) || bytes.chunks(2).any(|unit| unit == [0, 0]);
    bytes.len() <= 4 * Bank::SIZE && is_binary() && read(bytes).is_ok()
}

pub fn read(bytes: &[u8]) -> Result<Snapshot, FormatError> {
    let mut cursor = FORMAT.cursor(bytes);
    let header = cursor.take(HEADER_LEN, "the header")?;
    let flags = if header[FLAGS] == 0xff { 1 } else { header[FLAGS] };
    let mut snapshot = Snapshot::new(Model::Spectrum48);
    let cpu = &mut snapshot.cpu;
    pairs(cpu).into_iter().for_each(|(offset, pair)| *pair = word_at(header, offset));
    (cpu.af, cpu.af_alt) = (word_at(header, 0).swap_bytes(), word_at(header, 21).swap_bytes());
    (cpu.pc, cpu.i, cpu.r) = (word_at(header, OLD_PC), header[I], header[R] & 0x7f | flags << 7);
    (cpu.iff1, cpu.iff2) = (header[IFF1] != 0, header[IFF2] != 0);
    cpu.interrupt_mode = header[MODE] & 3;
    if cpu.interrupt_mode == 3 {
        return Err(FORMAT.corrupt(MODE, "there is no interrupt mode 3"));
    }
    snapshot.border = flags >> 1 & 7;
    snapshot.is_issue_2 = header[MODE] & ISSUE_2_BIT != 0;
    if snapshot.cpu.pc != 0 {
        read_version_1(&mut cursor, flags & 0x20 != 0, &mut snapshot)?;
        return Ok(snapshot);
    }
    let extra = cursor.number(2, "the header")?;
    if !LATER_HEADER_LENS.contains(&(PC + extra)) {
        let detail = format!("no version has a further header of {extra} bytes");
        return Err(FORMAT.corrupt(HEADER_LEN, detail));
    }
    cursor.take(extra, "the further header")?;
    let header = &bytes[..PC + extra];
    read_further_header(header, &mut snapshot)?;
    snapshot.is_16k = !snapshot.has_paging() && header[HARDWARE_FLAGS] & 0x80 != 0;
    read_pages(&mut cursor, &mut snapshot)?;
    Ok(snapshot)
}

fn read_version_1(
    cursor: &mut Cursor<'_>,
    is_compressed: bool,
    snapshot: &mut Snapshot,
) -> Result<(), FormatError> {
    const LEN: usize = 3 * Bank::SIZE;
    let memory = if is_compressed {
        let (memory, used) = expand(cursor.rest(), LEN);
        if memory.len() < LEN {
            let detail = format!("it holds only {} of {LEN} bytes of memory", memory.len());
            return Err(FORMAT.cut(HEADER_LEN + cursor.rest().len(), detail));
        }
        cursor.take(used, "the memory")?;
        memory
    } else {
        cursor.take(LEN, "the memory")?.to_vec()
    };
    if memory.len() > LEN
        || !(END_MARKER.starts_with(cursor.rest()) || cursor.rest().starts_with(&END_MARKER))
    {
        return Err(FORMAT.corrupt(cursor.offset(), "it holds more than 48K of memory"));
    }
    for (bank, bytes) in snapshot.paged_banks().into_iter().zip(memory.chunks(Bank::SIZE)) {
        snapshot.bank_mut(bank).copy_from_slice(bytes);
    }
    Ok(())
}

fn read_further_header(header: &[u8], snapshot: &mut Snapshot) -> Result<(), FormatError> {
    snapshot.model = model(header)?;
    snapshot.cpu.pc = word_at(header, PC);
    if snapshot.has_paging() {
        (snapshot.port_7ffd, snapshot.is_issue_2) = (header[PORT_7FFD], false);
        snapshot.relative = match header[HARDWARE] {
            7 | 8 | 13 => Some(Relative::Plus3),
            9 => Some(Relative::Pentagon),
            _ => None,
        };
    } else if header[HARDWARE_FLAGS] & AY_BIT != 0 {
        let is_fuller = header[HARDWARE_FLAGS] & FULLER_BIT != 0;
        snapshot.sound_box = Some(if is_fuller { SoundBox::Fuller } else { SoundBox::Melodik });
    }
    snapshot.ay.selected = header[AY_SELECTED] & 0x0f;
    snapshot.ay.registers.copy_from_slice(&header[AY_REGISTERS]);
    if header.len() >= VERSION_3_LEN {
        let quarter = quarter_frame(snapshot.model);
        let elapsed = (quarter - 1).saturating_sub(word_at(header, TSTATES_LOW).into());
        snapshot.frame_tstates =
            Some((u32::from(header[TSTATES_HIGH]) + 1) % 4 * quarter + elapsed);
    }
    Ok(())
}

fn model(header: &[u8]) -> Result<Model, FormatError> {
    let is_version_2 = header.len() == VERSION_2_LEN;
    // A +2A or +3 is like a 128K while it has 48 BASIC's ROM and the usual RAM.
    let is_paged_as_128k = header[PORT_7FFD] & 0x10 != 0
        && header.get(PORT_1FFD).is_none_or(|port| port & 0x05 == 0x04);
    let machine = match header[HARDWARE] {
        0 | 1 => return Ok(Model::Spectrum48),
        3 if !is_version_2 => return Ok(Model::Spectrum48),
        3..=6 | 9 | 12 => return Ok(Model::Spectrum128),
        7 | 8 | 13 if is_paged_as_128k => return Ok(Model::Spectrum128),
        7 | 8 | 13 => "+2A or +3 with paging that a 128K lacks",
        2 => "SamRam",
        10 => "Scorpion",
        11 => "Didaktik Kompakt",
        14 | 15 | 128 => "Timex",
        other => return Err(FORMAT.corrupt(HARDWARE, format!("no machine is numbered {other}"))),
    };
    Err(FORMAT.unsupported(HARDWARE, format!("it is of a {machine}, which is not emulated")))
}

fn read_pages(cursor: &mut Cursor<'_>, snapshot: &mut Snapshot) -> Result<(), FormatError> {
    let known = pages(snapshot);
    let mut missing = known[..if snapshot.is_16k { 1 } else { known.len() }].to_vec();
    while !cursor.is_at_end() {
        let offset = cursor.offset();
        let len = cursor.number(2, "a page's length")?;
        let page = cursor.number(1, "a page's number")? as u8;
        let stored = cursor.take(if len == UNCOMPRESSED { Bank::SIZE } else { len }, "a page")?;
        let (memory, used) = match len {
            UNCOMPRESSED => (stored.to_vec(), stored.len()),
            _ => expand(stored, Bank::SIZE),
        };
        if memory.len() != Bank::SIZE || used != stored.len() {
            return Err(FORMAT.corrupt(offset, format!("page {page} does not expand to 16K")));
        }
        // The other pages are copies of ROMs.
        if let Some(&(_, bank)) = known.iter().find(|(number, _)| *number == page) {
            snapshot.bank_mut(bank).copy_from_slice(&memory);
            missing.retain(|(number, _)| *number != page);
        }
    }
    match missing.first() {
        Some((page, _)) => Err(FORMAT.cut(cursor.offset(), format!("page {page} is missing"))),
        None => Ok(()),
    }
}

/// Expands until there are `wanted` bytes or `stored` runs out, and says how much of it was used.
fn expand(stored: &[u8], wanted: usize) -> (Vec<u8>, usize) {
    let mut memory = Vec::with_capacity(wanted);
    let mut rest = stored;
    while memory.len() < wanted {
        rest = match rest {
            [RUN_MARK, RUN_MARK, count, byte, after @ ..] => {
                memory.resize(memory.len() + usize::from(*count), *byte);
                after
            }
            [] | [RUN_MARK, RUN_MARK, ..] => break,
            [byte, after @ ..] => {
                memory.push(*byte);
                after
            }
        };
    }
    (memory, stored.len() - rest.len())
}

fn compress(mut memory: &[u8]) -> Vec<u8> {
    let mut stored = Vec::new();
    while let Some(&byte) = memory.first() {
        let mut len = memory.iter().take(255).take_while(|&&next| next == byte).count();
        if len >= 5 || (byte == RUN_MARK && len >= 2) {
            stored.extend([RUN_MARK, RUN_MARK, len as u8, byte]);
        } else {
            // A run straight after a lone EDh would be misread, so its first byte goes plain.
            len = if byte == RUN_MARK { memory.len().min(2) } else { 1 };
            stored.extend(&memory[..len]);
        }
        memory = &memory[len..];
    }
    stored
}

/// Writes `snapshot`, in which `image` has been loaded.
pub fn write(snapshot: &Snapshot, image: &Image) -> Result<Vec<u8>, Diagnostic> {
    check_in_ram(image, "a snapshot", Snapshot::BANKS)?;
    let mut file = vec![0; VERSION_3_LEN];
    let mut cpu = snapshot.cpu;
    pairs(&mut cpu).into_iter().for_each(|(offset, pair)| put_word(&mut file, offset, *pair));
    put_word(&mut file, 0, cpu.af.swap_bytes());
    put_word(&mut file, 21, cpu.af_alt.swap_bytes());
    (file[I], file[R], file[FLAGS]) = (cpu.i, cpu.r & 0x7f, cpu.r >> 7 | snapshot.border << 1);
    (file[IFF1], file[IFF2], file[MODE]) = (cpu.iff1.into(), cpu.iff2.into(), cpu.interrupt_mode);
    put_word(&mut file, HEADER_LEN, (VERSION_3_LEN - PC) as u16);
    put_word(&mut file, PC, cpu.pc);
    if snapshot.has_paging() {
        (file[HARDWARE], file[PORT_7FFD]) = (4, snapshot.port_7ffd_on_128k());
    }
    file[AY_SELECTED] = snapshot.ay.selected;
    file[AY_REGISTERS].copy_from_slice(&snapshot.ay.registers);
    let (quarter, tstates) = (quarter_frame(snapshot.model), snapshot.frame_tstates.unwrap_or(0));
    put_word(&mut file, TSTATES_LOW, (quarter - 1 - tstates % quarter) as u16);
    file[TSTATES_HIGH] = ((tstates / quarter + 3) % 4) as u8;
    file[ROM_FLAGS].fill(0xff);
    for (page, bank) in pages(snapshot) {
        let compressed = compress(snapshot.bank(bank));
        let (len, stored) = match compressed.len() {
            len if len < Bank::SIZE => (len, &compressed[..]),
            _ => (UNCOMPRESSED, snapshot.bank(bank)),
        };
        file.extend((len as u16).to_le_bytes());
        file.push(page);
        file.extend(stored);
    }
    Ok(file)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_are_coded_as_the_specification_shows() {
        assert_eq!(compress(&[0xed, 0, 0, 0, 0, 0, 0]), [0xed, 0, 0xed, 0xed, 5, 0]);
        assert_eq!(compress(&[0xed, 0xed]), [0xed, 0xed, 2, 0xed]);
        assert_eq!(compress(&[7, 7, 7, 7, 0xed]), [7, 7, 7, 7, 0xed]);
        assert_eq!(compress(&[0xed; 256]), [0xed, 0xed, 255, 0xed, 0xed]);
    }
}
