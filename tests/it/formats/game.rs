//! The example game, examples/ricochet.

use super::rustzx::{Key, Spectrum};
use crate::support::{Folder, project};

const BRICKS: usize = 80;

fn path(name: &str) -> String {
    project(name).to_str().unwrap().to_owned()
}

fn built() -> Folder {
    let folder = Folder::with(&[]);
    let source = path("examples/ricochet/ricochet.asm");
    folder.call(&["build", &source, "-o", "a.tap", "--map", "a.json", "--deny-warnings"], "").ok();
    folder
}

#[test]
fn its_project_builds_and_passes_its_tests() {
    let folder = Folder::with(&[]);
    folder.copy("examples");
    let printed = folder.shell("cd examples/ricochet && usrc build && usrc run && usrc test").ok();
    assert!(printed.contains("test the demonstration plays on ... ok"), "{printed}");
    let tape = "examples/ricochet/build/ricochet.tap";
    folder
        .call(&["run", tape, "--frames", "900", "--expect-screen", &path("docs/ricochet.png")], "")
        .ok();
}

#[test]
fn the_manuals_screenshot_is_what_its_tape_shows() {
    let picture = path("docs/ricochet.png");
    built().call(&["run", "a.tap", "--frames", "900", "--expect-screen", &picture], "").ok();
}

#[test]
fn it_can_be_played_in_another_emulator() {
    let folder = built();
    let map: serde_json::Value = serde_json::from_slice(&folder.bytes("a.json")).unwrap();
    let variable = |spectrum: &Spectrum, name: &str| {
        let symbols = map["symbols"].as_array().unwrap();
        let symbol = symbols.iter().find(|symbol| symbol["name"] == name).unwrap();
        usize::from(spectrum.read(symbol["value"].as_u64().unwrap() as u16, 1)[0])
    };
    let mut spectrum = Spectrum::loading(folder.bytes("a.tap"));
    spectrum.run(150);
    assert!(variable(&spectrum, "bricks_left") < BRICKS, "it plays itself");
    spectrum.type_keys(&[Key::Space]);
    spectrum.run(100);
    assert_eq!(variable(&spectrum, "bricks_left"), BRICKS, "a new game waits for the serve");
    spectrum.type_keys(&[Key::Space, Key::O, Key::O, Key::O, Key::O]);
    spectrum.run(150);
    assert!(variable(&spectrum, "score") > 0);
    assert_eq!(variable(&spectrum, "balls"), 2, "the bat was at the far side");
}
