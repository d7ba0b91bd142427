//! The block file.

use super::table::{BLOCK, block_file};
use crate::support::Folder;

const RUN: &str = "run p.fs --forth vforth --blocks disk";

#[test]
fn edits_reach_the_file_which_grows_with_blanks() {
    let folder = Folder::with(&[("p.fs", "3 SCR ! 1 P : SQ DUP * ;\nFLUSH"), ("disk", "short")]);
    folder.usrc(RUN).ok();
    assert_eq!(folder.text("disk"), block_file(["short", "", &format!("{:32}: SQ DUP * ;", "")]));
    folder.write("p.fs", "3 LOAD 7 SQ .");
    assert_eq!(folder.usrc(RUN).ok().trim_end(), "49");
}

#[test]
fn a_changed_buffer_is_saved_when_it_is_wanted_for_another_block() {
    let folder =
        Folder::with(&[("p.fs", ": T 6 1 DO I 48 + I BLOCK C! UPDATE LOOP ; T"), ("disk", "")]);
    folder.usrc(RUN).ok();
    assert_eq!(folder.text("disk")[..2 * BLOCK], block_file(["1", "2"]));
}

#[test]
fn a_build_leaves_the_file_alone() {
    let folder = Folder::with(&[("p.fs", "1 SCR ! 0 P NEW\nFLUSH : MAIN ;"), ("disk", "old")]);
    folder.usrc("build p.fs --forth vforth --blocks disk -o p.nex").ok();
    assert_eq!(folder.text("disk"), "old");
}

#[test]
fn a_flush_that_cannot_be_written_stops_the_word() {
    let text = ": T 1 BLOCK DROP UPDATE FLUSH BEGIN AGAIN ; T";
    let (folder, parts) = (Folder::with(&[("p.fs", text)]), ["the folder gone does not exist"]);
    folder.usrc("run p.fs --forth vforth --blocks gone/disk --max-tstates 0").fails(2, &parts);
    let prompt = ["forth", "--forth", "vforth", "--blocks", "gone/disk"];
    let outcome = folder.call(&prompt, &format!("{text}\n7 .")).fails(2, &parts);
    assert!(outcome.stdout.starts_with("7 "));
}

#[test]
fn no_other_output_replaces_the_file() {
    let folder = Folder::with(&[("p.fs", "1 ."), ("disk", "old")]);
    folder.usrc(&format!("{RUN} --report disk")).fails(2, &["would replace"]);
    assert_eq!(folder.text("disk"), "old");
}

#[test]
fn a_comment_ends_with_its_line_of_32() {
    let folder = Folder::with(&[
        ("p.fs", "1 LOAD"),
        ("disk", &format!("{:32}{:31}\\ 3 .", "\\ 1 .", "2 .")),
    ]);
    assert_eq!(folder.usrc(RUN).ok().trim_end(), "2 3");
}

#[test]
fn an_error_names_its_block_and_line() {
    let folder = Folder::with(&[("p.fs", "1 LOAD"), ("disk", &format!("{:64}1 OOPS", ""))]);
    folder.usrc(RUN).fails(1, &["OOPS", "p.fs:1:3", "in block 1, line 2"]);
}

#[test]
fn a_build_loads_blocks_and_the_program_reads_them() {
    let folder =
        Folder::with(&[("p.fs", "1 LOAD"), ("disk", &block_file([": MAIN 0 2 .LINE ;", "hello"]))]);
    folder.usrc("build p.fs --forth vforth --blocks disk -o p.nex").ok();
    assert_eq!(folder.usrc("run p.nex --blocks disk").ok().trim_end(), "hello");
}

#[test]
fn without_a_file_blocks_say_what_is_missing() {
    let folder = Folder::with(&[("p.fs", "10 LOAD 17 LOAD 20 LOAD 1 .\n1 LIST")]);
    assert_eq!(
        folder.usrc("run p.fs --forth vforth").fails(1, &["p.fs:2", "--blocks"]).stdout.trim_end(),
        "1"
    );
}

#[test]
fn a_block_that_loads_itself_meets_a_limit() {
    Folder::with(&[("p.fs", "1 LOAD"), ("disk", "1 LOAD")]).usrc(RUN).fails(1, &["limit"]);
}

#[test]
fn the_originals_screens_for_what_is_built_in_are_passed_over() {
    let mut screens = [""; 20];
    (screens[9], screens[16], screens[19]) =
        (".( Line editor. ) OOPS", ".( Case-of structure. ) OOPS", ".( Mine.)");
    let folder =
        Folder::with(&[("p.fs", "10 LOAD 17 LOAD 20 LOAD"), ("disk", &block_file(screens))]);
    assert_eq!(folder.usrc(RUN).ok().trim_end(), "Mine.");
}

#[test]
fn a_null_ends_a_screen_and_abort_ends_autoexec() {
    let disk = block_file(["2 LOAD 3 . ABORT 4 .", "1 . \0 2 ."]);
    let folder = Folder::with(&[("p.fs", "AUTOEXEC"), ("disk", &disk)]);
    assert_eq!(folder.usrc(RUN).ok().trim_end(), "1 3");
}
