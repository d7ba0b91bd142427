//! µSource dictionaries, saved and linked again.

use crate::support::Folder;

const WORDS: &str = "STACK 33000 5 CONST five VAR total 7 total !
% cube DUP DUP * * ;
% show cube total +! .\"is \" total ? ;";

#[test]
fn a_built_dictionary_has_the_headers_of_the_manual() {
    let folder = Folder::with(&[("cube.fs", "STACK 33000 % cube DUP DUP * * ; % two 2 ;")]);
    folder.usrc("build cube.fs -o cube.bin --map cube.json").ok();
    let bytes = folder.bytes("cube.bin");
    assert_eq!(&bytes[..7], b"\0\0\x04cube");
    let second = bytes.windows(6).position(|header| header == b"\xe9\x80\x03two").unwrap();
    assert_eq!((bytes[second - 1], bytes[bytes.len() - 1]), (0xc9, 0xc9));
    let map: serde_json::Value = serde_json::from_str(&folder.text("cube.json")).unwrap();
    let expected = [33001, 33001 + bytes.len(), 33001 + second];
    assert_eq!(
        ["start", "here", "last"].map(|key| map["dictionary"][key].as_u64().unwrap() as usize),
        expected
    );
}

#[test]
fn a_linked_dictionary_needs_nothing_else_and_can_grow() {
    let folder = Folder::with(&[("words.fs", WORDS)]);
    folder.usrc("build words.fs -o words.bin --map words.json").ok();
    let map: serde_json::Value = serde_json::from_str(&folder.text("words.json")).unwrap();
    let (here, last) = (&map["dictionary"]["here"], &map["dictionary"]["last"]);
    folder.write("use.fs", format!("STACK 33000 {here} {last} LINK % more five show ; more"));
    assert_eq!(folder.usrc("run use.fs words.bin@33001").ok().trim_end(), "is 132");
    folder.usrc("build use.fs words.bin@33001 -o use.tap").ok();
    assert_eq!(folder.usrc("run use.tap").ok().trim_end(), "is 132");
}

#[test]
fn linking_where_there_is_no_dictionary_is_an_error() {
    let folder = Folder::with(&[("use.fs", "STACK 33000 33087 33070 LINK")]);
    folder.usrc("run use.fs").fails(1, &["there is no header at", "33070"]);
}

#[test]
fn a_leading_stack_touches_no_other_memory() {
    let sum = "% sum 0 2000 0 DO 43600 I + C@ + LOOP ;";
    let folder =
        Folder::with(&[("a.bas", &format!("10 LET forth=1\n20 REM # STACK 33000 {sum} sum .\n"))]);
    assert_eq!(folder.usrc("run a.bas").ok().trim_end(), "0");
}

#[test]
fn the_dictionary_gives_way_to_assembled_code() {
    let folder = Folder::with(&[
        ("a.fs", "% a GET last C@ . ; a"),
        ("b.asm", " org 44000\n defs 2000,7\nlast: defb 7\n"),
    ]);
    assert_eq!(folder.usrc("run a.fs b.asm").ok().trim_end(), "7");
}
