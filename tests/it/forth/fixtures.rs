//! Runs the files of `fixtures/forth`, which carry what they expect in tests or comments.

use crate::support::{Folder, project};

/// Each file of a folder: its name, its text, and a scratch folder that holds it.
fn each(folder: &str, check: impl Fn(&str, &str, &Folder)) {
    let files: Vec<_> =
        std::fs::read_dir(project("fixtures/forth").join(folder)).unwrap().collect();
    assert!(!files.is_empty());
    for file in files {
        let path = file.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        let text = std::fs::read_to_string(&path).unwrap();
        println!("{folder}/{name}");
        check(name, &text, &Folder::with(&[(name, &text)]));
    }
}

#[test]
fn words_pass_their_tests_at_the_prompt() {
    for folder in ["words", "compiler"] {
        each(folder, |name, _, folder| drop(folder.usrc(&format!("forth {name}")).ok()));
    }
}

#[test]
fn words_pass_their_tests_in_a_built_program() {
    each("words", |name, text, folder| {
        let passed = format!("{} passed", text.matches("T{").count());
        let report = folder.usrc(&format!("test {name}")).ok();
        assert!(report.contains(&passed), "{report}");
    });
}

#[test]
fn programs_print_the_same_from_source_and_from_tape() {
    each("programs", |name, text, folder| {
        let comments = text.lines().filter_map(|line| line.split_once("\\ =>"));
        let expected: Vec<&str> =
            comments.flat_map(|(_, words)| words.split_whitespace()).collect();
        folder.usrc(&format!("build {name} -o fast.tap")).ok();
        folder.usrc(&format!("build {name} -O0 -o plain.tap")).ok();
        for input in [name, "fast.tap", "plain.tap"] {
            let output = folder.usrc(&format!("run {input}")).ok();
            assert_eq!(output.split_whitespace().collect::<Vec<_>>(), expected, "{input}");
        }
    });
}

/// A comment `error: a | b` asks for an error on its line, with those parts in its message.
#[test]
fn errors_point_at_their_lines() {
    each("errors", |name, text, folder| {
        let short = folder
            .usrc(&format!("build {name} -o out.tap --message-format short"))
            .fails(1, &[])
            .stderr;
        let full = folder.usrc(&format!("build {name} -o out.tap --message-format json")).stderr;
        let expected: Vec<_> = (1..)
            .zip(text.lines())
            .filter_map(|(number, line)| Some((number, line.split_once(" error: ")?.1)))
            .collect();
        let errors: Vec<&str> = short.lines().filter(|line| line.contains(": error: ")).collect();
        assert_eq!(errors.len(), expected.len(), "{short}");
        for ((error, message), (number, parts)) in errors.iter().zip(full.lines()).zip(expected) {
            assert!(error.starts_with(&format!("{name}:{number}:")), "{short}");
            for part in parts.split(" | ") {
                assert!(message.contains(part), "no `{part}` in {message}");
            }
        }
        assert!(!folder.path("out.tap").exists());
    });
}
