//! Runs the listings in `fixtures/usource`. Each begins with what it expects:
//!
//! | comment | meaning |
//! | --- | --- |
//! | `# code: 3e 02` | the bytes of its `.bin` |
//! | `# output: "text"` | what it prints, from the listing and from its built tape |
//! | `# error: a \| b` | it fails, and the message has these parts in any letter case |
//! | `# build-error: a \| b` | the same, but only when it is built as a tape |
//! | `# keys: text` | what is typed at it |

use crate::formats::rustzx::Spectrum;
use crate::support::{Folder, Outcome, project};

struct Case {
    name: String,
    text: String,
    folder: Folder,
}

impl Case {
    fn read(path: &str) -> Self {
        let text = std::fs::read_to_string(project("fixtures/usource").join(path)).unwrap();
        println!("{path}");
        Self { name: path.into(), folder: Folder::with(&[("case.bas", &text)]), text }
    }

    fn all_in(folder: &str) -> impl Iterator<Item = Self> {
        let files = std::fs::read_dir(project("fixtures/usource").join(folder)).unwrap();
        let mut names: Vec<_> =
            files.map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
        assert!(!names.is_empty());
        names.sort();
        names.into_iter().map(move |name| Self::read(&format!("{folder}/{name}")))
    }

    fn comment(&self, key: &str) -> Option<&str> {
        self.text
            .lines()
            .find_map(|line| line.strip_prefix("# ")?.strip_prefix(key)?.strip_prefix(": "))
    }

    fn output(&self) -> String {
        serde_json::from_str(self.comment("output").unwrap()).unwrap()
    }

    fn run(&self, input: &str) -> Outcome {
        let keys = self.comment("keys").into_iter().flat_map(|keys| ["--keys", keys]);
        self.folder.call(&["run", input].into_iter().chain(keys).collect::<Vec<_>>(), "")
    }

    fn assert_fails(&self, outcome: Outcome, parts: &str) {
        let message = outcome.fails(1, &[]).stderr.to_lowercase();
        for part in parts.split(" | ") {
            assert!(
                message.contains(&part.to_lowercase()),
                "{}: no `{part}` in {message}",
                self.name
            );
        }
    }

    fn check_program(&self) {
        if let Some(parts) = self.comment("error") {
            return self.assert_fails(self.run("case.bas"), parts);
        }
        assert_eq!(
            self.run("case.bas").ok().trim_end_matches('\n'),
            self.output(),
            "{}",
            self.name
        );
        let built = self.folder.usrc("build case.bas -o case.tap");
        if let Some(parts) = self.comment("build-error") {
            assert!(!self.folder.path("case.tap").exists());
            return self.assert_fails(built, parts);
        }
        built.ok();
        assert_eq!(
            self.run("case.tap").ok().trim_end_matches('\n'),
            self.output(),
            "{}",
            self.name
        );
    }
}

#[test]
fn assembler_cases_give_their_bytes_or_errors() {
    for case in Case::all_in("assembler") {
        let built = case.folder.usrc("build case.bas -o case.bin");
        if let Some(parts) = case.comment("error") {
            case.assert_fails(built, parts);
            continue;
        }
        built.ok();
        let bytes: Vec<_> =
            case.folder.bytes("case.bin").iter().map(|byte| format!("{byte:02x}")).collect();
        assert_eq!(bytes.join(" "), case.comment("code").unwrap(), "{}", case.name);
    }
}

#[test]
fn forth_cases_print_the_same_from_listing_and_tape() {
    Case::all_in("forth").for_each(|case| case.check_program());
}

#[test]
fn mixed_programs_print_the_same_from_listing_and_tape() {
    Case::all_in("mixed").for_each(|case| case.check_program());
}

#[test]
fn built_tapes_work_in_another_emulator() {
    for path in [
        "forth/forth-calls-assembly.bas",
        "forth/forth-inside-a-basic-loop.bas",
        "forth/get-put-copy.bas",
        "forth/recursion.bas",
        "mixed/labels-become-variables.bas",
        "mixed/overlays.bas",
    ] {
        let case = Case::read(path);
        case.folder.usrc("build case.bas -o case.tap").ok();
        let screen = Spectrum::loading(case.folder.bytes("case.tap")).finish();
        assert_eq!(screen.trim_end(), case.output(), "{path}");
    }
}

#[test]
#[ignore = "needs ../shared/usource/cases.json"]
fn every_recorded_case_is_a_fixture() {
    let cases = std::fs::read_to_string(project("../shared/usource/cases.json")).unwrap();
    let cases: Vec<serde_json::Value> = serde_json::from_str(&cases).unwrap();
    let fixtures: Vec<_> = ["assembler", "forth", "mixed"]
        .into_iter()
        .flat_map(Case::all_in)
        .map(|case| case.text)
        .collect();
    for case in cases {
        assert!(
            fixtures.iter().any(|text| text.ends_with(case["source"].as_str().unwrap())),
            "{case}"
        );
    }
}
