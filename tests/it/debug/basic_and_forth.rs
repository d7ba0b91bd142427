//! `LET debug`, built files, and Forth.

use super::{SUM, assert_holds, debug};
use crate::support::Folder;

const INVOKING: &str = "\
10 LET assemble=1
20 REM ! org 40000
30 REM !go ld a,7! ld (cell),a! ret
40 REM !cell defb 1
50 FOR i=1 TO 2: PRINT \"before\": LET debug=go: PRINT PEEK cell: NEXT i
";

#[test]
fn let_debug_opens_the_panel_each_time_and_x_returns_to_basic() {
    for command in ["run", "debug"] {
        let stdout =
            Folder::with(&[("p.bas", INVOKING)]).call(&[command, "p.bas"], "S\nX\nG\nX\n").ok();
        assert!(stdout.starts_with("before\nAF ") && stdout.ends_with("\n7\n"), "{stdout}");
        assert_holds(
            &stdout,
            &["PC 9C40", "PC 9C42*", "p.bas:3", "\n1\nbefore\nAF ", "the program has returned"],
        );
    }
}

#[test]
fn with_no_commands_let_debug_is_left_at_once() {
    let stdout =
        Folder::with(&[("p.bas", "10 LET debug=0: PRINT \"on\"\n")]).usrc("run p.bas").ok();
    assert_holds(&stdout, &["PC 0000  F3 AF", " >0000  F3          di", "\non\n"]);
}

#[test]
fn other_basic_runs_to_its_first_machine_code() {
    let listing = INVOKING.replace("LET debug=go", "RANDOMIZE USR go");
    assert_holds(
        &debug("p.bas", &listing, &[], "B go; G").ok(),
        &["before\nAF ", "PC 9C40", "7\nbefore\nstopped by breakpoint 1 at go"],
    );
}

#[test]
fn a_tape_stops_at_its_entry_with_the_labels_of_a_map() {
    let folder = Folder::with(&[("p.asm", SUM)]);
    folder.usrc("build p.asm -o p.tap -o p.sna --map p.json").ok();
    for built in ["p.tap", "p.sna"] {
        let stdout = folder.call(&["debug", built, "p.json"], "B store\nG\n").ok();
        assert_holds(
            &stdout,
            &[" >8000  21 17 80    ld hl,total", "Calls store < add_up+1 < loop+1"],
        );
    }
}

#[test]
fn forth_shows_its_word_and_stack() {
    let source = ": 2-squared ( n -- n )\n  dup * ;\n: main -5 7 2-squared . . ;\n";
    let stdout = debug("p.fs", source, &[], "B 2-squared; G; H 1").ok();
    assert_holds(
        &stdout,
        &["Word  2-squared  at dup\nData  <2> -5 7\n", "p.fs:2", "Data  <2> -5 49\n"],
    );
}

#[test]
fn forth_that_the_cartridge_runs_can_be_stepped_both_ways() {
    let listing =
        "10 LET forth=1\n20 REM # % sq DUP * ;\n30 REM # 3 sq . 4 sq .\n40 PRINT \"end\"\n";
    let stdout = debug("p.bas", listing, &[], "O 0; G; B sq; V; V; O 2; G; F 1; G").ok();
    assert_holds(
        &stdout,
        &["Word  sq  at DUP\nData  <1> 3\n", "Data  <1> 4\n", "16end\nBASIC reports \"0 OK"],
    );
    debug("p.bas", listing, &[], "U a=1").fails(1, &["while the cartridge runs"]);
}
