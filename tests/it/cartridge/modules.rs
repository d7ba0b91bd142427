//! A listing that is built together with other modules.

use crate::support::Folder;

const MODULE: &str = "  org 8000h\nstart: ld bc,7\n  ret\ndraw: ld bc,8\n  ret\n\
    print_score: ld bc,9\n  ret\nx: defb 5\nrnd: ret\ncode: defb 1,2\nint1: defb 6\ncode2: defb 4\n";

#[track_caller]
fn prints(basic: &str, expected: &str) {
    let folder = Folder::with(&[("p.bas", basic), ("m.asm", MODULE)]);
    assert_eq!(folder.usrc("run p.bas m.asm").ok(), expected);
    folder.usrc("build p.bas m.asm -o p.tap -o p.z80").ok();
    assert_eq!(folder.usrc("run p.tap").ok(), expected);
    assert_eq!(folder.usrc("run p.z80").ok(), expected);
}

#[test]
fn basic_sees_their_labels_after_a_clear_too() {
    prints(
        "10 CLEAR start-1: PRINT USR start;USR draw;USR print_score;PEEK X;PEEK (code+1)\n",
        "78952\n",
    );
}

#[test]
fn forth_gets_their_labels() {
    prints("10 LET forth=1: REM # % w GET x C@ . ; w 0 GET start USR . CR\n", "57\n");
}

#[test]
fn the_programs_own_names_come_first() {
    prints("10 LET start=1: PRINT start;\"x\";INT rnd: REM x\n", "1x0\n");
    prints("10 DEF FN f(x)=x+1: PRINT FN f(2);PEEK x\n", "35\n");
    prints("10 DIM x(2): LET x$=\"a\": PRINT x(1);x$;PEEK x\n", "0a5\n");
}

#[test]
fn plain_basic_stays_below_them() {
    prints("10 PRINT PEEK 23730+256*PEEK 23731\n", "32767\n");
}

#[test]
fn a_label_may_be_a_keyword_and_digits() {
    prints("10 PRINT PEEK int1;PEEK code2;INT 1.5\n", "641\n");
}

#[test]
fn they_may_leave_basic_little_room() {
    let folder = Folder::with(&[("p.bas", "10 PRINT 1\n"), ("m.asm", " org 24000\n ret\n")]);
    folder.usrc("build p.bas m.asm -o p.tap -o p.z80").ok();
    for inputs in ["p.bas m.asm", "p.tap", "p.z80"] {
        assert_eq!(folder.usrc(&format!("run {inputs}")).ok(), "1\n");
    }
}

#[test]
fn a_listing_has_the_cells_and_values_of_a_forth_module() {
    let folder = Folder::with(&[
        ("p.bas", "10 POKE cnt,5: RANDOMIZE USR show: PRINT \" \";lim\n"),
        ("m.fs", "VAR cnt 10 CONST lim % show cnt ? ;\n"),
    ]);
    assert_eq!(folder.usrc("run p.bas m.fs").ok(), "5 10\n");
    folder.usrc("build p.bas m.fs -o p.tap").ok();
    assert_eq!(folder.usrc("run p.tap").ok(), "5 10\n");
}

#[test]
fn a_modules_label_may_be_spelt_like_a_function_or_hidden_by_the_listings() {
    let listing = "10 LET assemble=1: REM ! org 60000!own ret\n20 PRINT PEEK (sin+1);INT rnd;own\n";
    let module = " org 50000\nsin: defb 4,5\nrnd: ret\nown: ret\n";
    let folder = Folder::with(&[("p.bas", listing), ("m.asm", module)]);
    assert_eq!(
        folder.usrc("run p.bas m.asm").fails(0, &["`rnd` is the function"]).stdout,
        "5060000\n"
    );
    folder.usrc("build p.bas m.asm -o p.tap").ok();
    assert_eq!(folder.usrc("run p.tap").ok(), "5060000\n");
}

#[test]
fn a_run_warns_of_code_that_replaces_a_modules() {
    let listing = "10 LET assemble=1: REM ! org 8000h! ret\n";
    let folder = Folder::with(&[("p.bas", listing), ("m.asm", "other: nop\n")]);
    folder.usrc("run p.bas m.asm").fails(0, &["replaces another module's, at 8000h"]);
}
