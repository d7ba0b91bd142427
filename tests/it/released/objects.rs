//! The object stream.

use super::stored::stored;

/// `greet.asm` from 8000h, by the Z80 manual.
const CODE: &[u8] =
    b"\x06\x03\xcd\x0b\x80\x10\xfb\x21\x34\x12\xc9\x21\x00\x90\x7e\xb7\xc8\xd7\x23\x18\xf9";
const PRINTED: &str = "Hi\nHi\nHi\n";

#[test]
fn it_runs_and_prints_what_was_stored_as_expected() {
    let folder = stored(&["greet.obj", "greet.txt"]);
    assert_eq!(folder.usrc("run greet.obj --expect-output greet.txt").ok(), PRINTED);
}

#[test]
fn every_byte_links_to_its_address() {
    let folder = stored(&["greet.obj"]);
    folder.usrc("link greet.obj -o greet.bin -o greet.tap").ok();
    let gap = vec![0; 0x1000 - CODE.len()];
    assert_eq!(folder.bytes("greet.bin"), [CODE, &gap, b"Hi\r\0"].concat());
    assert_eq!(folder.usrc("run greet.tap").ok(), PRINTED);
}

#[test]
fn basic_loads_it_from_a_stream() {
    let folder = stored(&["greet.obj"]);
    folder.write("load.bas", "10 LET loader=4: PRINT PEEK 36864: RANDOMIZE USR 32779\n");
    assert_eq!(folder.usrc("run load.bas --stream 4=greet.obj").ok(), "72\nHi\n");
}

#[test]
fn its_source_still_gives_the_same_stream() {
    let folder = stored(&["greet.asm", "greet.obj"]);
    folder.usrc("build greet.asm -o today.obj").ok();
    assert_eq!(folder.bytes("today.obj"), folder.bytes("greet.obj"));
}
