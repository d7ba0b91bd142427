//! Source on tapes as a real Spectrum saves them, and programs that save and load.

use crate::support::Folder;

fn block(flag: u8, data: &[u8]) -> Vec<u8> {
    let checksum = data.iter().fold(flag, |sum, byte| sum ^ byte);
    [&(data.len() as u16 + 2).to_le_bytes()[..], &[flag], data, &[checksum]].concat()
}

/// `start` is 8000h for a program that does not start itself.
fn program_file(lines: &[&[u8]], variables: &[u8], start: u16) -> Vec<u8> {
    let line = |(body, number): (&&[u8], u16)| {
        [&(number * 10).to_be_bytes()[..], &(body.len() as u16 + 1).to_le_bytes(), body, b"\r"]
            .concat()
    };
    let program: Vec<u8> = lines.iter().zip(1..).flat_map(line).collect();
    let sizes = [(program.len() + variables.len()) as u16, start, program.len() as u16];
    let header = [&b"\0source    "[..], sizes.map(u16::to_le_bytes).as_flattened()].concat();
    [block(0, &header), block(0xff, &[&program, variables].concat())].concat()
}

const LET_ASSEMBLE: &[u8] = b"\xf1assemble=1\x0e\0\0\x01\0\0";

/// `LET n=0` whose hidden value is 5, and `INT (100*SIN 2)` in tokens after a colour code.
fn source_tape() -> Vec<u8> {
    let lines: [&[u8]; 3] = [
        b"\xf1n=0\x0e\0\0\x05\0\0",
        LET_ASSEMBLE,
        b"\xea\x10\x02! org 8000h! defb n,\xba(100*\xb22)! defm '\xf5'",
    ];
    program_file(&lines, &[], 0x8000)
}

#[test]
fn tokens_colours_and_hidden_numbers_are_honoured() {
    let folder = Folder::with(&[]);
    folder.write(
        "p.tap",
        [block(0xff, b"headerless"), program_file(&[b"\xfb"], &[], 10), source_tape()].concat(),
    );
    folder.usrc("build p.tap -o p.bin").ok();
    assert_eq!(folder.bytes("p.bin"), [5, 90, 0xf5]);
}

#[test]
fn old_labels_are_not_imports_but_saved_variables_are() {
    let variables = b"k\0\0\x09\0\0\xa1ssembl\xe5\0\0\x01\0\0\xa7\xef\0\0\x30\x75\0";
    let lines: [&[u8]; 3] =
        [LET_ASSEMBLE, b"\xf5go;\" \";\xc0go", b"\xea! org 40000!go ld bc,k! ret"];
    let folder = Folder::with(&[]);
    folder.write("p.tap", program_file(&lines, variables, 10));
    assert_eq!(folder.usrc("run p.tap").ok(), "40000 9\n");
    folder.usrc("build p.tap -o built.tap").ok();
    assert_eq!(folder.usrc("run built.tap").ok(), "40000 9\n");
}

#[test]
#[ignore = "needs listbasic"]
fn what_listbasic_prints_builds() {
    let folder = Folder::with(&[]);
    let lines: [&[u8]; 3] =
        [b"\xf1a$=\"\x90\x8b\x7f\\\"", LET_ASSEMBLE, b"\xea! org 8000h! defb 1\xc7\xa7! defm a$"];
    folder.write("p.tap", program_file(&lines, &[], 10));
    folder.write("p.bas", folder.program("listbasic", &["p.tap"], "").ok());
    folder.usrc("build p.bas -o p.bin").ok();
    assert_eq!(folder.bytes("p.bin"), [1, 0x90, 0x8b, 0x7f, b'\\']);
}

#[test]
fn a_dictionary_is_saved_to_tape_and_linked_again() {
    let save = "10 LET h=0: LET l=0: LET forth=1\n\
        20 REM # STACK 33000 % cube DUP DUP * * ; % show cube . ; HERE PUT h LAST PUT l\n\
        30 SAVE \"words\" CODE 33001,h-33001: PRINT h;\" \";l\n";
    let folder = Folder::with(&[("save.bas", save)]);
    let pointers = folder.usrc("run save.bas --save-tape words.tap").ok();
    let load = format!(
        "10 LOAD \"words\" CODE\n20 LET forth=1\n30 REM # STACK 33000 {} LINK 4 show\n",
        pointers.trim_end()
    );
    folder.write("load.bas", load);
    assert_eq!(folder.usrc("run load.bas --tape words.tap").ok().trim_end(), "64");
}

#[test]
fn a_program_saves_itself_with_its_source() {
    let text = "10 LET assemble=1: PRINT USR go: STOP\n20 REM ! org 40000!go ld bc,7! ret\n30 SAVE \"p\" LINE 10\n";
    let folder = Folder::with(&[
        ("p.bas", &format!("#autostart 30\n{text}")),
        ("load.bas", "10 LOAD \"\"\n"),
    ]);
    folder.usrc("run p.bas --save-tape p.tap").ok();
    assert_eq!(folder.usrc("run p.tap").ok(), "7\n");
    assert_eq!(folder.usrc("run load.bas --tape p.tap").ok(), "7\n");
}
