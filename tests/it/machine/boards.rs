//! The serial board, CP/M and the Next.

use super::{register, run_code};
use crate::support::{Folder, Outcome};

fn run(machine: &str, code: &str, stdin: &str) -> Outcome {
    let folder = Folder::with(&[("p.asm", &code.replace('!', "\n"))]);
    folder.call(&["run", "p.asm", "--machine", machine], stdin)
}

#[test]
fn the_board_can_poll_its_acia_until_the_input_ends() {
    let code = " org 0! ld a,3! out (80h),a! ld a,16h! out (80h),a\
                !wait: in a,(80h)! rrca! jr nc,wait! in a,(81h)! inc a! out (81h),a! jr wait";
    assert_eq!(run("sbc", code, "HAL\n").ok(), "IBM\x0e");
}

#[test]
fn the_acia_interrupts_and_a_slow_program_loses_nothing() {
    let start = " org 0! ld sp,0! ld a,96h! out (80h),a! im 1! ei! jp main\
                 ! org 38h! push af! in a,(81h)! ld (2000h),a! pop af! ei! reti";
    let echo = "! xor a! ld (2000h),a! ld b,0!slow: djnz slow! ld a,c! out (81h),a! jr main";
    for wait in ["", "! halt"] {
        let code = format!("{start}!main:{wait}! ld a,(2000h)! or a! jr z,main! ld c,a{echo}");
        assert_eq!(run("sbc", &code, "héllo\r\nyou\n").ok(), "héllo\ryou\r");
    }
}

#[test]
fn the_boards_rom_ends_at_1fffh() {
    let code = " org 0! ld a,'w'! ld (kept),a! ld (2000h),a\
                ! ld a,(kept)! out (81h),a! ld a,(2000h)! out (81h),a! halt! org 1fffh!kept: db 'r'";
    assert_eq!(run("sbc", code, "").ok(), "rw");
}

#[test]
fn cpm_serves_the_console() {
    let code = " org 100h! ld c,9! ld de,ask! call 5! ld c,10! ld de,line! call 5! ld c,1! call 5\
                ! ld a,(line+1)! add a,'0'! ld e,a! ld c,2! call 5! jp 0!ask: db 'Name? $'!line: db 20";
    assert_eq!(run("cpm", code, "Ada\ny").ok(), "Name? Ada\ry3");
    run("cpm", " org 100h! ld c,15! call 5! ret", "").fails(1, &["BDOS function 15"]);
}

#[test]
fn cpm_can_be_polled_until_the_input_ends() {
    let code = " org 100h!poll: ld c,6! ld e,255! call 5! or a! jr z,poll! ld e,a! call 5! jr poll";
    assert_eq!(run("cpm", code, "abc").ok(), "abc");
}

#[test]
fn a_program_that_counts_while_it_waits_gets_its_input() {
    let code = " org 0!wait: inc hl! in a,(80h)! rrca! jr nc,wait! in a,(81h)! out (81h),a! halt";
    assert_eq!(run("sbc", code, "k").ok(), "k");
}

#[test]
fn a_com_file_runs_from_100h() {
    let folder = Folder::with(&[]);
    folder.write("p.com", b"\x0e\x09\x11\x09\x01\xcd\x05\x00\xc9ok$");
    assert_eq!(folder.usrc("run p.com --machine cpm").ok(), "ok");
}

#[test]
fn the_next_pages_8k_anywhere() {
    let flags = ["--machine", "next"];
    let code = " di! nextreg 57h,100! ld hl,4321h! ld (0e000h),hl! nextreg 57h,1\
                ! nextreg 50h,100! ld hl,(0)! ld de,(0e000h)! add hl,de! nextreg 50h,255! ret";
    assert_eq!(register(code, &flags, "hl"), 0x4321);
    let read_back = " ld bc,7ffdh! ld a,13h! out (c),a! ld bc,243bh! ld a,57h! out (c),a! inc b! in l,(c)! ld h,0! ret";
    assert_eq!(register(read_back, &flags, "hl"), 7);
}

#[test]
fn the_next_reaches_only_the_file_it_was_given() {
    let open = |name| {
        format!(" ld ix,name! ld b,0ah! rst 8! db 9ah! jr opened!name: db \"{name}\",0!opened:")
    };
    let report = "! ld l,a! sbc a,a! ld h,a! ret";
    assert_eq!(register(&(open("new.txt") + report), &["--machine", "next"], "hl"), 0xFF08);
    run_code(" rst 8! db 0adh! ret", &["--machine", "next"]).0.fails(1, &["esxDOS call ADh"]);
}
