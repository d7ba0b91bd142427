//! Listings as other tools and people write them.

use crate::support::Folder;

#[test]
fn every_house_style_gives_the_same_run() {
    for text in [
        "   10 LET assemble=1: GO TO 30\n   20 STOP \n   30 PRINT USR code\n   40 REM ! org 40000!code ld bc,7! ret\n",
        "10 let assemble = 1 : goto 30\r\n20 stop\r\n30 print usr code\r\n40 rem! org 40000!code ld bc,7! ret",
        "# a comment\nlet assemble=1:\\\n  go to @go\nstop\n@go: print usr code\nREM ! org 40000!code ld bc,7! ret\n",
    ] {
        let folder = Folder::with(&[("p.txt", text)]);
        assert_eq!(folder.usrc("run p.txt").ok(), "7\n", "{text}");
    }
}

#[test]
fn escapes_and_graphics_become_the_spectrums_codes() {
    let text = "10 LET a$=\"£\\a\\::\\{16}\": LET assemble=1\n20 REM ! org 8000h! defm a$! defm \"©\\b▝\\\\\"\n";
    let folder = Folder::with(&[("p.bas", text)]);
    folder.usrc("build p.bas -o p.bin").ok();
    assert_eq!(folder.bytes("p.bin"), [0x60, 0x90, 0x8f, 16, 0x7f, 0x91, 0x81, b'\\']);
}

#[test]
fn all_of_a_listings_errors_are_given_at_once() {
    let folder = Folder::with(&[("p.bas", "10 PRNIT 1\n20 x=2\n30 PRINT “a”\n")]);
    let parts = ["p.bas:1:4", "did you mean `PRINT`", "p.bas:2:4", "LET", "p.bas:3:10", "U+201C"];
    folder.usrc("run p.bas").fails(1, &parts);
}

#[test]
fn forth_that_nothing_interprets_is_pointed_out() {
    let folder =
        Folder::with(&[("p.bas", "10 LET forth=1\n20 REM # 1 .\n30 REM note\n40 REM # 2 .\n")]);
    let outcome = folder.usrc("run p.bas --message-format short");
    assert!(outcome.stderr.contains("p.bas:4:9: warning"), "{}", outcome.stderr);
    assert_eq!(outcome.ok().trim_end(), "1");
}

#[test]
fn without_opt_64_basic_goes_on_after_assembly_errors() {
    let folder = Folder::with(&[("p.bas", "10 LET assemble=1: PRINT \"on\"\n20 REM ! rubbish\n")]);
    assert_eq!(folder.usrc("run p.bas").fails(1, &["No Such Macro"]).stdout, "on\n");
}

#[test]
fn a_listing_of_assembly_alone_is_called() {
    let folder = Folder::with(&[("p.bas", "REM ! org 8000h\nREM ! ld a,'A'! rst 10h! ret\n")]);
    folder.usrc("build p.bas -o p.tap").ok();
    assert_eq!(folder.usrc("run p.tap").ok().trim_end(), "A");
}

#[test]
fn the_128k_hands_over_too() {
    let text = "10 LET assemble=1: REM ! org 40000!go ld bc,6! ret\n20 LET forth=1: REM # 0 GET go USR 7 * .\n";
    let folder = Folder::with(&[("p.bas", text)]);
    assert_eq!(folder.usrc("run p.bas --machine 128").ok().trim_end(), "42");
}

#[test]
fn a_block_that_needs_basic_does_not_keep_tests_from_running() {
    let text =
        "10 LET forth=1: REM # % w 2* ; T{ 2 w -> 4 }T\n20 LET n=1: LET forth=1: REM # GET n w .\n";
    let folder = Folder::with(&[("p.bas", text), ("q.bas", &text.replace("w .", "T{ -> }T"))]);
    assert!(folder.usrc("test p.bas").ok().contains("1 passed"));
    folder.usrc("test q.bas").fails(1, &["q.bas:2:", "never read"]);
}
