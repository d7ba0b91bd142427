//! CP/M's BIOS and console, as the manual of version 2.2 has them.

use crate::support::Folder;

fn run(code: &str, stdin: &str) -> String {
    let folder = Folder::with(&[("p.asm", &format!(" org 100h!{code}").replace('!', "\n"))]);
    folder.call(&["run", "p.asm", "--machine", "cpm"], stdin).ok()
}

#[test]
fn the_bios_is_a_table_of_jumps() {
    let operand = " ld hl,(1)! ld de,10! add hl,de";
    let call = "! ld e,(hl)! inc hl! ld d,(hl)! ex de,hl! ld c,'Y'! jp (hl)";
    assert_eq!(run(&format!("{operand}{call}"), ""), "Y");
    let patch = "! ld (hl),own & 255! inc hl! ld (hl),own >> 8! dec hl! dec hl! jp (hl)\
                 !own: ld c,2! ld e,'P'! jp 5";
    assert_eq!(run(&format!("{operand}{patch}"), ""), "P");
}

#[test]
fn the_bdos_expands_tabs_but_not_in_direct_output() {
    let code = " ld c,9! ld de,text! call 5! ld c,2! ld e,9! call 5! ld c,6! ld e,9! jp 5\
                !text: db 'abc',9,'d',13,10,'e$'";
    assert_eq!(run(code, ""), "abc     d\r\ne       \t");
}

#[test]
fn control_characters_are_read_without_echo() {
    assert_eq!(run("next: ld c,1! call 5! jr next", "a\x01\x1b\tb\n"), "a       b\r");
}

#[test]
fn a_line_can_be_edited() {
    let code = " ld c,2! ld e,'>'! call 5! ld c,10! ld de,line! call 5\
                ! ld hl,(line+1)! ld h,0! ld de,line+2! add hl,de! ld (hl),'$'! ld c,9! jp 5\
                !line: db 4! ds 7";
    for (typed, echo, line) in [
        ("ab\x08c\n", "ab\x08 \x08c", "ac"),
        ("ab\x7fc\n", "abbc", "ac"),
        ("ab\x18c\n", "ab\x08 \x08\x08 \x08c", "c"),
        ("ab\x15c\n", "ab#\r\n c", "c"),
        ("a\x12b\n", "a#\r\n ab", "ab"),
        ("a\x05b\x10\n", "a\r\nb", "ab"),
        ("a\x03\n", "a^C", "a\x03"),
        ("abcdef\n", "abcd", "abcd"),
    ] {
        assert_eq!(run(code, typed), format!(">{echo}\r{line}"));
    }
    assert_eq!(run(code, "\x03more\n"), ">^C");
}

#[test]
fn ctrl_s_holds_the_output_until_another_key() {
    let code = " ld c,1! call 5! ld c,2! ld e,'-'! call 5! ld c,1! jp 5";
    assert_eq!([run(code, "a\x13xb"), run(code, "a\x13\x03b")], ["a-b", "a"]);
}

#[test]
fn the_io_byte_is_kept_and_later_functions_give_zero() {
    let code = " ld c,8! ld e,'I'! call 5! ld c,45! call 5! push af! ld c,7! call 5! pop bc! add a,b\
                ! ld e,a! ld c,2! jp 5";
    assert_eq!(run(code, ""), "I");
}

#[test]
fn an_interpreter_that_looks_for_ctrl_c_loses_no_later_line() {
    // It reads a line, then works for a while, and throws away any key that it finds.
    let code = "line: ld c,1! call 5! cp 13! jr nz,line! ld a,9!work: push af! ld c,6! ld e,255! call 5\
                ! pop af! dec a! jr nz,work! jr line";
    assert_eq!(run(code, "RUN\nSYSTEM\n"), "RUN\rSYSTEM\r");
}

#[test]
fn nor_does_one_that_waits_by_polling() {
    let code = "line: call poll! or a! jr z,line! push af! ld e,a! ld c,6! call 5! pop af! cp 13! jr nz,line\
                ! ld b,9!work: push bc! call poll! pop bc! djnz work! jr line!poll: ld c,6! ld e,255! jp 5";
    assert_eq!(run(code, "LIST\nRUN\n"), "LIST\rRUN\r");
    // As BBC BASIC does, this waits only if a glance finds no key.
    let glancing =
        code.replace("jr nz,line", "jr z,run! call poll! or a! jr nz,got! jr line!run: nop");
    assert_eq!(
        run(&glancing.replacen("! push af", "!got: push af", 1), "LIST\nRUN\n"),
        "LIST\rRUN\r"
    );
}

#[test]
fn a_line_is_kept_through_long_work_but_not_from_a_program_that_never_waits() {
    // Each turn takes 65,536 times 45 T-states, so 90 of them take 66 seconds.
    let start = "line: ld c,1! call 5! cp 13! jr nz,line! ld b,90!work: push bc! ld bc,0\
                 !slow: ld a,(ix+0)! cpi! jp pe,slow! ld c,6! ld e,255! call 5! pop bc";
    assert_eq!(run(&format!("{start}! djnz work! ld c,1! jp 5"), "a\nb"), "a\rb");
    let game = format!("{start}! or a! jr nz,got! djnz work! ret!got: ld e,a! ld c,2! jp 5");
    assert_eq!(run(&game, "a\nb"), "a\rb");
}

#[test]
fn a_key_is_kept_through_brief_work_but_not_from_a_game() {
    let start = "ld c,1! call 5! ld c,6! ld e,255! call 5";
    assert_eq!(run(&format!("{start}! ld c,1! jp 5"), "ab"), "ab");
    let game = "! ld e,a! ld c,2! call 5! ld b,3!slow: ld a,(ix+0)! dec de! ld a,d! or e! jr nz,slow\
                ! djnz slow! ld c,1! jp 5";
    assert_eq!(run(&format!("{start}{game}"), "abc"), "abc");
}

#[test]
fn the_warm_start_can_be_hooked() {
    for (vector, ending) in [("0ff04h", "jp 0"), ("0ff04h", "ret"), ("1", "jp 0")] {
        let hook = "hook: ld e,'W'! ld c,2! call 5! ld c,0! jp 5";
        assert_eq!(run(&format!(" ld hl,hook! ld ({vector}),hl! {ending}!{hook}"), ""), "W");
    }
}

#[test]
fn a_last_byte_that_could_begin_a_character_is_printed() {
    assert_eq!(run(" ld c,0c2h! jp 0ff0ch", ""), "\u{c2}");
}

#[test]
fn a_key_that_was_found_by_busy_polling_is_not_followed_by_the_rest() {
    // It counts while it polls, throws away any key while it works, and then reads one.
    let source = " org 100h\npoll: inc ix\n call glance\n jr z,poll\n call glance\n call glance\n\
        \x20ld c,1\n jp 5\nglance: ld c,6\n ld e,0ffh\n call 5\n or a\n ret\n";
    assert_eq!(
        Folder::with(&[("a.asm", source)]).usrc("run a.asm --machine cpm --keys Y123").ok(),
        "1"
    );
}
