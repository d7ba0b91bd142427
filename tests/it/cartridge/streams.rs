//! Streams, which files stand for.

use crate::support::Folder;

/// `ld bc,7` and `ret` at 40000.
const OBJECT: &[u8] = b"\xff\x40\x9c\x04\x00\x01\x07\x00\xc9\xff\x00\x00\x00\x00";

#[test]
fn an_object_file_is_written_and_loaded_again() {
    let text = "10 OPEN #4;\"m\";1;\"object\": LET assemble=1: CLOSE #4\n20 PRINT PEEK 40000\n\
        30 LET loader=4: PRINT USR 40000\n40 REM ! obj 4! org 40000! ld bc,7! ret\n";
    let folder = Folder::with(&[("p.bas", text)]);
    assert_eq!(folder.usrc("run p.bas --stream 4=o.obj").ok(), "0\n7\n");
    assert_eq!(folder.bytes("o.obj"), OBJECT);
}

#[test]
fn a_loaded_file_is_left_alone_and_goes_onto_the_tape() {
    let folder = Folder::with(&[(
        "p.bas",
        "10 OPEN #5;\"m\";1;\"o\": LET loader=5: CLOSE #5: PRINT USR 40000\n",
    )]);
    folder.write("o.obj", OBJECT);
    assert_eq!(folder.usrc("run p.bas --stream 5=o.obj").ok(), "7\n");
    folder.usrc("build p.bas --stream 5=o.obj -o p.tap").ok();
    assert_eq!(folder.usrc("run p.tap").ok(), "7\n");
    assert_eq!(folder.bytes("o.obj"), OBJECT);
}

#[test]
fn anything_else_is_bad_data() {
    let folder = Folder::with(&[("p.bas", "10 LET loader=4\n")]);
    for bytes in [&b"text"[..], &OBJECT[..7], b""] {
        folder.write("o.obj", bytes);
        folder.usrc("run p.bas --stream 4=o.obj").fails(1, &["W Bad Stream or Data", "p.bas:1:4"]);
    }
}

#[test]
fn basic_and_forth_share_a_stream_in_order() {
    let text =
        "10 PRINT #4;\"a\";\n20 LET forth=1: REM # 4 # 98 EMIT 2 # 1 .\n30 PRINT #4;\"c\";\n";
    let folder = Folder::with(&[("p.bas", text)]);
    assert_eq!(folder.usrc("run p.bas --stream 4=out").ok().trim_end(), "1");
    assert_eq!(folder.text("out"), "abc");
}

#[test]
fn a_listing_to_the_screen_comes_where_it_is_made() {
    let text =
        "10 PRINT \"before\": LET assemble=1: PRINT \"after\"\n20 REM ! list 2! org 8000h! ret\n";
    let output = Folder::with(&[("p.bas", text)]).usrc("run p.bas").ok();
    assert!(output.starts_with("before\n") && output.ends_with("\nafter\n"), "{output}");
    assert!(output.contains("8000 C9"), "{output}");
}

#[test]
fn an_object_stream_comes_to_standard_output_as_it_is() {
    let text = "10 LET assemble=1\n20 REM ! list 0! obj 2! org 40000! defm \"hi\"\n";
    let folder = Folder::with(&[("p.bas", text)]);
    folder.shell("usrc run p.bas > out").ok();
    assert_eq!(folder.bytes("out"), b"\xff\x40\x9c\x02\x00hi\xff\x00\x00\x00\x00");
}
