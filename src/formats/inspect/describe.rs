//! The description. For a file that can hold BASIC, it is the listing's `#` comments, so the
//! whole text builds again.

use super::contents::{Contents, program_in_memory};
use crate::basic::{Keyword, character, list};
use crate::formats::memory::filled;
use crate::formats::nex::Nex;
use crate::formats::snapshot::{CpuState, Snapshot};
use crate::formats::tape::{TapeBlock, TapeFileKind, TapeHeader, TapePart, TapeScan};
use crate::image::{Image, SymbolIndex};
use crate::z80::Address;
use crate::z80::isa::decode;

impl Contents {
    /// What it holds, for people. `symbols` name its entry point.
    pub fn describe(&self, symbols: &SymbolIndex<'_>) -> String {
        match self {
            Self::Tape(scan) => tape(scan),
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

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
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

fn tape(scan: &TapeScan) -> String {
    let mut text = format!("# Tape of {}\n", counted(scan.blocks().count(), "block"));
    let (mut number, mut last_header) = (0, None::<TapeHeader>);
    for (offset, part) in &scan.parts {
        let block = match part {
            TapePart::Block(block) => block,
            TapePart::Note(name, note) => {
                let colon = if note.is_empty() { "" } else { ": " };
                text += &format!("# Offset {offset}, {name}{colon}{}\n", note.replace('\n', " "));
                continue;
            }
        };
        number += 1;
        let owner = last_header.filter(|_| block.flag() == Some(TapeBlock::DATA_FLAG));
        let size = counted(block.data().len(), "byte");
        let what = match (block.header(), owner, block.flag()) {
            (Some(header), ..) => self::header(header),
            (_, Some(header), _) if usize::from(header.len) != block.data().len() => {
                format!("data, {size} where its header says {}", header.len)
            }
            (_, Some(_), _) => format!("data, {size}"),
            (_, _, Some(flag)) => format!("headerless, flag {flag:02X}h, {size}"),
            (_, _, None) => "empty".into(),
        };
        text += &format!("# Block {number} at offset {offset}: {what}, {}\n", checksum(block));
        if let Some(saved) = owner.and_then(|header| header.program(block.data())) {
            text += &list(&saved);
        }
        last_header = block.header();
    }
    text
}

fn checksum(block: &TapeBlock) -> String {
    match (block.flag(), &block.bytes[..]) {
        (_, [.., stored]) if block.has_good_checksum() => format!("checksum {stored:02X}h ok"),
        (Some(flag), [_, .., stored]) => {
            let right = TapeBlock::new(flag, block.data()).bytes.pop().unwrap_or_default();
            format!("BAD checksum {stored:02X}h, should be {right:02X}h")
        }
        _ => "no checksum".into(),
    }
}

fn header(TapeHeader { kind, name, len }: TapeHeader) -> String {
    let shown = |code: u8| match (character(code), Keyword::from_code(code)) {
        (Some(character), _) => character.to_string(),
        (_, Some(keyword)) => format!("{} ", keyword.text()),
        _ => format!("\\{{{code}}}"),
    };
    let name: String = name.into_iter().map(shown).collect();
    let (name, size) = (name.trim_end(), counted(len.into(), "byte"));
    let letter = |name: u8| char::from(name & 0x1f | 0x60);
    match kind {
        TapeFileKind::Program { first_line: None, .. } => format!("Program \"{name}\", {size}"),
        TapeFileKind::Program { first_line: Some(line), .. } => {
            format!("Program \"{name}\" LINE {line}, {size}")
        }
        TapeFileKind::NumberArray { name: array } => {
            format!("Number array \"{name}\" DATA {}(), {size}", letter(array))
        }
        TapeFileKind::CharacterArray { name: array } => {
            format!("Character array \"{name}\" DATA {}$(), {size}", letter(array))
        }
        TapeFileKind::Code { start } => {
            let last = start + len.saturating_sub(1);
            format!("Bytes \"{name}\" CODE {},{len} ({start}-{last})", start.0)
        }
    }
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
    let at_pc: Vec<u8> = (0..4).map_while(|offset| snapshot.peek(Address(pc) + offset)).collect();
    if let Some(instruction) = decode(&at_pc, Address(pc), false) {
        lines.push(format!("Next instruction: {instruction}"));
    }
    let comments = lines.iter().map(|line| format!("# {line}\n"));
    comments.chain(program_in_memory(snapshot).as_ref().map(list)).collect()
}
