//! `--keys`, read in each of the ways that programs read keys.

use super::{register, run_basic, run_code};

#[test]
fn input_gets_every_character() {
    let text = "Hello, 100% [aa]£~";
    let keys = format!("{text}\\n");
    assert_eq!(
        run_basic("10 INPUT LINE a$: PRINT a$\n", &["--keys", &keys]).ok(),
        format!("{text}\n")
    );
}

#[test]
fn nothing_typed_is_lost_while_the_program_is_busy() {
    let listing =
        "10 FOR i=1 TO 60: NEXT i: INPUT a\n20 FOR i=1 TO 60: NEXT i: INPUT b: PRINT a*b\n";
    for machine in ["48", "128"] {
        assert_eq!(
            run_basic(listing, &["--keys", "6\n77{delete}\n", "--machine", machine]).ok(),
            "42\n"
        );
    }
}

#[test]
fn inkey_sees_each_key_after_waiting_for_none() {
    let listing = "10 FOR i=1 TO 3\n20 IF INKEY$<>\"\" THEN GO TO 20\n\
                   30 LET k$=INKEY$: IF k$=\"\" THEN GO TO 30\n40 PRINT k$;: NEXT i\n";
    assert_eq!(run_basic(listing, &["--keys", "aaB"]).ok(), "aaB");
}

#[test]
fn pause_and_last_k_see_keys() {
    assert_eq!(run_basic("10 PAUSE 0: PRINT PEEK 23560\n", &["--keys", "z"]).ok(), "122\n");
    let code = " ld b,2! ld hl,23560!next: ld (hl),0!wait: ld a,(hl)! or a! jr z,wait! rst 10h! djnz next! ret";
    assert_eq!(run_code(code, &["--keys", "ok"]).0.ok(), "ok");
}

#[test]
fn a_single_look_finds_the_first_key() {
    let port = " di! ld bc,0fbfeh! in l,(c)! ld h,0! ret";
    assert_eq!(register(port, &["--keys", "e"], "hl"), 0b1011_1011);
    let late = " ld b,20!wait: halt! djnz wait! ld hl,(23560)! ld h,0! ret";
    assert_eq!(register(late, &["--keys", "e"], "hl"), u64::from(b'e'));
}

#[test]
fn a_scan_that_first_waits_for_no_key_finds_it_too() {
    let code = "up: call scan! jr nz,up!down: call scan! jr z,down! ld l,a! ld h,0! ret\
                !scan: halt! xor a! in a,(0feh)! cpl! and 31! ret";
    assert_eq!(register(code, &["--keys", "r"], "hl"), 0b0_1000);
}

#[test]
fn timed_keys_and_the_joystick_change_at_their_frames() {
    // Prints a digit for the joystick and one for Q and W, at the start of frames 1 to 8.
    let code = " ld b,8!next: halt! in a,(31)! and 7! add a,'0'! rst 10h\
                ! ld a,0fbh! in a,(0feh)! cpl! and 3! add a,'0'! rst 10h! ld a,' '! rst 10h! djnz next! ret";
    let keys = "{wait 2}{press joy-left}{hold q+w 2}{hold w+joy-right 1}{at 7}{release joy-left}";
    assert_eq!(run_code(code, &["--keys", keys]).0.ok(), "00 23 23 32 20 20 00 00 ");
}

#[test]
fn break_stops_basic() {
    run_basic("10 GO TO 10\n", &["--keys", "{wait 5}{hold break 5}"])
        .fails(1, &["L BREAK into program, 10:1"]);
}

#[test]
fn a_bad_script_is_the_callers_fault() {
    run_code(" ret", &["--keys", "{hold entre 2}"]).0.fails(2, &["did you mean `enter`?"]);
}
