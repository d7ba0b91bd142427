//! The description. For a file that can hold BASIC, it is the listing's `#` comments, so the
//! whole text builds again.

use super::contents::{Contents, program_in_memory};
use super::tape::tape;
use super::words::{counted, spelt};
use crate::basic::{Saved, list};
use crate::formats::catalogue::Catalogue;
use crate::formats::memory::filled;
use crate::formats::nex::Nex;
use crate::formats::snapshot::{CpuState, Snapshot};
use crate::image::{Image, SymbolIndex};
use crate::z80::Address;
use crate::z80::isa::decode;

impl Contents {
    /// What it holds, for people. `symbols` name its entry point.
    pub fn describe(&self, symbols: &SymbolIndex<'_>) -> String {
        match self {
            Self::Tape(scan) => tape(scan),
            Self::Disk(catalogue) => disk(catalogue),
            Self::Snapshot(state) => snapshot(state, symbols),
            Self::Nex(Nex { image, sp, border, entry_bank }) => format!(
                "NEX file: SP {sp}, border {border}, bank {} at C000h\n{}",
                entry_bank.0,
                code(image, symbols)
            ),
            Self::Code(image) => code(image, symbols),
        }
    }
}

fn named(address: Address, symbols: &SymbolIndex<'_>) -> String {
    match symbols.before(address.into()) {
        Some(_) => format!("{address} ({})", symbols.describe(address.into())),
        None => address.to_string(),
    }
}

fn code(image: &Image, symbols: &SymbolIndex<'_>) -> String {
    let total = filled(image).map(|segment| segment.bytes.len()).sum();
    let mut text =
        format!("{}, {}\n", counted(filled(image).count(), "block"), counted(total, "byte"));
    for segment in filled(image) {
        let (start, len) = (segment.start.address, segment.bytes.len());
        let (last, size) = (segment.start + (len - 1) as u16, counted(len, "byte"));
        text += &format!("{start}-{last}: {size} at {}\n", start.0);
    }
    if let Some(entry) = image.entry {
        text += &format!("Entry point {}\n", named(entry, symbols));
    }
    text
}

fn disk(catalogue: &Catalogue) -> String {
    let files = counted(catalogue.files.len(), "file");
    let mut text = match &catalogue.volume {
        Some((label, free)) => {
            let free = counted((*free).into(), "free sector");
            format!("# TR-DOS disk \"{}\" of {files}, with {free}\n", spelt(label))
        }
        None => format!("# TR-DOS disk of {files}\n"),
    };
    for (file, number) in catalogue.files.iter().zip(1..) {
        let program = file.program();
        let what = match (&program, file.start()) {
            (Some(Saved { start: Some(line), .. }), _) => format!("Program LINE {line}, "),
            (Some(_), _) => "Program, ".into(),
            (None, Some(start)) => format!("CODE {} ({start}), ", start.0),
            (None, None) => String::new(),
        };
        text += &format!(
            "# File {number}: \"{}.{}\", {what}{} in {}\n",
            spelt(&file.name),
            spelt(&[file.kind]),
            counted(file.size().into(), "byte"),
            counted(file.sector_count.into(), "sector"),
        );
        text.extend(program.as_ref().map(list));
    }
    text
}

fn snapshot(snapshot: &Snapshot, symbols: &SymbolIndex<'_>) -> String {
    let CpuState { af, bc, de, hl, ix, iy, sp, pc, i, r, .. } = snapshot.cpu;
    let CpuState { af_alt, bc_alt, de_alt, hl_alt, iff1, iff2, interrupt_mode, .. } = snapshot.cpu;
    let is_48k = !snapshot.has_paging();
    let mut lines = vec![
        format!("{} snapshot, border {}", if is_48k { "48K" } else { "128K" }, snapshot.border),
        format!("AF  {af:04X}h  BC  {bc:04X}h  DE  {de:04X}h  HL  {hl:04X}h"),
        format!("AF' {af_alt:04X}h  BC' {bc_alt:04X}h  DE' {de_alt:04X}h  HL' {hl_alt:04X}h"),
        format!("IX  {ix:04X}h  IY  {iy:04X}h  SP  {sp:04X}h  PC  {}", named(Address(pc), symbols)),
        format!(
            "I {i:02X}h  R {r:02X}h  IM {interrupt_mode}  IFF1 {}  IFF2 {}",
            u8::from(iff1),
            u8::from(iff2)
        ),
    ];
    if !is_48k {
        let port = snapshot.port_7ffd;
        let (bank, rom, screen) = (port & 7, port >> 4 & 1, if port & 8 == 0 { 5 } else { 7 });
        let locked = if port & 0x20 == 0 { "" } else { ", locked" };
        lines.push(format!(
            "Port 7FFDh is {port:02X}h: ROM {rom}, bank {bank} at C000h, screen in bank {screen}{locked}"
        ));
    }
    lines.extend(snapshot.relative.map(|relative| format!("Taken on a {relative:?}")));
    lines.extend(snapshot.is_16k.then(|| "16K of RAM".into()));
    lines.extend(snapshot.is_issue_2.then(|| "Issue 2 board".into()));
    lines.extend(snapshot.sound_box.map(|sound_box| format!("{sound_box:?} sound box")));
    let at_pc: Vec<u8> = (0..4).map_while(|offset| snapshot.peek(Address(pc) + offset)).collect();
    if let Some(instruction) = decode(&at_pc, Address(pc), false) {
        lines.push(format!("Next instruction: {instruction}"));
    }
    let comments = lines.iter().map(|line| format!("# {line}\n"));
    comments.chain(program_in_memory(snapshot).as_ref().map(list)).collect()
}
