//! Holds the table against bytes recorded from other assemblers, and against another CPU.

use super::*;
use crate::z80::Address;

const ORIGIN: Address = Address(0x8000);

fn recorded() -> impl Iterator<Item = (&'static str, Vec<u8>, &'static str)> {
    include_str!("../../../fixtures/z80/opcodes.tsv").lines().skip(1).map(|line| {
        let [text, hex, set] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
        (text, (0..hex.len()).step_by(2).map(byte).collect(), set)
    })
}

fn operand(text: &str) -> (Shape, i32) {
    if let Some(shape) = Shape::parse(text) {
        return (shape, 0);
    }
    let number = |text: &str| match (text.strip_suffix('h'), text.strip_prefix('$')) {
        (Some(hex), _) => i32::from_str_radix(hex, 16).unwrap(),
        (_, Some(offset)) => 0x8000 + offset.parse::<i32>().unwrap(),
        _ => text.parse().unwrap(),
    };
    match text.strip_prefix('(').map(|inner| inner.trim_end_matches(')')) {
        Some(inner) if inner.starts_with("ix") => (Shape::AtIxOffset, number(&inner[2..])),
        Some(inner) if inner.starts_with("iy") => (Shape::AtIyOffset, number(&inner[2..])),
        Some(inner) => (Shape::AtValue, number(inner)),
        None => (Shape::Value, number(text)),
    }
}

fn assemble(text: &str) -> Option<(Vec<u8>, InstructionSet)> {
    let mut words = text.split([' ', ',']);
    let name = words.next()?;
    let mnemonic = Mnemonic::parse(name)?;
    let (shapes, values): (Vec<_>, Vec<_>) = words.map(operand).unzip();
    let encoding = encode(mnemonic, &shapes)?;
    let mut bytes = encoding.bytes().to_vec();
    for field in encoding.fields() {
        let base = if field.kind == FieldKind::Relative { 0x8002 } else { 0 };
        let value = values[usize::from(field.operand)] - base;
        field.kind.put(&mut bytes[usize::from(field.offset)..], value).ok()?;
    }
    Some((bytes, encoding.set))
}

/// Every opcode of every page, followed by the same operand bytes.
fn all_opcodes() -> impl Iterator<Item = Vec<u8>> {
    let prefixes: [&[u8]; 7] =
        [&[], &[0xcb], &[0xed], &[0xdd], &[0xfd], &[0xdd, 0xcb, 5], &[0xfd, 0xcb, 0xfd]];
    prefixes
        .into_iter()
        .flat_map(|prefix| (0..=255).map(move |opcode| [prefix, &[opcode, 0x34, 0xc2, 0]].concat()))
}

#[test]
fn every_recorded_instruction_encodes_and_decodes() {
    for (text, bytes, set) in recorded() {
        let (encoded, found_set) = assemble(text).unwrap_or_else(|| panic!("{text}"));
        assert_eq!(encoded, bytes, "{text}");
        assert_eq!(format!("{found_set:?}").to_lowercase(), set, "{text}");
        let decoded = decode(&bytes, ORIGIN, true).unwrap();
        assert_eq!(assemble(&decoded.to_string()).unwrap().0, bytes, "{text} as {decoded}");
        assert!(decode(&bytes[..bytes.len() - 1], ORIGIN, true).is_none(), "{text}");
    }
}

#[test]
fn the_canonical_opcodes_are_just_the_recorded_ones() {
    let mut texts = std::collections::BTreeSet::new();
    for bytes in all_opcodes() {
        let decoded = decode(&bytes, ORIGIN, true).unwrap();
        let same = assemble(&decoded.to_string()).unwrap().0 == bytes[..usize::from(decoded.len)];
        assert_eq!(decoded.is_canonical, same, "{bytes:02x?} {decoded}");
        if same
            && !matches!(
                bytes[..],
                [0xcb | 0xdd | 0xed | 0xfd, 0x34, 0xc2, 0] | [0xdd | 0xfd, 0xcb, 0x34, ..]
            )
        {
            texts.insert(decoded.to_string());
        }
    }
    assert_eq!(texts.len(), recorded().count());
}

#[test]
fn impossible_forms_and_values_are_refused() {
    for text in [
        "ld (hl),(hl)",
        "ld ixh,h",
        "ld ixh,iyl",
        "ld ixh,(ix+1)",
        "add ix,hl",
        "add ix,iy",
        "jp (ix+0)",
        "jr po,$+2",
        "rst 7",
        "rst 64",
        "im 3",
        "bit 8,a",
        "out (c),1",
        "ld a,256",
        "ld a,(ix+128)",
        "jr $+130",
        "jr $-127",
        "ld hl,65536",
        "ld a,b,c,d",
        "bit 0,(ix+1),b",
    ] {
        assert_eq!(assemble(text), None, "{text}");
    }
}

#[test]
fn a_bare_index_register_has_offset_zero() {
    assert_eq!(assemble("ld (ix),7").unwrap().0, [0xdd, 0x36, 0, 7]);
    assert_eq!(assemble("set 1,(iy)").unwrap().0, [0xfd, 0xcb, 0, 0xce]);
}

#[test]
fn forms_are_listed_once() {
    let listed = |mnemonic| forms(mnemonic).map(Encoding::to_string).collect::<Vec<_>>();
    assert_eq!(listed(Mnemonic::Neg), ["neg"]);
    assert_eq!(listed(Mnemonic::Jr), ["jr nn", "jr nz,nn", "jr z,nn", "jr nc,nn", "jr c,nn"]);
}

struct CountingBus {
    code: Vec<u8>,
    tstates: usize,
}

impl rustzx_z80::Z80Bus for CountingBus {
    fn read_internal(&mut self, address: u16) -> u8 {
        *self.code.get(usize::from(address.wrapping_sub(ORIGIN.0))).unwrap_or(&0x55)
    }
    fn write_internal(&mut self, _: u16, _: u8) {}
    fn wait_mreq(&mut self, _: u16, clocks: usize) {
        self.tstates += clocks;
    }
    fn wait_no_mreq(&mut self, _: u16, clocks: usize) {
        self.tstates += clocks;
    }
    fn wait_internal(&mut self, clocks: usize) {
        self.tstates += clocks;
    }
    fn read_io(&mut self, _: u16) -> u8 {
        self.tstates += 4;
        0xff
    }
    fn write_io(&mut self, _: u16, _: u8) {
        self.tstates += 4;
    }
    fn read_interrupt(&mut self) -> u8 {
        0xff
    }
    fn reti(&mut self) {}
    fn halt(&mut self, _: bool) {}
    fn int_active(&self) -> bool {
        false
    }
    fn nmi_active(&self) -> bool {
        false
    }
    fn pc_callback(&mut self, _: u16) {}
}

#[test]
fn length_flow_and_timing_agree_with_another_cpu() {
    let chained = |bytes: &[u8]| matches!(bytes, [0xdd | 0xfd, 0xdd | 0xed | 0xfd, ..]);
    for code in all_opcodes().filter(|bytes| !chained(bytes)) {
        let decoded = decode(&code, ORIGIN, false).unwrap();
        for (af, bc) in [(0x0000, 0x0001), (0x00ff, 0x0100), (0x0000, 0x0202)] {
            let mut bus = CountingBus { code: code.clone(), tstates: 0 };
            let mut cpu = rustzx_z80::Z80::default();
            cpu.regs.set_af(af);
            cpu.regs.set_bc(bc);
            cpu.regs.set_pc(ORIGIN.0);
            cpu.emulate(&mut bus);
            let pc = Address(cpu.regs.get_pc());
            let taken = pc != decoded.end();
            let time = if taken { decoded.timing.taken } else { decoded.timing.not_taken };
            assert_eq!(bus.tstates, usize::from(time), "{code:02x?} {decoded}");
            let as_foreseen = match decoded.flow() {
                Flow::Continue => !taken,
                Flow::Jump(to) | Flow::Call(to) => pc == to || !taken && decoded.is_conditional(),
                Flow::Return | Flow::IndirectJump => taken || decoded.is_conditional(),
                Flow::Repeat => !taken || pc == ORIGIN,
                Flow::Halt => cpu.is_halted(),
            };
            assert!(as_foreseen, "{code:02x?} {decoded} went to {pc}");
        }
    }
}
