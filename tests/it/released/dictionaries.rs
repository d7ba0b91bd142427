//! µSource dictionaries, as built files and as saved to tape from BASIC.

use super::stored::stored;
use crate::support::Folder;

/// Uses each stored word, alone and within a new one. `total` starts at 7.
const PHRASE: &str = "2 cube . SP % more five show ; more SP total ?";
const PRINTED: &str = "8 is 132 132";

/// The phrase, after taking up the dictionary that `map` describes.
fn write_user(folder: &Folder, map: &str) {
    let map: serde_json::Value = serde_json::from_str(&folder.text(map)).unwrap();
    let (here, last) = (&map["dictionary"]["here"], &map["dictionary"]["last"]);
    folder.write("use.fs", format!("STACK 33000 {here} {last} LINK {PHRASE}"));
}

/// What BASIC prints after loading `tape`. `numbers` is what the program that saved it printed.
fn load_from_tape(folder: &Folder, tape: &str, numbers: &str) -> String {
    let listing = format!(
        "10 LOAD \"words\" CODE\n20 LET forth=1\n30 REM # STACK 33000 {} LINK {PHRASE}\n",
        numbers.trim()
    );
    folder.write("load.bas", listing);
    folder.usrc(&format!("run load.bas --tape {tape}")).ok().trim().into()
}

#[test]
fn each_built_form_links_runs_and_grows() {
    let folder = stored(&["words.bin", "words.obj", "words.hex", "words.json"]);
    write_user(&folder, "words.json");
    for dictionary in ["words.bin@33001", "words.obj", "words.hex"] {
        assert_eq!(folder.usrc(&format!("run use.fs {dictionary}")).ok().trim(), PRINTED);
        folder.usrc(&format!("build use.fs {dictionary} -o use.tap")).ok();
        assert_eq!(folder.usrc("run use.tap").ok().trim(), PRINTED, "{dictionary}");
    }
}

#[test]
fn the_tape_loads_into_basic_and_links() {
    let folder = stored(&["words.tap", "save.txt"]);
    assert_eq!(load_from_tape(&folder, "words.tap", &folder.text("save.txt")), PRINTED);
}

#[test]
fn their_sources_still_make_dictionaries_that_link() {
    let folder = stored(&["words.fs", "save.bas"]);
    folder.usrc("build words.fs -o today.obj --map today.json").ok();
    write_user(&folder, "today.json");
    assert_eq!(folder.usrc("run use.fs today.obj").ok().trim(), PRINTED);
    let numbers = folder.usrc("run save.bas --save-tape today.tap").ok();
    assert_eq!(load_from_tape(&folder, "today.tap", &numbers), PRINTED);
}
