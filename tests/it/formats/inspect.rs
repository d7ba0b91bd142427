//! `usrc inspect`

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::loading::{HELLO, banked};
use crate::support::Folder;

fn hello(outputs: &str) -> Folder {
    let folder = Folder::with(&[("hi.asm", &format!(" org 8000h\n{HELLO}"))]);
    folder.usrc(&format!("build hi.asm {outputs}")).ok();
    folder
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no `{part}` in:\n{text}");
    }
}

/// Disassembles `bytes` and builds the result.
fn rebuilt(folder: &Folder, bytes: &[u8], start: u16, options: &str) -> Vec<u8> {
    folder.write("in.bin", bytes);
    let source = folder.usrc(&format!("inspect in.bin@{start} --disassemble {options}")).ok();
    folder.write("out.asm", source);
    folder.usrc("build out.asm -o out.bin --deny-warnings").ok();
    folder.bytes("out.bin")
}

#[test]
fn each_format_is_described() {
    let folder =
        hello("-o a.tap -o a.tzx -o a.sna -o a.z80 -o a.hex -o a.obj -o a.bin --map a.json");
    for tape in ["a.tap", "a.tzx"] {
        let parts =
            ["4 blocks", "LINE 10", "CLEAR 32767", "CODE 32768,7 (8000h-8006h)", "checksum 37h ok"];
        assert_has(&folder.usrc(&format!("inspect {tape}")).ok(), &parts);
    }
    for snapshot in ["a.sna", "a.z80"] {
        let parts = ["48K snapshot", "IY  5C3Ah", "PC  8000h (start)", "IM 1", "ld a,68h"];
        assert_has(&folder.usrc(&format!("inspect {snapshot} --map a.json")).ok(), &parts);
    }
    for code in ["a.hex", "a.obj", "a.bin@32768"] {
        assert_has(&folder.usrc(&format!("inspect {code}")).ok(), &["8000h-8006h: 7 bytes"]);
    }
    folder.usrc("inspect a.bin").fails(2, &["a.bin@"]);
    folder.usrc("inspect hi.asm").fails(2, &["hi.asm is source text"]);
    folder.usrc("inspect missing.tap").fails(2, &["missing.tap"]);
}

#[test]
fn a_damaged_tape_is_shown_as_far_as_it_goes() {
    let folder = hello("-o a.tap");
    let mut tape = folder.bytes("a.tap");
    let len = tape.len();
    folder.write("cut.tap", &tape[..len - 3]);
    let cut = folder
        .usrc("inspect cut.tap")
        .fails(1, &["cut.tap", &format!("cut short at offset {}", len - 3)]);
    assert_has(&cut.stdout, &["CLEAR 32767"]);
    tape[len - 1] = 0;
    folder.write("bad.tap", tape);
    let bad =
        folder.usrc("inspect bad.tap").fails(1, &[&format!("corrupt at offset {}", len - 11)]);
    assert_has(&bad.stdout, &["BAD checksum 00h, should be 37h"]);
}

#[test]
fn listed_basic_builds_again() {
    let listing = "10 LET a$=\"£1\": PRINT AT 1,2;a$;BIN 101;1.5e3\n20 IF a$<>\"\" THEN GO TO 40\n";
    let folder = Folder::with(&[("a.bas", listing)]);
    folder.usrc("build a.bas -o a.tap").ok();
    for option in ["", "--basic"] {
        folder.write("again/a.bas", folder.usrc(&format!("inspect a.tap {option}")).ok());
        folder.usrc("build again/a.bas -o again/a.tap").ok();
        assert_eq!(folder.bytes("again/a.tap"), folder.bytes("a.tap"));
    }
    folder.usrc("inspect a.tap --basic=2").fails(1, &["no BASIC program 2"]);
}

#[test]
fn labels_come_from_a_map() {
    let source = "cls equ 0d6bh\n org 8000h\nstart call cls\n ld hl,text\n.loop djnz .loop\n ret\ntext defm \"Hello there\"\n";
    let folder = Folder::with(&[("a.asm", source)]);
    for map in ["a.json", "a.sym"] {
        folder.usrc(&format!("build a.asm -o a.bin --map {map}")).ok();
        let bytes = folder.bytes("a.bin");
        assert_eq!(rebuilt(&folder, &bytes, 0x8000, &format!("--map {map}")), bytes);
        let parts = ["start:", "call cls", "ld hl,text", "djnz start_loop", "defm \"Hello there\""];
        assert_has(&folder.text("out.asm"), &parts);
    }
}

#[test]
fn a_128k_snapshot_disassembles_bank_by_bank() {
    let folder = Folder::with(&[("a.asm", &banked())]);
    folder.usrc("build a.asm --machine 128 -o a.z80").ok();
    folder.write("b.asm", folder.usrc("inspect a.z80 --disassemble").ok());
    assert_has(
        &folder.text("b.asm"),
        &["machine=128", "bank 7\n        org 0C000h\n        ld l,b"],
    );
}

#[test]
fn every_opcode_of_every_page_assembles_back() {
    let prefixes: [&[u8]; 7] =
        [&[], &[0xcb], &[0xed], &[0xdd], &[0xfd], &[0xdd, 0xcb, 0x80], &[0xfd, 0xcb, 0x7f]];
    let padded = |prefix: &[u8], opcode| [prefix, &[opcode, 0x80, 0xff, 0]].concat();
    let bytes: Vec<u8> = prefixes
        .iter()
        .flat_map(|prefix| (0..=255).flat_map(|opcode| padded(prefix, opcode)))
        .collect();
    for options in ["", "--machine next"] {
        assert!(rebuilt(&Folder::with(&[]), &bytes, 0x3000, options) == bytes, "{options}");
    }
}

/// Random bytes, with more prefixes, jumps, text and runs than chance would give.
fn awkward_bytes() -> impl Strategy<Value = Vec<u8>> {
    let piece = prop_oneof![
        4 => prop::collection::vec(any::<u8>(), 1..20),
        2 => prop::collection::vec(prop::sample::select(&[0xdd, 0xed, 0xfd, 0xcb, 0x18, 0xc3][..]), 1..4),
        1 => "[ -~]{1,40}|[a-z ]{8,50}".prop_map(String::into_bytes),
        1 => (any::<u8>(), 1..40_usize).prop_map(|(byte, len)| vec![byte; len]),
    ];
    prop::collection::vec(piece, 1..30).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 96,
        rng_seed: RngSeed::Fixed(1984),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_bytes_at_any_address_with_any_map_assemble_back(
        bytes in awkward_bytes(),
        start in prop_oneof![Just(0), Just(u16::MAX), any::<u16>()],
        machine in prop::sample::select(&["48", "128", "next", "sbc", "cpm"][..]),
        symbols in prop::collection::vec(
            ("[a-cA-C]{1,2}|[ -~]{0,4}|end|hl|defb|nop|pi|code|db|test|mul|or|section", 0..300_u16, any::<bool>()),
            0..20,
        ),
    ) {
        let start = start.min((0x1_0000 - bytes.len()) as u16);
        let symbols = symbols.iter().map(|(name, offset, is_constant)| {
            let kind = if *is_constant { "constant" } else { "label" };
            serde_json::json!({"name": name, "value": start.wrapping_add(*offset), "kind": kind})
        });
        let map = serde_json::json!({"version": 1, "symbols": symbols.collect::<Vec<_>>()});
        let folder = Folder::with(&[("a.json", &map.to_string())]);
        let options = format!("--machine {machine} --map a.json");
        prop_assert_eq!(rebuilt(&folder, &bytes, start, &options), bytes);
    }
}

#[test]
fn a_hex_file_may_be_padded_with_zeros() {
    let folder = Folder::with(&[("p.hex", "\0\0:018000007609\n:00000001FF\n\0\0\0")]);
    assert_eq!(
        folder.usrc("inspect p.hex").ok(),
        "1 block, 1 byte\n8000h-8000h: 1 byte at 32768\n"
    );
}
