//! How runs end on the Spectrums, their paging, their tape, and other ROMs.

use super::{register, report, run_basic, run_code};
use crate::support::Folder;

#[test]
fn a_routine_may_return_with_any_registers() {
    let code = " di! exx! ld hl,0! exx! ld iy,0! im 2! ret";
    for machine in ["48", "128", "next"] {
        assert_eq!(report(code, &["--machine", machine])["stop"], "returned");
    }
    assert_eq!(report(code, &[])["tstates"], 4 + 4 + 10 + 4 + 14 + 8 + 10);
    assert_eq!(report(" di! halt", &[])["stop"], "halted");
}

#[test]
fn errors_and_resets_are_traced_to_their_instruction() {
    for machine in ["48", "128"] {
        let run = |code| run_code(code, &["--machine", machine, "--message-format", "short"]).0;
        run(" nop! rst 8! db 5").fails(1, &["p.asm:3", "6 Number too big"]);
        run(" ld a,9! call 1601h! ret").fails(1, &["p.asm:3", "O Invalid stream"]);
        run(" nop! nop! jp 0").fails(1, &["p.asm:4", "reset"]);
        run_basic("10 REM\n20 NEW\n", &["--machine", machine]).fails(1, &["reset"]);
    }
}

#[test]
fn the_stack_makes_way_for_code_at_the_top() {
    let source = " org 0fe00h\n call print\n ret\nprint: ld a,(last)\n rst 10h\n ret\n ds 0ffffh-$,0\nlast: db 'z'\n";
    assert_eq!(Folder::with(&[("p.asm", source)]).usrc("run p.asm").ok(), "z");
}

#[test]
fn the_128_pages_banks_and_roms_until_it_is_locked() {
    let page = |value: u8| format!("! ld a,{value}! out (c),a");
    let run = |steps: String| {
        register(&format!(" di! ld bc,7ffdh{steps}! halt"), &["--machine", "128"], "hl")
    };
    let read = "! ld hl,(0c000h)";
    let marked = page(0x11) + "! ld hl,1111h! ld (0c000h),hl" + &page(0x13);
    assert_eq!(run(marked.clone() + read), 0);
    assert_eq!(run(marked.clone() + &page(0x11) + read), 0x1111);
    assert_eq!(run(marked + &page(0x33) + &page(0x11) + read), 0);
    assert_eq!(run(page(0x15) + "! ld hl,5555h! ld (4000h),hl! ld hl,0" + read), 0x5555);
    // The second bytes of the ROMs: LD BC,nn in the editor's, XOR A in BASIC's.
    assert_eq!([0x00, 0x10].map(|rom| run(page(rom) + "! ld hl,(0)")), [0x01F3, 0xAFF3]);
}

#[test]
fn ay_registers_read_back_without_the_bits_they_lack() {
    let code = " ld bc,0fffdh! ld a,1! out (c),a! ld b,0bfh! ld a,255! out (c),a! ld b,255! in l,(c)! ld h,0! ret";
    assert_eq!(register(code, &["--machine", "128"], "hl"), 0x0F);
}

#[test]
fn what_is_saved_can_be_verified_and_loaded() {
    let listing = "10 POKE 40000,7: SAVE \"b\" CODE 40000,1: SAVE \"c\" CODE 40000,1\n\
                   20 VERIFY \"b\" CODE: LOAD \"\" CODE 50000: PRINT PEEK 50000\n";
    let folder = Folder::with(&[("p.bas", listing)]);
    assert_eq!(folder.usrc("run p.bas --save-tape s.tap").ok(), "7\n");
    assert_eq!(folder.bytes("s.tap")[21..26], [3, 0, 0xFF, 7, 0xF8]);
    let changed = "10 SAVE \"b\" CODE 40000,1: POKE 40000,1: VERIFY \"b\" CODE\n";
    run_basic(changed, &[]).fails(1, &["R Tape loading error, 10:3"]);
    run_basic("10 LOAD \"\" CODE\n", &[]).fails(1, &["tape block"]);
}

#[test]
fn another_rom_takes_the_place_of_sinclairs() {
    let folder = Folder::with(&[("p.asm", " org 8000h\n rst 10h\n ret\n")]);
    let mut rom = vec![0; 0x4000];
    rom[0x10..0x14].copy_from_slice(&[0x21, 0x34, 0x12, 0xC9]);
    folder.write("own.rom", &rom);
    folder.usrc("run p.asm --rom own.rom --report r.json").ok();
    assert!(folder.text("r.json").contains(&0x1234.to_string()));
    folder.usrc("run p.asm --rom own.rom --machine 128").fails(2, &["16384", "32768"]);
}

/// Fuse and SkoolKit both give 83.
#[test]
fn a_halt_in_contended_memory_fetches_less_often() {
    let code = " di! ld hl,9000h! ld de,9001h! ld bc,256! ld (hl),91h! ldir! ld a,0c9h! ld (9191h),a\
        ! ld a,90h! ld i,a! im 2! ld hl,0c976h! ld (6000h),hl! ei! halt! xor a! ld r,a! ei! ld bc,570\
        !pause: dec bc! ld a,b! or c! jr nz,pause! call 6000h! ld a,r! im 1! ei! call 2d28h! jp 2de3h";
    assert_eq!(super::run_code(code, &[]).0.ok(), "83");
}
