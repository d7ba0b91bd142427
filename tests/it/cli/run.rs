//! `usrc run`: how a run ends, and what it is held against.

use serde_json::{Value, json};

use crate::support::Folder;

/// 10 + 10 + 10 T-states.
const QUICK: &str = " org 8000h\n ld bc,1234h\n ld de,5678h\n ret\n";
const HELLO: &str = " org 8000h\n ld a,'h'\n rst 16\n ld a,'i'\n rst 16\n ld a,13\n rst 16\n ret\n";

fn report(folder: &Folder) -> Value {
    serde_json::from_str(&folder.text("r.json")).unwrap()
}

#[test]
fn every_kind_of_file_reports_from_the_entry_point() {
    let folder = Folder::with(&[("a.asm", QUICK)]);
    folder.usrc("build a.asm -o a.tap -o a.tzx -o a.sna -o b.z80 -o a.obj -o a.hex -o a.bin").ok();
    for input in ["a.asm", "a.tap", "a.tzx", "a.sna", "b.z80", "a.obj", "a.hex", "a.bin@32768"] {
        folder.usrc(&format!("run {input} --report r.json")).ok();
        let report = report(&folder);
        let seen = json!([
            report["version"],
            report["stop"],
            report["tstates"],
            report["frames"],
            report["registers"]["bc"],
            report["registers"]["de"]
        ]);
        assert_eq!(seen, json!([1, "returned", 30, 0, 0x1234, 0x5678]), "{input}");
    }
}

#[test]
fn a_next_program_runs_from_its_nex_file() {
    let folder =
        Folder::with(&[("a.asm", " org 8000h\n ld de,0607h\n mul d,e\n ld a,e\n rst 16\n ret\n")]);
    folder.usrc("build a.asm -o a.nex").ok();
    assert_eq!(folder.usrc("run a.nex").ok(), "*");
}

#[test]
fn frames_or_a_dead_halt_end_a_run_well() {
    let folder = Folder::with(&[
        ("loop.asm", " org 8000h\nloop: halt\n jr loop\n"),
        ("halt.asm", " org 8000h\n di\n halt\n"),
    ]);
    folder.usrc("run loop.asm --frames 7 --report r.json").ok();
    assert_eq!(json!([report(&folder)["stop"], report(&folder)["frames"]]), json!(["frames", 7]));
    folder.usrc("run halt.asm --report r.json").ok();
    assert_eq!(report(&folder)["stop"], "halted");
}

#[test]
fn a_run_that_goes_wrong_names_the_line() {
    let folder = Folder::with(&[
        ("loop.asm", " org 8000h\n nop\nspin: jr spin\n"),
        ("key.asm", " org 8000h\n ld a,1\n call 1601h\nwait: call 15d4h\n ret\n"),
        ("reset.asm", " org 8000h\n nop\n jp 0\n"),
        ("error.asm", " org 8000h\n rst 8\n defb 10\n"),
        ("error.bas", "10 PRINT 1\n20 PRINT 2: PRINT 1/0\n"),
    ]);
    folder
        .usrc("run loop.asm --max-tstates 1000 --report r.json")
        .fails(1, &["looping at spin", "loop.asm:3"]);
    assert_eq!(report(&folder)["stop"], "limit");
    folder.usrc("run key.asm --max-tstates 200000").fails(1, &["looping at wait", "key.asm:4"]);
    folder.usrc("run reset.asm").fails(1, &["reset", "reset.asm:3"]);
    folder.usrc("run error.asm").fails(1, &["B Integer out of range", "error.asm:2"]);
    assert_eq!(
        folder.usrc("run error.bas").fails(1, &["6 Number too big, 20:2", "error.bas:2"]).stdout,
        "1\n2\n"
    );
}

#[test]
fn five_emulated_minutes_is_the_limit() {
    let folder = Folder::with(&[("a.asm", " org 8000h\nidle: halt\n jr idle\n")]);
    folder.usrc("run a.asm --report r.json").fails(1, &["looping at idle"]);
    assert_eq!(report(&folder)["frames"], 5 * 60 * 50);
}

#[test]
fn keys_reach_a_program_from_source_and_from_tape() {
    let folder = Folder::with(&[("a.bas", "10 INPUT n: PRINT n*2\n")]);
    folder.usrc("build a.bas -o a.tap").ok();
    for input in ["a.bas", "a.tap"] {
        assert_eq!(folder.usrc(&format!("run {input} --keys 21\\n")).ok(), "42\n");
    }
}

#[test]
fn unexpected_output_is_shown_as_a_diff() {
    let folder = Folder::with(&[("a.asm", HELLO), ("right.txt", "hi\r\n"), ("wrong.txt", "ho\n")]);
    folder.usrc("run a.asm --expect-output right.txt").ok();
    folder.usrc("run a.asm --expect-output wrong.txt").fails(1, &["-ho", "+hi"]);
    folder.usrc("run a.asm --expect-output missing.txt").fails(2, &[]);
}

#[test]
fn an_unexpected_screen_is_shown_as_a_picture() {
    // The byte at 4021h is the top row of the character cell at row 1, column 1.
    let folder = Folder::with(&[("a.asm", " org 8000h\n ld a,bits\n ld (4021h),a\n ret\n")]);
    folder.usrc("run a.asm -D bits=1 --screenshot a.png --screenshot a.scr").ok();
    assert_eq!(folder.bytes("a.scr")[0x21], 1);
    for expected in ["a.png", "a.scr"] {
        folder.usrc(&format!("run a.asm -D bits=1 --expect-screen {expected}")).ok();
        folder
            .usrc(&format!("run a.asm -D bits=7 --expect-screen {expected} --screen-diff d.png"))
            .fails(1, &["2 pixels", "x=13, y=8"]);
    }
    let mut reader =
        png::Decoder::new(std::io::Cursor::new(folder.bytes("d.png"))).read_info().unwrap();
    let mut pixels = vec![0; 320 * 240];
    reader.next_frame(&mut pixels).unwrap();
    let red: Vec<usize> = (0..pixels.len()).filter(|&at| pixels[at] == 10).collect();
    assert_eq!(red, [32 * 320 + 45, 32 * 320 + 46]);
}

#[test]
fn guards_stop_at_the_line_that_goes_astray() {
    let cases = [
        ("rom", " ld hl,100\n ld (hl),a\n ret\n", "in the ROM", 3),
        ("stack", " ld sp,top\ndeep: call deep\n defs 8\ntop:\n", "stack grows into the code", 3),
        (
            "stack",
            " ld sp,top\ndeep: call deep\n defb 1\n defs 8\ntop:\n",
            "stack grows into the data",
            3,
        ),
        ("execute", " nop\n defb 0\n ret\n", "data is executed", 3),
        ("execute", " nop\n jp 9000h\n", "never loaded", 3),
    ];
    for (guard, body, message, line) in cases {
        let folder = Folder::with(&[("a.asm", &format!(" org 8000h\n{body}"))]);
        for flag in [format!("--check={guard}"), "--check".into()] {
            folder
                .usrc(&format!("run {flag} a.asm"))
                .fails(1, &[message, &format!("a.asm:{line}")]);
        }
    }
}

#[test]
fn guards_let_the_rom_and_copied_code_be() {
    let copier = " org 8000h\n ld a,0c9h\n ld (9000h),a\n call 9000h\n halt\n ld bc,1234\n call 2d2bh\n call 2de3h\n ret\n";
    assert_eq!(Folder::with(&[("a.asm", copier)]).usrc("run --check a.asm").ok(), "1234");
}
