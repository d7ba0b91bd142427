//! What of the ROM's printing reaches stdout.

use super::{run_basic, run_code};

#[test]
fn statements_print_as_they_read_on_the_screen() {
    for machine in ["48", "128"] {
        for (statement, printed) in [
            (r#"PRINT "a";1.5;-2;1e10"#, "a1.5-21E+10\n"),
            (r#"PRINT "a","b"'"c";TAB 4;"d";"#, "a               b\nc   d"),
            (r#"PRINT INK 2;PAPER 6;BRIGHT 1;FLASH 0;INVERSE 1;OVER 1;"plain""#, "plain\n"),
            (r#"PRINT AT 5,9;"a";AT 5,12;"b";AT 2,0;"c";AT 2,1;"d""#, "a  b\ncd\n"),
            (r#"PRINT "a";CHR$ 245;CHR$ 199;CHR$ 165"#, "a PRINT <=RND\n"),
            ("PRINT CHR$ 96;CHR$ 127;CHR$ 94;CHR$ 143;CHR$ 131;CHR$ 144;CHR$ 1", "£©↑█▀Ⓐ?\n"),
            (r#"PRINT #0;"low";#1;"er": LPRINT "paper": PRINT "up""#, "up\n"),
        ] {
            let outcome = run_basic(&format!("10 {statement}\n"), &["--machine", machine]);
            assert_eq!(outcome.ok(), printed, "{statement} on the {machine}K");
        }
    }
}

#[test]
fn long_lines_stay_whole_and_nothing_waits_to_scroll() {
    let line = "0123456789".repeat(7);
    let outcome = run_basic(&format!("10 FOR i=1 TO 16: PRINT \"{line}\": NEXT i\n"), &[]);
    assert_eq!(outcome.ok(), format!("{line}\n").repeat(16));
}

#[test]
fn machine_code_finds_the_upper_screen_open() {
    let code = " ld de,text! ld bc,7! call 203ch! ld bc,1982! call 2d2bh! jp 2de3h!text: db 16,1,22,3,4,'h','i'";
    assert_eq!(run_code(code, &[]).0.ok(), "hi1982");
}

#[test]
fn a_tape_prints_without_the_loading_messages() {
    for machine in ["48", "128"] {
        let (_, folder) = run_code(" ld a,'x'! rst 10h! ret", &[]);
        folder.usrc("build p.asm -o p.tap").ok();
        assert_eq!(folder.usrc(&format!("run p.tap --machine {machine}")).ok(), "x");
    }
}
