//! The .sna snapshot. The 48K kind keeps PC on the stack; the 128K kind has a field for it.

use super::error::{Format, FormatError, put_word, word_at};
use super::memory::{check_in_ram, describe, segment_in};
use super::snapshot::{CpuState, Snapshot};
use crate::image::{Bank, Image, Model};
use crate::source::Diagnostic;
use crate::z80::Address;

const FORMAT: Format = Format("snapshot");
const HEADER_LEN: usize = 27;
const LEN_48K: usize = HEADER_LEN + 3 * Bank::SIZE;
const I: usize = 0;
const INTERRUPTS: usize = 19;
const IFF2_BIT: u8 = 4;
const R: usize = 20;
const SP: usize = 23;
const MODE: usize = 25;
const BORDER: usize = 26;

/// The header's register pairs, by offset.
fn pairs(cpu: &mut CpuState) -> [(usize, &mut u16); 11] {
    [
        (1, &mut cpu.hl_alt),
        (3, &mut cpu.de_alt),
        (5, &mut cpu.bc_alt),
        (7, &mut cpu.af_alt),
        (9, &mut cpu.hl),
        (11, &mut cpu.de),
        (13, &mut cpu.bc),
        (15, &mut cpu.iy),
        (17, &mut cpu.ix),
        (21, &mut cpu.af),
        (SP, &mut cpu.sp),
    ]
}

fn unpaged_banks(snapshot: &Snapshot) -> Vec<Bank> {
    (0..Snapshot::BANKS).map(Bank).filter(|bank| !snapshot.paged_banks().contains(bank)).collect()
}

/// Whether the file has the size of one, and an interrupt mode where text would have a letter.
pub(super) fn is_one(bytes: &[u8]) -> bool {
    let sizes = [LEN_48K, LEN_48K + 4 + 5 * Bank::SIZE, LEN_48K + 4 + 6 * Bank::SIZE];
    sizes.contains(&bytes.len()) && bytes[MODE] <= 2
}

pub fn read(bytes: &[u8]) -> Result<Snapshot, FormatError> {
    let mut cursor = FORMAT.cursor(bytes);
    let header = cursor.take(HEADER_LEN, "the header")?;
    let paged = cursor.take(3 * Bank::SIZE, "the memory")?;
    let model = if cursor.is_at_end() { Model::Spectrum48 } else { Model::Spectrum128 };
    let mut snapshot = Snapshot::new(model);
    let cpu = &mut snapshot.cpu;
    pairs(cpu).into_iter().for_each(|(offset, pair)| *pair = word_at(header, offset));
    (cpu.i, cpu.r, cpu.interrupt_mode) = (header[I], header[R], header[MODE]);
    cpu.iff2 = header[INTERRUPTS] & IFF2_BIT != 0;
    cpu.iff1 = cpu.iff2;
    if cpu.interrupt_mode > 2 {
        return Err(FORMAT.corrupt(MODE, format!("there is no interrupt mode {}", header[MODE])));
    }
    snapshot.border = header[BORDER] & 7;
    if snapshot.has_paging() {
        let extra = cursor.take(4, "the 128K header")?;
        (snapshot.cpu.pc, snapshot.port_7ffd) = (word_at(extra, 0), extra[2]);
        if extra[3] == 1 {
            return Err(FORMAT.unsupported(LEN_48K + 3, "it needs the TR-DOS ROM"));
        }
        for bank in unpaged_banks(&snapshot) {
            snapshot.bank_mut(bank).copy_from_slice(cursor.take(Bank::SIZE, "a bank")?);
        }
        if !cursor.is_at_end() {
            return Err(FORMAT.corrupt(cursor.offset(), "there are bytes after the last bank"));
        }
    }
    for (bank, bytes) in snapshot.paged_banks().into_iter().zip(paged.chunks(Bank::SIZE)) {
        snapshot.bank_mut(bank).copy_from_slice(bytes);
    }
    if !snapshot.has_paging() {
        let top = Address(snapshot.cpu.sp);
        let (Some(low), Some(high)) = (snapshot.peek(top), snapshot.peek(top + 1)) else {
            return Err(FORMAT.corrupt(SP, format!("its stack, at {top}, is in the ROM")));
        };
        (snapshot.cpu.pc, snapshot.cpu.sp) = (u16::from_le_bytes([low, high]), (top + 2).0);
    }
    Ok(snapshot)
}

/// Writes `snapshot`, in which `image` has been loaded.
pub fn write(snapshot: &Snapshot, image: &Image) -> Result<Vec<u8>, Diagnostic> {
    check_in_ram(image, "a snapshot", Snapshot::BANKS)?;
    let mut snapshot = snapshot.clone();
    if !snapshot.has_paging() {
        push_pc(&mut snapshot, image)?;
    }
    let mut file = vec![0; HEADER_LEN];
    let cpu = &mut snapshot.cpu;
    pairs(cpu).into_iter().for_each(|(offset, pair)| put_word(&mut file, offset, *pair));
    (file[I], file[R], file[MODE]) = (cpu.i, cpu.r, cpu.interrupt_mode);
    file[INTERRUPTS] = if cpu.iff2 { IFF2_BIT } else { 0 };
    file[BORDER] = snapshot.border;
    snapshot.paged_banks().into_iter().for_each(|bank| file.extend(snapshot.bank(bank)));
    if snapshot.has_paging() {
        file.extend(snapshot.cpu.pc.to_le_bytes());
        file.extend([snapshot.port_7ffd_on_128k(), 0]);
        unpaged_banks(&snapshot).into_iter().for_each(|bank| file.extend(snapshot.bank(bank)));
    }
    Ok(file)
}

fn push_pc(snapshot: &mut Snapshot, image: &Image) -> Result<(), Diagnostic> {
    let top = Address(snapshot.cpu.sp) - 2;
    for (address, byte) in [top, top + 1].into_iter().zip(snapshot.cpu.pc.to_le_bytes()) {
        let segment = segment_in(image, address.index()..address.index() + 1);
        if segment.is_some() || snapshot.peek(address).is_none() {
            let obstacle = segment.map_or("the ROM".into(), describe);
            return Err(Diagnostic::error(format!(
                "a 48K .sna file must push PC at {top}, where there is {obstacle}"
            ))
            .at(segment.and_then(|segment| segment.origin))
            .with_help("write a .z80 file, which pushes nothing"));
        }
        snapshot.poke(address, byte);
    }
    snapshot.cpu.sp = top.0;
    Ok(())
}
