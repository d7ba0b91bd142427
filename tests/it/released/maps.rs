//! The four kinds of map. usrc reads two, and writes the others for DeZog and for people.

use super::stored::stored;
use crate::support::Folder;

/// The names of `greet.asm`, by the lengths of its instructions.
const SYMBOLS: [(&str, u16); 7] = [
    ("times", 3),
    ("start", 0x8000),
    ("start.again", 0x8002),
    ("greet", 0x800b),
    ("greet.next", 0x800e),
    ("count", 0x8015),
    ("text", 0x9000),
];

fn json(folder: &Folder, name: &str) -> serde_json::Value {
    serde_json::from_str(&folder.text(name)).unwrap()
}

#[test]
fn a_new_module_links_against_either_map() {
    let folder = stored(&["greet.obj", "greet.json", "greet.sym"]);
    folder.write("new.asm", " org 0a000h\nmain: ld a,'0'+times\n ld (text),a\n jp greet\n");
    for map in ["greet.json", "greet.sym"] {
        assert_eq!(folder.usrc(&format!("run new.asm greet.obj {map} --entry main")).ok(), "3i\n");
    }
}

#[test]
fn either_map_gives_up_every_name() {
    let folder = stored(&["greet.obj", "greet.json", "greet.sym"]);
    for map in ["greet.json", "greet.sym"] {
        folder.usrc(&format!("link greet.obj {map} -o out.bin --map out.json")).ok();
        let linked = json(&folder, "out.json");
        let symbols = linked["symbols"].as_array().unwrap();
        for (name, value) in SYMBOLS {
            let found = symbols.iter().find(|symbol| symbol["name"] == name);
            assert_eq!(
                found.map(|symbol| &symbol["value"]),
                Some(&value.into()),
                "{name} of {map}"
            );
        }
    }
}

#[test]
fn the_debugger_and_the_disassembler_take_labels_from_either_map() {
    let folder = stored(&["greet.obj", "greet.json", "greet.sym"]);
    for map in ["greet.json", "greet.sym"] {
        let session = folder.call(&["debug", "greet.obj", map], "B greet\nG\nP pc\n").ok();
        assert_eq!(session.lines().last(), Some("32779 (800Bh)"), "{session}");
        let source = folder.usrc(&format!("inspect greet.obj -d --map {map}")).ok();
        assert!(source.contains("call greet") && source.contains("ld hl,text"), "{source}");
    }
}

#[test]
fn an_assembler_includes_the_sym_map() {
    let folder = stored(&["greet.sym"]);
    folder.write("new.asm", " include \"greet.sym\"\n defw times,greet,count\n");
    folder.usrc("build new.asm -o new.bin").ok();
    assert_eq!(folder.bytes("new.bin"), [3, 0, 0x0b, 0x80, 0x15, 0x80]);
}

#[test]
fn a_json_map_keeps_its_machine_and_its_banks() {
    let folder = stored(&["banked.z80", "banked.json", "greet.obj"]);
    let script = "B far\nG\nS\nP de\n";
    let session = folder.call(&["debug", "banked.z80", "banked.json"], script).ok();
    assert_eq!(session.lines().last(), Some("22136 (5678h)"), "{session}");

    folder.usrc("link greet.obj banked.json -o out.bin --map out.json").ok();
    let linked = json(&folder, "out.json");
    let far = linked["symbols"].as_array().unwrap().iter().find(|symbol| symbol["name"] == "far");
    assert_eq!((&linked["machine"], &far.unwrap()["bank"]), (&"128".into(), &3.into()));
}

#[test]
fn todays_sld_has_the_same_version_lines_and_labels() {
    let folder = stored(&["greet.asm", "greet.sld"]);
    folder.usrc("build greet.asm -o out.bin --map today.sld").ok();
    let (released, today) = (folder.text("greet.sld"), folder.text("today.sld"));
    // The source has twelve instructions.
    assert_eq!(released.lines().filter(|line| line.ends_with("|T|")).count(), 12);
    for line in released.lines() {
        assert!(today.lines().any(|found| found == line), "no `{line}` in:\n{today}");
    }
}

#[test]
fn todays_text_map_has_the_same_row_for_each_name() {
    let folder = stored(&["greet.asm", "greet.map"]);
    folder.usrc("build greet.asm -o out.bin --map today.map").ok();
    for (name, value) in SYMBOLS {
        let [released, today] = ["greet.map", "today.map"].map(|map| {
            let text = folder.text(map);
            let row = text.lines().find(|row| row.ends_with(&format!(" {name}"))).unwrap();
            row.split_whitespace().map(String::from).collect::<Vec<_>>()
        });
        assert_eq!(released[0], format!("{value:04X}h"));
        assert_eq!(today, released);
    }
}
