//! What has been played is what `usrc run --keys-file` does, whatever kind of program it is.

use serde_json::json;

use super::tab::{Playing, Tab};
use crate::support::Folder;

/// Draws what it reads of some keys, as fast as it can, so that the picture shows when they changed.
const TRACER: &str = " org 8000h\nagain: ld hl,4000h\nnext: ld a,0fbh\n in a,(254)\n add a,(hl)\n rlca\n\
    \x20ld (hl),a\n out (254),a\n inc hl\n ld a,h\n cp 5bh\n jr nz,next\n jr again\n";

fn hold(tab: &mut Tab, keys: &[&str], frames: u64) {
    tab.send(json!({ "type": "keys", "down": keys }));
    tab.wait(frames);
}

/// Plays, rewinds and plays on, and then compares a run with the last frame.
fn assert_replays(folder: &Folder, inputs: &str) {
    let playing = Playing::start(&folder.path(""), inputs);
    let tab = &mut playing.open();
    tab.switch("fast", true);
    hold(tab, &["q"], 270);
    tab.switch("fast", false);
    hold(tab, &["w", "e"], 9);
    hold(tab, &["r"], 14);
    let turn = tab.frame();
    tab.switch("rewind", true);
    tab.until(|tab| tab.frame() < turn - 6);
    tab.switch("rewind", false);
    tab.until_it_is("playing");
    hold(tab, &["t"], 7);
    tab.switch("pause", true);
    tab.until_it_is("paused");
    let script = String::from_utf8(tab.ask(json!({ "type": "script" }))).unwrap();
    assert!(script.contains("{press t}"), "{script}");
    folder.write("a.keys", &script);
    folder.usrc(&format!("run {inputs} --keys-file a.keys --screenshot a.png")).ok();
    assert!(folder.bytes("a.png") == tab.ask(json!({ "type": "screenshot" })), "{script}");
    folder.write("a.keys", script.replace("{press t}", "{wait 1}{press t}"));
    folder.usrc(&format!("run {inputs} --keys-file a.keys --expect-screen a.png")).fails(1, &[]);
}

#[test]
fn source_does_with_a_check() {
    assert_replays(&Folder::with(&[("a.asm", TRACER)]), "a.asm --machine 128 --check=rom");
}

#[test]
fn a_tape_does() {
    let folder = Folder::with(&[("a.asm", TRACER)]);
    folder.usrc("build a.asm -o a.tap").ok();
    assert_replays(&folder, "a.tap");
}

#[test]
fn a_snapshot_from_the_middle_of_a_frame_does() {
    let folder = Folder::with(&[("a.asm", TRACER)]);
    folder.usrc("build a.asm -o a.z80").ok();
    let mut snapshot = folder.bytes("a.z80");
    // The high part of the T-state counter, which counts quarters of a frame.
    snapshot[57] = 1;
    folder.write("a.z80", snapshot);
    assert_replays(&folder, "a.z80");
}

#[test]
fn forth_does() {
    let text = ": main begin $5b00 $4000 do $fbfe p@ i c@ + 3 * i c! loop again ;";
    assert_replays(&Folder::with(&[("a.fs", text)]), "a.fs --forth standard");
}

#[test]
fn a_listing_does_whose_forth_never_returns() {
    let listing = "10 LET assemble=1: REM ! org 60000!rd ld a,251! in a,(254)! ld c,a! ret\n\
        20 LET forth=1: REM # GET rd CONST keys\n\
        30 REM # % go BEGIN 18432 16384 DO I C@ 0 keys USR + 3 * I C! LOOP 0 UNTIL ; go\n";
    assert_replays(&Folder::with(&[("a.bas", listing)]), "a.bas");
}

/// Types each of `texts` once the one before has been answered with a line.
fn assert_terminal_replays(folder: &Folder, inputs: &str, texts: &[&str]) {
    let playing = Playing::start(&folder.path(""), inputs);
    let tab = &mut playing.open();
    for (index, text) in texts.iter().enumerate() {
        tab.send(json!({ "type": "text", "text": text }));
        tab.until(|tab| tab.sight.iter().filter(|&&it| it == b'\n').count() > index);
    }
    folder.write("a.keys", tab.ask(json!({ "type": "script" })));
    assert_eq!(folder.usrc(&format!("run {inputs} --keys-file a.keys")).ok().as_bytes(), tab.sight);
}

#[test]
fn a_board_that_counts_while_it_polls_does() {
    let source = " org 0\nwait: inc b\n ld a,b\n ld (8000h),a\n inc hl\n in a,(80h)\n rrca\n jr nc,wait\n\
        \x20in a,(81h)\n out (81h),a\n ld a,b\n and 31\n or 64\n out (81h),a\n ld a,10\n out (81h),a\n jr wait\n";
    assert_terminal_replays(
        &Folder::with(&[("a.asm", source)]),
        "a.asm --machine sbc",
        &["a", "\x1b", "{"],
    );
}

#[test]
fn cpm_does_while_it_waits_for_lines() {
    let source = " org 100h\nask: ld c,10\n ld de,line\n call 5\n ld c,2\n ld e,10\n call 5\n jr ask\nline: defb 20\n defs 21\n";
    assert_terminal_replays(
        &Folder::with(&[("a.asm", source)]),
        "a.asm --machine cpm",
        &["one\r", "tw\x08o\r"],
    );
}

#[test]
fn a_person_at_the_prompt_goes_on_after_a_report() {
    let folder = Folder::with(&[("a.bas", "10 SAVE \"idle\"\n")]);
    folder.usrc("run a.bas --save-tape a.tap").ok();
    // `p` is PRINT. The first command has no such variable.
    folder.write("a.keys", "{version 1}\n{wait 50} p x \\n\n{wait 20} p 7 \\n\n{end 200}\n");
    assert_eq!(folder.usrc("run a.tap --keys-file a.keys").ok().trim(), "7");
}

#[test]
fn a_program_that_reads_last_k_gets_double_letters() {
    let folder = Folder::with(&[("a.fs", ": main 4 0 do key emit loop ;")]);
    let playing = Playing::start(&folder.path(""), "a.fs --forth standard");
    let tab = &mut playing.open();
    tab.wait(5);
    for key in ["l", "l", "o", "o"] {
        hold(tab, &[key], 0);
        hold(tab, &[], 0);
    }
    tab.until(|tab| tab.status["motion"] == "finished" || tab.frame() > 500);
    folder.write("a.keys", tab.ask(json!({ "type": "script" })));
    assert_eq!(folder.usrc("run a.fs --forth standard --keys-file a.keys").ok(), "lloo");
}

#[test]
fn a_busy_cpm_program_hears_a_person_at_once() {
    let source = " org 100h\n ld c,1\n call 5\nbusy: ld hl,(count)\n inc hl\n ld (count),hl\n ld c,11\n call 5\n or a\n jr z,busy\n ret\ncount: defw 0\n";
    let script = "{send 0d}{at 5}{send 03}{end 100}";
    let folder = Folder::with(&[("a.asm", source), ("a.keys", script)]);
    folder.usrc("run a.asm --machine cpm --keys-file a.keys --report a.json").ok();
    assert!(folder.text("a.json").contains("\"frames\": 5,"), "{}", folder.text("a.json"));
}

#[test]
fn a_snapshot_of_plain_basic_goes_on_in_step() {
    let folder = Folder::with(&[("a.bas", "10 POKE 16384,PEEK 23672: GO TO 10\n")]);
    let playing = Playing::start(&folder.path(""), "a.bas");
    let tab = &mut playing.open();
    tab.wait(5);
    tab.switch("pause", true);
    tab.until_it_is("paused");
    folder.write("a.z80", tab.ask(json!({ "type": "snapshot" })));
    folder.usrc("run a.z80 --frames 10 --screenshot later.scr").ok();
    folder.usrc(&format!("run a.bas --frames {} --expect-screen later.scr", tab.frame() + 10)).ok();
}

#[test]
fn a_game_that_pauses_and_reads_ports_can_have_two_keys_down() {
    let listing = "10 PAUSE 1: IF IN 57342<>190 OR IN 65022<>190 THEN GO TO 10\n";
    let folder = Folder::with(&[("a.bas", listing)]);
    let playing = Playing::start(&folder.path(""), "a.bas");
    let tab = &mut playing.open();
    tab.wait(10);
    hold(tab, &["p"], 10);
    hold(tab, &["p", "a"], 0);
    tab.until(|tab| tab.status["motion"] == "finished" || tab.frame() > 500);
    assert_eq!(tab.status["motion"], "finished");
}
