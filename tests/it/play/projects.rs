//! Saves, errors, and checks that are made of a play.

use serde_json::json;

use super::tab::{Playing, Tab};
use crate::support::Folder;

const BORDER: &str = " org 8000h\n ld a,COLOUR\n out (254),a\nwait: halt\n jr wait\n";

fn until_border_is(tab: &mut Tab, colour: u8) {
    tab.until(|tab| tab.sight.first().is_some_and(|run| run & 15 == colour));
}

fn save_check(tab: &mut Tab, name: &str) -> String {
    String::from_utf8(tab.ask(json!({ "type": "check", "name": name }))).unwrap()
}

#[test]
fn a_program_that_does_not_build_can_be_mended_in_the_project_file() {
    let folder = Folder::with(&[
        ("usrc.toml", "version = 1\ninputs = ['src/a.asm']\n"),
        ("src/a.asm", BORDER),
    ]);
    let playing = Playing::start(&folder.path("src"), "");
    let tab = &mut playing.open();
    tab.until(|tab| tab.facts["isBroken"] == true);
    assert!(tab.facts["buildReport"].as_str().unwrap().contains("src/a.asm:2:7"));
    folder.write(
        "usrc.toml",
        "version = 1\ninputs = ['src/a.asm']\n[play]\ndefine = { COLOUR = 3 }\n",
    );
    until_border_is(tab, 3);
    folder.write("usrc.toml", "version = 1\nimputs = 3\n");
    tab.until(|tab| tab.facts["buildReport"].as_str().unwrap().contains("usrc.toml:2:1"));
    tab.wait(3);
}

#[test]
fn a_check_has_the_flags_that_were_played_with() {
    let manifest = "version = 1\r\n[programs.main]\r\ninputs = ['a.asm']\r\ndefine = { COLOUR = 1 }\r\nkeys = 'x'";
    let folder = Folder::with(&[
        ("usrc.toml", manifest),
        ("a.asm", BORDER),
        ("checks/it-s-red.png", "mine"),
    ]);
    let playing = Playing::start(&folder.path(""), "-D COLOUR=2 --machine 128 --check");
    let tab = &mut playing.open();
    tab.wait(5);
    assert!(save_check(tab, "../it's \"red\"").contains("checks/it-s-red-2.png"));
    assert!(save_check(tab, "../it's \"red\"").contains("already"));
    let text = folder.text("usrc.toml");
    assert!(text.starts_with(manifest) && text.contains("\r\ndefine = \"COLOUR=2\"\r\n"), "{text}");
    assert!(folder.usrc("test").ok().contains("it's \"red\" ... ok"));
    assert_eq!(folder.text("checks/it-s-red.png"), "mine");
    tab.wait(20);
    assert_eq!(tab.facts["builds"], 1);
    folder.write("a.asm", BORDER.replace("COLOUR", "5"));
    folder.usrc("test").fails(1, &[]);
}

#[test]
fn a_check_that_would_fail_is_not_added() {
    let manifest = "version = 1\ninputs = ['a.asm']\n[play]\ncheck = true\n";
    let folder =
        Folder::with(&[("usrc.toml", manifest), ("a.asm", " org 8000h\n halt\n ld (5),a\n ret\n")]);
    let playing = Playing::start(&folder.path(""), "");
    let tab = &mut playing.open();
    tab.until_it_is("failed");
    assert!(tab.facts["runReport"].as_str().unwrap().contains("a.asm:3:2"), "{}", tab.facts);
    assert!(save_check(tab, "wrong").contains("has not been added"));
    assert!(folder.text("usrc.toml") == manifest && !folder.path("checks").exists());
}

#[test]
fn a_replay_that_crashes_keeps_its_goal_for_the_next_save() {
    let folder = Folder::with(&[("a.asm", &BORDER.replace("COLOUR", "1"))]);
    let playing = Playing::start(&folder.path(""), "a.asm --replay");
    let tab = &mut playing.open();
    tab.wait(20);
    tab.switch("pause", true);
    tab.until_it_is("paused");
    let frame = tab.frame();
    folder.write("a.asm", " org 8000h\n halt\n rst 0\n");
    tab.until_it_is("failed");
    folder.write("a.asm", BORDER.replace("COLOUR", "6"));
    tab.until_it_is("paused");
    assert_eq!((tab.frame(), tab.sight[0] & 15), (frame, 6));
}

#[test]
fn a_replay_has_the_key_that_crashed_the_program() {
    let source = " org 8000h\nwait: halt\n ld a,0fbh\n in a,(254)\n rra\n jr c,wait\n ld a,2\n out (254),a\n ld (0),a\n";
    let folder = Folder::with(&[("a.asm", source)]);
    let playing = Playing::start(&folder.path(""), "a.asm --check --replay");
    let tab = &mut playing.open();
    tab.wait(5);
    tab.send(json!({ "type": "keys", "down": ["q"] }));
    tab.until_it_is("failed");
    tab.send(json!({ "type": "keys", "down": [] }));
    let script = tab.ask(json!({ "type": "script" }));
    let frame = tab.frame();
    folder.write("a.asm", source.replace("a,2", "a,3"));
    tab.until(|tab| tab.sight[0] & 15 == 3 || tab.frame() > frame);
    assert_eq!(tab.ask(json!({ "type": "script" })), script);
}

#[test]
fn a_check_is_for_the_machine_that_was_played() {
    let manifest =
        "version = 1\ninputs = ['a.asm']\ndefine = { COLOUR = 1 }\n[test]\nmachine = 128\n";
    let folder = Folder::with(&[("usrc.toml", manifest), ("a.asm", BORDER)]);
    let playing = Playing::start(&folder.path(""), "");
    let tab = &mut playing.open();
    tab.wait(5);
    save_check(tab, "blue");
    assert!(folder.text("usrc.toml").contains("machine = \"48\""));
}

#[test]
fn keys_that_wait_in_a_pause_outlast_a_replay() {
    let listing = "10 INPUT LINE a$: BORDER LEN a$: PAUSE 0\n";
    let folder = Folder::with(&[("a.bas", listing)]);
    let playing = Playing::start(&folder.path(""), "a.bas --replay");
    let tab = &mut playing.open();
    tab.wait(20);
    tab.switch("pause", true);
    for down in [&["a"][..], &["b"], &["c"], &["enter"], &[]] {
        tab.send(json!({ "type": "keys", "down": down }));
    }
    tab.ask(json!({ "type": "script" }));
    folder.write("a.bas", format!("{listing}20 REM\n"));
    tab.until(|tab| tab.facts["builds"] == 2);
    tab.switch("pause", false);
    tab.wait(50);
    assert_eq!(tab.sight[0] & 15, 3);
}
