//! stdlib/asm, tested by `usrc test` on fixtures/stdlib.

use crate::support::{Folder, project};

fn passes(name: &str) {
    let path = project(&format!("fixtures/stdlib/{name}.asm"));
    let printed = Folder::with(&[]).call(&["test", "--deny-warnings", path.to_str().unwrap()], "");
    assert!(
        printed.ok().ends_with("0 filtered out\n"),
        "no fixture is taken for the library's file"
    );
}

macro_rules! fixtures {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            passes(stringify!($name));
        }
    )*};
}

fixtures!(im2 keys math print random rom screen zx0);

/// Without its early return, `pixel_mask` turns its bit 256 times and ends where it began.
#[test]
fn the_tests_of_arithmetic_and_the_screen_notice_every_change_that_matters() {
    for (name, equivalent) in [("math", &[][..]), ("screen", &["`ret z` removed"])] {
        let path = project(&format!("fixtures/stdlib/{name}.asm"));
        let outcome = Folder::with(&[]).call(&["test", "--mutate", path.to_str().unwrap()], "");
        let listed = outcome.stdout.lines().filter(|line| line.contains("stdlib/asm/"));
        let survivors: Vec<_> = listed.filter_map(|line| line.split(": ").nth(1)).collect();
        assert_eq!(survivors, equivalent, "{}", outcome.stdout);
        assert!(outcome.stdout.contains(&format!(" noticed; {} not noticed", equivalent.len())));
    }
}

#[test]
fn only_what_is_used_is_linked_in_any_dialect() {
    let source =
        " org 8000h\n call print_newline\n ret\n include <spectrum.asm>\n include <print.asm>\n";
    let folder = Folder::with(&[("a.asm", source)]);
    for dialect in ["usource", "pasmo", "sjasmplus"] {
        folder.usrc(&format!("build a.asm -o a.bin --deny-warnings --dialect {dialect}")).ok();
        let expected = [0xcd, 0x04, 0x80, 0xc9, 0x3e, 13, 0xc3, 0x10, 0x00];
        assert_eq!(folder.bytes("a.bin"), expected, "{dialect}");
    }
}

#[test]
fn the_manual_names_every_routine() {
    let manual = std::fs::read_to_string(project("docs/stdlib.md")).unwrap();
    let mut routines = 0;
    for file in std::fs::read_dir(project("stdlib/asm")).unwrap() {
        let text = std::fs::read_to_string(file.unwrap().path()).unwrap();
        let labels = text.lines().filter_map(|line| line.strip_suffix(':'));
        for name in labels.filter(|name| !name.starts_with(['.', ';', ' '])) {
            assert!(manual.contains(&format!("`{name}`")), "{name}");
            routines += 1;
        }
    }
    assert!(routines > 30);
}
