//! Snapshots: their machines, their flags, their ends, and telling them from other files.

use super::with_code;
use crate::support::Folder;

/// Prints BC.
const PRINT: &str = "! call 2d2bh! jp 2de3h";
/// Writes 5 to the AY's register 0, and reads it back.
const AY: &str =
    " ld bc,0fffdh! xor a! out (c),a! ld b,0bfh! ld a,5! out (c),a! ld b,0ffh! in c,(c)! ld b,0";
const FULLER: &str = " xor a! out (3fh),a! ld a,5! out (5fh),a! in a,(3fh)! ld c,a! ld b,0";
const YES: &str = " ld a,'Y'! rst 10h! ret";

/// A folder with `code` built as p.z80, whose header then has these bytes.
pub fn with_z80(code: &str, changes: &[(usize, u8)]) -> Folder {
    let folder = with_code(code);
    folder.usrc("build p.asm -o p.z80").ok();
    let mut file = folder.bytes("p.z80");
    changes.iter().for_each(|&(offset, byte)| file[offset] = byte);
    folder.write("p.z80", file);
    folder
}

#[test]
fn the_machine_flag_holds_or_is_refused() {
    let next = with_code(&format!(" ld de,0607h! mul d,e! ld b,d! ld c,e{PRINT}"));
    let ay = with_code(&format!("{AY}{PRINT}"));
    for file in ["p.sna", "p.z80"] {
        next.usrc(&format!("build p.asm --machine next -o {file}")).ok();
        assert_eq!(next.usrc(&format!("run {file} --machine next")).ok(), "42");
        next.usrc(&format!("run {file} --machine 48")).fails(2, &["is of a 128K"]);
        next.usrc(&format!("run {file} --machine cpm")).fails(2, &["is of a Spectrum"]);
        ay.usrc(&format!("build p.asm -o {file}")).ok();
        assert_eq!(ay.usrc(&format!("run {file} --machine 128")).ok(), "5");
        assert_eq!(ay.usrc(&format!("run {file}")).ok(), "255");
    }
}

#[test]
fn a_z80_file_may_have_an_issue_2_board_or_an_ay() {
    let ear = format!(" ld a,8! out (0feh),a! in a,(0feh)! ld c,a! ld b,0{PRINT}");
    for (code, change, printed) in [
        (&ear, (29, 0x01), "191"),
        (&ear, (29, 0x05), "255"),
        (&format!("{AY}{PRINT}"), (37, 0x04), "5"),
        (&format!("{FULLER}{PRINT}"), (37, 0x44), "5"),
        (&format!(" in a,(7fh)! ld c,a! ld b,0{PRINT}"), (37, 0x44), "255"),
    ] {
        assert_eq!(with_z80(code, &[change]).usrc("run p.z80").ok(), printed);
    }
}

#[test]
fn our_own_snapshot_may_return_with_any_registers() {
    let folder = with_z80(" ld iy,0! exx! ld hl,0! exx! ld hl,7! ret", &[]);
    folder.usrc("run p.z80 --report r.json").ok();
    let report: serde_json::Value = serde_json::from_str(&folder.text("r.json")).unwrap();
    assert_eq!((&report["stop"], &report["tstates"]), (&"returned".into(), &52.into()));
}

#[test]
fn basic_moves_out_of_the_way_of_low_code() {
    let folder = Folder::with(&[
        ("low.asm", " org 5cb6h\n ld a,'O'\n rst 10h\n ld a,'K'\n rst 10h\n ret\n"),
        ("fn.asm", " org 23760\n ld bc,42\n ret\n"),
        ("fn.bas", "10 LET a$=\"OK\": PRINT a$;USR 23760"),
        ("sum.asm", " org 5ccbh\n ld bc,42\n call 2d2bh\n jp 2de3h\n"),
    ]);
    for (inputs, printed) in [("low.asm", "OK"), ("fn.bas fn.asm", "OK42\n"), ("sum.asm", "42")] {
        for (file, machine) in [("p.sna", "48"), ("p.z80", "128"), ("p.tap", "48")] {
            folder.usrc(&format!("build {inputs} -o {file} --machine {machine}")).ok();
            assert_eq!(folder.usrc(&format!("run {file}")).ok(), printed, "{inputs} as {file}");
        }
    }
    assert_eq!(folder.usrc("run low.asm").ok(), "OK");
}

#[test]
fn code_that_leaves_basic_no_room_is_refused_if_it_needs_basic() {
    let filling = |code: &str| format!(" org 5cb6h\n{code}\n ds 0ff00h-$,1\n");
    let folder = Folder::with(&[
        ("prints.asm", &filling(" ld a,'O'\n rst 10h\n ret")),
        ("alone.asm", &filling(" di\n halt")),
    ]);
    folder.usrc("build prints.asm -o p.z80").fails(1, &["lies over BASIC's channels"]);
    folder.usrc("build alone.asm -o p.z80").ok();
    let number = " ld a,2\n call 1601h\n ld bc,1234\n call 2d2bh\n call 2de3h\n ret";
    for (start, flags) in
        [("5cc0h", "-o p.z80"), ("5cc0h", "-o p.sna"), ("5cb6h", "-o p.z80 --machine 128")]
    {
        folder.write("low.asm", format!(" org {start}\n{number}\n ds 0fff0h-$,0aah\n"));
        folder.usrc(&format!("build low.asm {flags}")).fails(1, &["error: the ", " no room"]);
    }
}

#[test]
fn a_file_is_told_by_its_content() {
    // AF of FFFEh looks like a byte-order mark, and this screen like UTF-16.
    let folder = with_z80(YES, &[(0, 0xff), (1, 0xfe)]);
    folder.write("text.scr", b"a\0".repeat(3456));
    folder.usrc("build p.asm -o text.z80 --loading-screen text.scr").ok();
    folder.usrc("build p.asm -o p.sna -o p.tap -o p.tzx").ok();
    folder.usrc("build p.asm -o p.nex").ok();
    for file in ["p.z80", "text.z80", "p.sna", "p.tap", "p.tzx", "p.nex"] {
        for name in [file, "q", "q.snx", "q.tap", "q.tzx", "q.z80", "q.asm"] {
            folder.write(name, folder.bytes(file));
            assert_eq!(folder.usrc(&format!("run {name}")).ok(), "Y", "{file} as {name}");
        }
    }
    for start in ["Next: ", "SINCLAIR: ", "ZXST: "] {
        folder.write("q.z80", format!("{start}org 8000h\n{}", YES.replace('!', "\n")));
        assert_eq!(folder.usrc("run q.z80").ok(), "Y");
    }
}

#[test]
fn a_16k_has_nothing_above_its_ram() {
    let code =
        " org 6000h! ld sp,7000h! ld hl,9000h! ld (hl),55h! ld a,(hl)! ld (4000h),a! di! halt";
    for (flags, byte) in [(0, 0x55), (0x80, 0xff)] {
        let folder = with_z80(code, &[(37, flags)]);
        folder.usrc("run p.z80 --screenshot s.scr").ok();
        assert_eq!(folder.bytes("s.scr")[0], byte);
    }
}

#[test]
fn the_ay_reads_as_it_does_in_fuse() {
    for (register, mixer, printed) in
        [(3, 0, "3"), (14, 0, "191"), (15, 0, "255"), (14, 0x40, "163"), (15, 0x80, "227")]
    {
        let header = [(37, 0x04), (38, register), (39 + usize::from(register), 0xe3), (46, mixer)];
        let folder = with_z80(&format!(" ld bc,0fffdh! in c,(c)! ld b,0{PRINT}"), &header);
        assert_eq!(folder.usrc("run p.z80").ok(), printed);
    }
}

#[test]
fn a_snapshot_stops_on_the_next_when_it_needs_128_basic() {
    let folder = with_code(YES);
    folder.usrc("build p.asm --machine 128 -o p.sna").ok();
    assert_eq!(folder.usrc("run p.sna --machine next").ok(), "Y");
    let mut file = folder.bytes("p.sna");
    // With the command's first byte spoilt, this is a USR call after which BASIC goes on.
    file[27 + 0x1ccc] = 0;
    folder.write("p.sna", file);
    assert_eq!(folder.usrc("run p.sna").ok(), "Y");
    folder.usrc("run p.sna --machine next").fails(1, &["the ROM of 128 BASIC"]);
}

#[test]
fn other_files_are_refused_as_what_they_are() {
    let folder = with_code(YES);
    for (start, name) in [
        ("PZXT\x02", "a PZX tape"),
        ("Compressed Square Wave\x1a\x02", "a CSW tape"),
        ("RZX!\0\r", "an RZX recording"),
        ("PK\x03\x04", "a ZIP archive"),
    ] {
        folder.write("q", [start.as_bytes(), &[0; 12]].concat());
        folder.usrc("run q").fails(2, &[name]);
    }
    folder.usrc("build p.asm -o p.tap").ok();
    let mut tape = folder.bytes("p.tap");
    tape[20] ^= 1;
    folder.write("q", tape);
    folder.usrc("inspect q").fails(1, &["block 1 has a bad checksum"]);
}

#[test]
fn a_plus_3_and_a_pentagon_decode_the_paging_port_in_their_own_ways() {
    for (hardware, touch) in [(7, "ld b,1fh! ld a,4! out (c),a"), (7, "in a,(c)"), (9, "in a,(c)")]
    {
        let code = " ld a,2! ld (0c000h),a! ld bc,7ffdh! TOUCH! ld a,(0c000h)! ld c,a! ld b,0";
        let folder = with_code(&format!("{}{PRINT}", code.replace("TOUCH", touch)));
        folder.usrc("build p.asm --machine 128 -o p.z80").ok();
        let mut file = folder.bytes("p.z80");
        file[34] = hardware;
        folder.write("p.z80", file);
        let outcome = folder.usrc("run p.z80");
        assert_eq!((&*outcome.stdout, &*outcome.stderr), ("2", ""), "{hardware} {touch}");
    }
}

#[test]
fn a_program_that_leaves_the_stack_no_room_keeps_its_bytes_or_is_refused() {
    let source =
        |start: &str| format!(" org 23760\n {start}\nwait: halt\n jr wait\n defs 0ffffh-$,0aah\n");
    let own = source("ld sp,5bffh\n ld hl,(0ff40h)\n ld (4000h),hl");
    let folder = Folder::with(&[("bare.asm", &source("nop")), ("own.asm", &own)]);
    folder.usrc("build bare.asm -o a.z80").fails(1, &["the stack has no room", "bare.asm:2"]);
    folder.usrc("run bare.asm --frames 9").fails(1, &["the stack has no room"]);
    folder.usrc("build own.asm -o a.z80").ok();
    folder.usrc("run a.z80 --frames 9 --screenshot a.scr").ok();
    assert_eq!(folder.bytes("a.scr")[..2], [0xaa; 2]);
}

#[test]
fn a_load_that_reaches_the_stack_is_overwritten_as_in_fuse() {
    let source = " org 8000h\n ld sp,0a014h\n ld ix,0a000h\n ld de,16\n ld a,0ffh\n scf\n call 556h\n\
        \x20di\n ld hl,0a000h\n ld de,4000h\n ld bc,16\n ldir\n halt\n";
    let folder = Folder::with(&[("a.asm", source)]);
    folder.write("a.tap", [&[18, 0, 0xff][..], &[0xaa; 16], &[0xff]].concat());
    folder.usrc("run a.asm --tape a.tap --screenshot a.scr").ok();
    assert_eq!(folder.bytes("a.scr")[10..16], [0xaa, 0xaa, 0xe6, 0x05, 0xcd, 0x05]);
}

#[test]
fn a_snapshot_that_starts_within_the_interrupt_takes_it_after_ei_as_in_fuse() {
    const IFF1: usize = 27;
    let code = format!(" ei! nop! nop! ld bc,(23672){PRINT}");
    assert_eq!(with_z80(&code, &[(IFF1, 0)]).usrc("run p.z80").ok(), "1");
    assert_eq!(with_z80(&code, &[]).usrc("run p.z80").ok(), "0");
}
