//! What `usrc build` makes of a mixed program.

use crate::formats::rustzx::Spectrum;
use crate::support::Folder;

const MIXED: &str = "10 LET assemble=1\n20 REM ! org 40000!twice sla c! rl b! ret\n\
    30 LET forth=1: REM # 21 GET twice USR .\n40 PRINT \" \";twice\n";

#[test]
fn the_tape_keeps_the_basic_but_not_the_source() {
    let folder = Folder::with(&[("p.bas", MIXED)]);
    folder.usrc("build p.bas -o p.tap").ok();
    let listed = folder.usrc("inspect p.tap").ok();
    for kept in ["10 LET assemble=1: LET twice=40000", "30 LET forth=USR ", "40 PRINT \" \";twice"]
    {
        assert!(listed.contains(kept), "{listed}");
    }
    assert!(!listed.contains("REM !") && !listed.contains("REM #"), "{listed}");
}

#[test]
fn a_snapshot_runs_the_basic_too() {
    let folder = Folder::with(&[("p.bas", MIXED)]);
    folder.usrc("build p.bas -o p.sna -o p.z80").ok();
    assert_eq!(folder.usrc("run p.z80").ok(), "42 40000\n");
    assert_eq!(Spectrum::from_sna(folder.bytes("p.sna")).finish().trim_end(), "42 40000");
}

#[test]
fn the_tape_leaves_the_same_screen_as_the_listing() {
    let folder = Folder::with(&[("p.bas", MIXED)]);
    folder.usrc("build p.bas -o p.tap").ok();
    folder.usrc("run p.bas --screenshot p.scr").ok();
    folder.usrc("run p.tap --expect-screen p.scr").ok();
}

#[test]
fn a_program_that_never_ends_still_builds() {
    for ending in ["40 PAUSE 0", "40 GO TO 40", "40 INPUT a: GO TO 10", "40 RANDOMIZE USR spin"] {
        let text = format!(
            "10 LET assemble=1\n20 REM ! org 40000!spin jr spin\n30 PRINT spin\n{ending}\n"
        );
        let folder = Folder::with(&[("p.bas", &text)]);
        folder.usrc("build p.bas -o p.tap -o p.bin").ok();
        assert_eq!(folder.bytes("p.bin"), [0x18, 0xfe]);
        assert_eq!(folder.usrc("run p.tap --frames 50").ok(), "40000\n");
    }
}

#[test]
fn a_binary_gathers_every_pass_of_a_loop() {
    let text = "10 FOR i=0 TO 3: LET assemble=1: NEXT i\n20 REM ! org 40000+i! defb i*i\n";
    let folder = Folder::with(&[("p.bas", text)]);
    folder.usrc("build p.bas -o p.bin").ok();
    assert_eq!(folder.bytes("p.bin"), [0, 1, 4, 9]);
}

#[test]
fn an_error_before_the_invocation_fails_the_build() {
    let folder = Folder::with(&[("p.bas", "10 LET a=1/0\n20 LET assemble=1: REM ! nop\n")]);
    folder.usrc("build p.bas -o p.bin").fails(1, &["p.bas:1:4", "6 Number too big, 10:1"]);
}

#[test]
fn the_clock_cannot_be_fixed_at_build_time() {
    for start in ["RANDOMIZE: LET n=INT (RND*9)", "LET n=PEEK 23672", "LET n=CODE INKEY$"] {
        let text = format!("10 {start}\n20 LET assemble=1: REM ! org 40000! defb n\n");
        let folder = Folder::with(&[("p.bas", &text)]);
        folder.usrc("build p.bas -o p.bin").fails(1, &["cannot be fixed at build time", "`n`"]);
    }
}

#[test]
fn rnd_in_assembly_needs_a_known_seed() {
    let text = "10 RANDOMIZE 1: LET assemble=1: REM ! org 40000! defw RND*65536\n";
    let folder = Folder::with(&[("p.bas", text), ("clock.bas", &text.replace(" 1:", ":"))]);
    folder.usrc("build p.bas -o p.bin").ok();
    // The Spectrum manual's formula: 75 * (seed + 1) MOD 65537 - 1.
    assert_eq!(folder.bytes("p.bin"), [149, 0]);
    folder.usrc("build clock.bas -o p.bin").fails(1, &["cannot be fixed at build time", "RND"]);
}

#[test]
fn source_may_be_larger_than_the_spectrum() {
    let lines: String = (0..12_000).map(|n| format!("REM !l{n} inc bc ; one more\n")).collect();
    let text =
        format!("LET assemble=1\nPRINT USR l11990-l11990\nREM ! org 40000\n{lines}REM ! ret\n");
    let folder = Folder::with(&[("p.bas", &text)]);
    assert_eq!(folder.usrc("run p.bas").ok(), "10\n");
}

#[test]
fn a_line_can_be_given_more_labels_than_statements() {
    let labels: String = (0..130).map(|n| format!("REM !l{n} nop\n")).collect();
    let text = format!("LET assemble=1\nPRINT VAL (\"l\"+STR$ 129)\nREM ! org 40000\n{labels}");
    let folder = Folder::with(&[("p.bas", &text)]);
    folder.usrc("build p.bas -o p.tap").ok();
    assert_eq!(folder.usrc("run p.tap").ok(), "40129\n");
}

#[test]
fn endless_assembling_meets_a_limit() {
    let comment = "x".repeat(1 << 20);
    let text = format!("10 LET assemble=1: GO TO 10\n20 REM ! org 40000! nop ;{comment}\n");
    let folder = Folder::with(&[("p.bas", &text)]);
    folder.usrc("run p.bas --message-format short").fails(1, &["p.bas:1:4", "limit of 64 MiB"]);
}

#[test]
fn a_dictionary_is_laid_out_as_in_figure_5() {
    let text =
        "10 INPUT n\n20 LET forth=1\n30 REM # STACK 33000 % cube DUP DUP * * ; GET n cube .\n";
    let folder = Folder::with(&[("p.bas", text)]);
    folder.usrc("build p.bas -o p.bin -o p.obj").ok();
    let bytes = folder.bytes("p.bin");
    assert_eq!((&bytes[2..7], bytes.last()), (&b"\x04cube"[..], Some(&0xc9)));
    assert_eq!(folder.bytes("p.obj")[..3], [0xff, 0xe9, 0x80]);
    folder.write("p.bas", text.replace("cube .", "CONST k"));
    folder.usrc("build p.bas -o p.bin").fails(1, &["dictionary cannot be fixed", "`n`"]);
}

/// What `input` prints from its source, which its tape must print too.
#[track_caller]
fn printed_by_both(input: &str, text: &str) -> String {
    let folder = Folder::with(&[(input, text)]);
    folder.usrc(&format!("build {input} -o p.tap")).ok();
    let printed = folder.usrc(&format!("run {input}")).ok();
    assert_eq!(folder.usrc("run p.tap").ok(), printed);
    printed
}

#[test]
fn a_plain_file_has_the_room_and_the_dictionary_of_a_run() {
    for (text, expected) in [
        ("% t 8000 0 DO 1 LOOP ; % s 0 8000 0 DO + LOOP ; HERE DROP t s .", "8000"),
        ("% r DUP IF 1- r 1+ THEN ; 4000 r .", "4000"),
        ("HERE % a 1 . ; FORGET a HERE - .", "0"),
        ("1 2 >R 3 R> . . .", "231"),
        ("% f 9 HERE 20 + ! ; f % main 1 . 2 . 3 . 4 . 5 . 6 . ;", "123456"),
    ] {
        assert_eq!(printed_by_both("p.fs", text), expected);
    }
}

#[test]
fn a_dictionary_that_is_always_the_same_has_the_addresses_of_a_run() {
    let text = "10 LET forth=1: REM # STACK 40000 % a 1 . ; VAR v\n\
        20 FOR i=1 TO 2: LET forth=1: REM # ' a U. SP v U. SP HERE U. CR\n30 NEXT i\n";
    assert!(printed_by_both("p.bas", text).starts_with("40005 "));
}

#[test]
fn the_tape_takes_little_from_basic() {
    let text = "10 DIM a(3400): LET forth=1: REM # 1 DROP\n20 PRINT 65536-USR 7962\n";
    let folder = Folder::with(&[("p.bas", text)]);
    folder.usrc("build p.bas -o p.tap").ok();
    let free = |input| folder.usrc(&format!("run {input}")).ok().trim().parse::<u32>().unwrap();
    assert!(free("p.bas") - free("p.tap") < 350);
}

#[test]
fn what_fails_in_a_run_fails_on_the_tape() {
    for (forth, report) in [
        ("w", "C Nonsense in BASIC"),
        ("% v w ;", "C Nonsense in BASIC"),
        ("FORGET w", "C Nonsense in BASIC"),
        ("% leave R> DROP ; leave", "C Nonsense in BASIC"),
        ("1 . .", "4 Out of memory"),
        ("R>", "4 Out of memory"),
        ("30000 ALLOT", "4 Out of memory"),
    ] {
        let text =
            format!("10 IF 0 THEN LET forth=1: REM # % w ;\n20 LET forth=1: REM # {forth}\n");
        let folder = Folder::with(&[("p.bas", &text)]);
        folder.usrc("run p.bas").fails(1, &["p.bas:2:"]);
        folder.usrc("build p.bas -o p.tap").ok();
        folder.usrc("run p.tap").fails(1, &[report]);
    }
}

#[test]
fn a_dictionary_that_varies_cannot_be_saved_or_linked() {
    let varying = "10 LET forth=1: REM # STACK 33000\n20 IF RND THEN LET forth=1: REM # % w ;\n";
    for (rest, what) in [
        ("30 LET l=0: LET forth=1: REM # LAST PUT l\n40 SAVE \"d\" CODE 33001,99\n", "saves"),
        ("30 LET forth=1: REM # 33100 33001 LINK\n", "`LINK`"),
    ] {
        let folder = Folder::with(&[("p.bas", &format!("{varying}{rest}"))]);
        folder.usrc("build p.bas -o p.tap").fails(1, &[what, "more than one order"]);
    }
}
