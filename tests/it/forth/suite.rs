//! The public Forth 2012 test suite, which is not part of the project.

use crate::support::Folder;

const FILES: [&str; 10] = [
    "prelimtest.fth",
    "tester.fr",
    "core.fr",
    "coreplustest.fth",
    "utilities.fth",
    "errorreport.fth",
    "coreexttest.fth",
    "doubletest.fth",
    "exceptiontest.fth",
    "stringtest.fth",
];

#[test]
fn the_five_word_sets_have_no_errors() {
    let suite = std::env::var("FORTH2012_SUITE").unwrap() + "/src";
    let source = FILES.map(|file| format!("include {file}\n")).concat() + "report-errors";
    let folder = Folder::with(&[("all.fs", &source)]);
    for level in ["-O0", "-Os", "--forth=standard"] {
        let output = folder.call(&["run", "all.fs", "-I", &suite, level], "").ok();
        let lines: Vec<String> = output
            .lines()
            .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
            .collect();
        for set in ["Core", "Core extension", "Double number", "Exception", "String", "Total"] {
            assert!(lines.contains(&format!("{set} 0")), "{output}");
        }
        assert!(output.contains("0 tests failed out of 57"), "{output}");
    }
}
