//! Tapes and snapshots load, run and leave BASIC healthy in rustzx-core.

use super::rustzx::{Key, Spectrum};
use crate::support::{Folder, Outcome};

/// Prints without opening a channel, so it also shows that the upper screen is open.
pub const HELLO: &str = "start ld a,'h'\n rst 16\n ld a,'i'\n rst 16\n ret\n";

fn try_build(source: &str, arguments: &str) -> (Folder, Outcome) {
    let folder = Folder::with(&[("game.asm", &format!(" opt 1\n{source}\n end start\n"))]);
    folder.write("title.scr", title());
    let outcome = folder.usrc(&format!("build game.asm -o {arguments}"));
    (folder, outcome)
}

/// `arguments` begin with the output's name.
fn build(source: &str, arguments: &str) -> Vec<u8> {
    let (folder, outcome) = try_build(source, arguments);
    outcome.ok();
    folder.bytes(arguments.split(' ').next().unwrap())
}

fn title() -> Vec<u8> {
    (0..6912_u32).map(|at| (at % 61 + 1) as u8).collect()
}

/// LIST is on the K key.
fn assert_lists_the_loader(spectrum: &mut Spectrum) {
    spectrum.type_keys(&[Key::K, Key::Enter]);
    let screen = spectrum.wait_for("0 OK, 0:1").replace('\n', "");
    assert!(screen.contains("CLEAR") && screen.contains("USR"), "{screen}");
}

#[test]
fn code_anywhere_in_ram_returns_to_a_basic_that_lists() {
    for origin in [0x5000, 0x5b00, 0x5cb6, 0x5ccb, 0x5d00, 24000, 0x6000, 0x8000, 0xff50, 0xfff9] {
        let mut spectrum = Spectrum::loading(build(&format!(" org {origin}\n{HELLO}"), "a.tap"));
        assert!(spectrum.finish().starts_with("hi"), "{origin:04X}h");
        assert_lists_the_loader(&mut spectrum);
    }
}

#[test]
fn the_loader_fits_or_moves_however_little_room_is_left() {
    for origin in (23950..24030).step_by(4) {
        let source = format!(" org {origin}\n{HELLO} org 9000h\n defb 1\n");
        let mut spectrum = Spectrum::loading(build(&source, "a.tap"));
        assert_eq!(spectrum.finish(), "hi", "{origin}");
        assert_lists_the_loader(&mut spectrum);
    }
}

#[test]
fn code_from_24000_to_the_top_leaves_room_even_for_a_loading_screen() {
    let source = format!(" org 24000\n{HELLO} rept 65535-$\n defb 2\n endm\n defb 1\n");
    let mut spectrum = Spectrum::loading(build(&source, "a.tap --loading-screen title.scr"));
    assert!(spectrum.finish().starts_with("hi"));
    assert_eq!(spectrum.read(0xfffe, 2), [2, 1]);
    assert_lists_the_loader(&mut spectrum);
}

#[test]
fn a_basic_main_program_starts_on_a_clean_screen_and_can_run_again() {
    for origin in [0x5da0, 0x8000] {
        let listing = format!(
            "10 LET assemble=1\n20 REM ! org {origin}!seven ld bc,7! ret\n30 PRINT USR seven\n"
        );
        let folder = Folder::with(&[("a.bas", &listing)]);
        folder.usrc("build a.bas -o a.tap").ok();
        let mut spectrum = Spectrum::loading(folder.bytes("a.tap"));
        assert_eq!(spectrum.finish(), "7", "{origin:04X}h");
        spectrum.type_keys(&[Key::R, Key::Enter]);
        assert_eq!(spectrum.finish(), "7", "{origin:04X}h");
    }
}

#[test]
fn a_128k_loads_the_same_tapes() {
    for origin in [0x5ccb, 24000, 0x8000, 0xfff9] {
        let tape = build(&format!(" org {origin}\n{HELLO}"), "a.tap");
        assert_eq!(Spectrum::loading_128(tape).finish(), "hi", "{origin:04X}h");
    }
}

#[test]
fn every_block_arrives() {
    let starts = (0..150).map(|number| (0x7000 + number * 0xc0 + number / 5 * 0x20) as u16);
    let far = (0..12).map(|number| 0xe400 + number * 0x250).chain([0x5b80, 0xffff]);
    let places: Vec<u16> = starts.chain(far).collect();
    let data = places.iter().zip(1..).map(|(at, byte)| format!(" org {at}\n defb {byte}\n"));
    let source = format!(" org 6000h\n{HELLO}{}", data.collect::<String>());
    let mut spectrum = Spectrum::loading(build(&source, "a.tap"));
    assert_eq!(spectrum.finish(), "hi");
    for (&at, byte) in places.iter().zip(1..) {
        assert_eq!(spectrum.read(at, 1), [byte], "{at:04X}h");
    }
}

#[test]
fn no_message_spoils_the_loading_screen() {
    for origin in [0x5ccb, 24000, 0x8000] {
        let source = format!(" org {origin}\nstart ld a,(23560)\n cp 'y'\n jr nz,start\n ret\n");
        let mut spectrum = Spectrum::loading(build(&source, "a.tap --loading-screen title.scr"));
        spectrum.run(100);
        assert!(spectrum.read(0x4000, 6912) == title(), "{origin:04X}h");
        spectrum.type_keys(&[Key::Y]);
        spectrum.finish();
        assert_lists_the_loader(&mut spectrum);
    }
}

#[test]
fn code_that_leaves_basic_no_room_is_refused_with_the_reason() {
    let everywhere = " org 5d00h\nstart ret\n defs 0a2f0h\n";
    for (source, arguments, reason) in [
        (" org 5c00h\nstart ret", "a.tap", "would overwrite the system variables"),
        (" org 5b00h\nstart ret", "a.tap --machine 128", "system variables (5B00h-5CB5h)"),
        (everywhere, "a.tzx", "no room for the tape's BASIC loader"),
        (" org 3fffh\nstart ret", "a.tap", "in the ROM"),
        (" org 3fffh\nstart ret", "a.sna", "in the ROM"),
    ] {
        try_build(source, arguments).1.fails(1, &[reason, "game.asm:"]);
    }
}

/// Prints the letter kept at C000h in each bank.
pub fn banked() -> String {
    let letters =
        [0, 1, 3, 4, 6, 7].map(|bank| format!(" bank {bank}\n org 0c000h\n defb 'a'+{bank}\n"));
    let show = [1, 3, 4, 6, 7, 0].map(|bank| format!(" ld a,16+{bank}\n call show\n"));
    format!(
        " org 8000h\nstart\n{} ret\nshow ld bc,7ffdh\n ld (23388),a\n out (c),a\n ld a,(0c000h)\n rst 16\n ret\n{}",
        show.concat(),
        letters.concat()
    )
}

#[test]
fn banks_arrive_from_a_tape_and_from_a_snapshot() {
    let tape = build(&banked(), "a.tap --machine 128");
    assert_eq!(Spectrum::loading_128(tape).finish(), "bdegha");
    assert_eq!(Spectrum::from_sna(build(&banked(), "a.sna --machine 128")).finish(), "bdegha");
}

#[test]
fn a_snapshot_can_call_the_rom_and_return_to_basic() {
    for origin in [0x5b00, 0x5ccb, 0x8000, 0xff40, 0xfff9] {
        let mut spectrum = Spectrum::from_sna(build(&format!(" org {origin}\n{HELLO}"), "a.sna"));
        assert_eq!(spectrum.read(origin, 7), b"\x3eh\xd7\x3ei\xd7\xc9", "{origin:04X}h");
        spectrum.wait_for("hi\n");
        if origin != 0x5ccb {
            assert_eq!(spectrum.finish(), "hi", "{origin:04X}h");
        }
    }
}

#[test]
fn a_snapshot_for_the_next_has_basics_rom_on_a_128k() {
    let snapshot = build(&format!(" org 8000h\n{HELLO}"), "a.sna --machine next");
    assert_eq!(Spectrum::from_sna(snapshot).finish(), "hi");
}

#[test]
fn a_snapshots_stack_keeps_clear_of_code_that_fills_upper_memory() {
    let source = format!(" org 8000h\n{HELLO} rept 7ff9h\n defb 55h\n endm\n");
    let mut spectrum = Spectrum::from_sna(build(&source, "a.sna"));
    assert_eq!(spectrum.finish(), "hi");
    assert!(spectrum.read(0x8007, 0x7ff9).iter().all(|&byte| byte == 0x55));
}
