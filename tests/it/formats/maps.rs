//! The four kinds of map, from source.

use crate::support::Folder;

const SOURCE: &str = " org 8000h
pause macro
 nop
 endm
start: ld a,width
.loop: pause
width equ 5
 defs 2
 bank 3
 org 0c000h
far: ret
";

fn map(name: &str) -> (Folder, String) {
    let folder = Folder::with(&[("a.asm", SOURCE)]);
    folder.usrc(&format!("build a.asm --machine 128 -o a.tap --map {name}")).ok();
    let text = folder.text(name);
    (folder, text)
}

#[track_caller]
fn assert_has_lines(text: &str, lines: &[&str]) {
    for line in lines {
        assert!(text.lines().any(|found| found == *line), "no `{line}` in:\n{text}");
    }
}

#[test]
fn sld_has_the_lines_that_dezog_reads() {
    assert_has_lines(
        &map("a.sld").1,
        &[
            "|SLD.data.version|1",
            "a.asm|5||0|-1|-1|Z|pages.size:16384,pages.count:8,slots.count:4,slots.adr:0,16384,32768,49152",
            "a.asm|5||0|2|32768|L|,start,",
            "a.asm|5||0|2|32768|T|",
            "a.asm|6||0|2|32770|L|,start,loop,+local",
            "a.asm|6|a.asm|3|2|32770|T|",
            "a.asm|7||0|-1|5|L|,width,,+equ",
            "a.asm|11||0|3|49152|T|",
        ],
    );
}

#[test]
fn the_text_map_shows_what_is_used_and_what_is_free() {
    assert_has_lines(
        &map("a.map").1,
        &[
            "Entry point 8000h",
            "8003h  8004h      2        reserved (a.asm:8)",
            "8005h  FFFFh  32763        free",
            "C001h  FFFFh  16383     3  free",
            "C000h  label              3  far",
        ],
    );
}

#[test]
fn the_json_map_places_each_symbol() {
    let json: serde_json::Value = serde_json::from_str(&map("a.json").1).unwrap();
    let far = serde_json::json!({"name": "far", "value": 49152, "kind": "label", "bank": 3, "file": "a.asm", "line": 11});
    assert!(json["symbols"].as_array().unwrap().contains(&far), "{json:#}");
    assert_eq!((&json["machine"], &json["entry"]), (&"128".into(), &32768.into()));
}

#[test]
fn a_sym_file_can_be_included() {
    let (folder, _) = map("a.sym");
    folder.write("b.asm", " include \"a.sym\"\n org 9000h\n defw start,far,width\n");
    for dialect in ["usource", "pasmo", "sjasmplus"] {
        folder.usrc(&format!("build b.asm -o b.bin --deny-warnings --dialect {dialect}")).ok();
        assert_eq!(folder.bytes("b.bin"), [0, 0x80, 0, 0xc0, 5, 0]);
    }
}
