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
    ($folder:literal: $($name:ident)*) => {$(
        #[test]
        fn $name() {
            passes(concat!($folder, stringify!($name)));
        }
    )*};
}

fixtures!("": im2 keys math print random rom screen zx0);
fixtures!("game/": ay banks beeper canvas notes sprites text tiles);

/// The files of a folder of the library, as `include <...>` names them.
fn files_in(folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(project(&format!("stdlib/asm/{folder}"))).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    names.filter(|name| name.ends_with(".asm")).map(|name| format!("{folder}{name}")).collect()
}

fn labels_in(file: &str) -> Vec<String> {
    let text = std::fs::read_to_string(project(&format!("stdlib/asm/{file}"))).unwrap();
    let labels = text.lines().filter_map(|line| line.strip_suffix(':'));
    labels.filter(|name| !name.starts_with(['.', ';', ' '])).map(String::from).collect()
}

fn files_outside_spectrum_asm() -> Vec<String> {
    [files_in("game/"), vec!["zx0.asm".into()]].concat()
}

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
fn the_whole_library_costs_nothing_unused_and_is_the_same_in_any_dialect() {
    let files = files_outside_spectrum_asm();
    let includes: String = files.iter().map(|file| format!(" include <{file}>\n")).collect();
    let labels = files.iter().flat_map(|file| labels_in(file));
    let uses: String = labels.map(|label| format!(" defw {label}\n")).collect();
    let unused = format!(" org 8000h\n ret\n include <spectrum.asm>\n{includes}");
    let used = format!(" org 8000h\n{uses}{includes}");
    let folder = Folder::with(&[("unused.asm", &unused), ("used.asm", &used)]);
    folder.usrc("build used.asm -o expected.bin").ok();
    let in_tasm = used.replace(" org", " .org").replace(" defw", " .dw");
    let tasm = Folder::with(&[("used.asm", &in_tasm)]);
    tasm.usrc("build used.asm -o a.bin --deny-warnings --dialect tasm").ok();
    assert_eq!(tasm.bytes("a.bin"), folder.bytes("expected.bin"));
    for dialect in ["usource", "pasmo", "sjasmplus", "zasm", "z88dk"] {
        folder.usrc(&format!("build unused.asm -o a.bin --deny-warnings --dialect {dialect}")).ok();
        assert_eq!(folder.bytes("a.bin"), [0xc9], "{dialect}");
        folder.usrc(&format!("build used.asm -o a.bin --deny-warnings --dialect {dialect}")).ok();
        assert_eq!(folder.bytes("a.bin"), folder.bytes("expected.bin"), "{dialect}");
    }
}

#[test]
fn spectrum_asm_leaves_the_other_files_names_to_the_program() {
    let labels = files_outside_spectrum_asm().into_iter().flat_map(|file| labels_in(&file));
    let own: String = labels.map(|label| format!("{label}: ret\n")).collect();
    let source = format!(" include <spectrum.asm>\n org 8000h\n{own}");
    Folder::with(&[("a.asm", &source)]).usrc("build a.asm -o a.bin --deny-warnings").ok();
}

#[test]
fn a_48k_has_no_paging() {
    let source =
        " include <game/banks.asm>\n testcase \"48K\"\n call bank_detect\n expect z\n endtest\n";
    Folder::with(&[("a.asm", source)]).usrc("test a.asm --machine 48").ok();
}

#[test]
fn paging_routines_that_would_page_themselves_out_are_refused() {
    let source = " include <game/banks.asm>\n org 6000h\n jp bank_select\n defs 6000h\n";
    let outcome = Folder::with(&[("a.asm", source)]).usrc("build a.asm -o a.bin");
    assert!(outcome.stderr.contains("needs 44 bytes below C000h"), "{}", outcome.stderr);
}

#[test]
fn the_manual_names_every_routine() {
    for (folder, page) in [("", "docs/stdlib.md"), ("game/", "docs/game-library.md")] {
        let manual = std::fs::read_to_string(project(page)).unwrap();
        let names: Vec<_> = files_in(folder).iter().flat_map(|file| labels_in(file)).collect();
        assert!(names.len() > 30);
        for name in names {
            assert!(manual.contains(&format!("`{name}`")), "{name}");
        }
    }
}
