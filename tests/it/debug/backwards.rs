//! Going backwards.

use super::{SUM, assert_holds, debug, trace};

const EVERYTHING: &str = "M PC SP AF BC HL R total tstates";

#[test]
fn z_retraces_s() {
    let lines = trace(SUM, &format!("{EVERYTHING}; S 20{}", "; Z".repeat(20)));
    let lines: Vec<_> = lines.split(" / ").collect();
    assert_eq!(lines.len(), 41);
    assert!(lines.iter().eq(lines.iter().rev()), "{lines:#?}");
    assert!(
        trace(SUM, "M PC; S 3; Z 2; Z 5")
            .ends_with("PC=8003 / this is as far back as history goes / PC=8000")
    );
}

#[test]
fn a_program_that_has_ended_can_be_wound_back_and_run_again() {
    let lines = trace(SUM, "O 0; G; M PC; O 2; Z; B 800Eh; V; U a='!'; G");
    assert_holds(
        &lines,
        &["PC=800F", "at loop+9 (800Eh) / PC=800E", "! / PC=800F / the program has returned"],
    );
}

#[test]
fn v_goes_back_to_breakpoints_and_watched_accesses() {
    let lines = trace(SUM, "O 0; G; B loop; W total; M PC B total; O 2; V; V; V");
    let expected = "watchpoint 2: store (8015h) writes 06h to total (8017h) / PC=8015 B=01 total=05 / \
                    stopped by breakpoint 1 at loop (8005h) / PC=8005 B=01 total=05 / \
                    watchpoint 2: store (8015h) writes 05h to total (8017h) / PC=8015 B=02 total=03";
    assert!(lines.ends_with(expected), "{lines}");
}

#[test]
fn y_finds_the_last_write_however_long_ago() {
    // Two seconds of halts lie between the write and the end: several checkpoints.
    let source = " org 8000h! ld a,7!culprit: ld (victim),a! ld b,100!wait: halt! djnz wait! ret!victim: db 0";
    let lines = trace(source, "O 0; G; M tstates victim; O 2; Y victim");
    assert!(
        lines.ends_with("culprit (8002h) writes 07h to victim (800Bh) / tstates=7 victim=00"),
        "{lines}"
    );
    debug("p.asm", SUM, &[], "S; Y total").fails(1, &["no instruction has written to 8017h"]);
}

#[test]
fn going_back_undoes_an_edit_and_a_jump() {
    assert!(
        trace(SUM, "O 0; S; U total=9; S; Z; M PC total; O 2; Z")
            .ends_with("PC=8003 total=09 / PC=8000 total=00")
    );
    assert!(
        trace(SUM, "O 0; S; U a=2; J store; M PC total; O 2; Z 2; C 3")
            .ends_with("PC=8015 total=00 / PC=8016 total=02 / PC=8003 total=02 / PC=8005 total=02")
    );
}
