//! Builds each `fixtures/asm/*/*.asm` to a `.bin` and holds it to its own comments:
//!
//! - `; => 3e 01` is part of the bytes, which are joined in order;
//! - `; error: TEXT` and `; warning: TEXT` are on the line that gets a message with that text,
//!   and no other line gets any;
//! - `; args: ...` adds to the command line.

use std::path::PathBuf;

use crate::support::{Folder, project};

pub struct Fixture {
    pub path: PathBuf,
    pub text: String,
}

impl Fixture {
    pub fn all_in(feature: &str) -> Vec<Self> {
        let entries = std::fs::read_dir(project("fixtures/asm").join(feature)).unwrap();
        let paths = entries.map(|entry| entry.unwrap().path());
        let sources =
            paths.filter(|path| path.extension().is_some_and(|extension| extension == "asm"));
        let all: Vec<Self> = sources
            .map(|path| Self { text: std::fs::read_to_string(&path).unwrap(), path })
            .collect();
        assert!(!all.is_empty());
        all
    }

    /// Each line's number and what follows `marker` on it.
    fn marked(&self, marker: &'static str) -> impl Iterator<Item = (usize, &str)> {
        self.text
            .lines()
            .zip(1..)
            .filter_map(move |(line, number)| Some((number, line.split_once(marker)?.1)))
    }

    pub fn arguments(&self) -> Vec<&str> {
        self.marked("; args: ").flat_map(|(_, words)| words.split(' ')).collect()
    }

    pub fn bytes(&self) -> Vec<u8> {
        let words = self
            .marked("; => ")
            .flat_map(|(_, hex)| hex.split(';').next().unwrap().split_whitespace());
        words.map(|word| u8::from_str_radix(word, 16).unwrap()).collect()
    }

    fn check(&self) {
        let (folder, path) = (Folder::with(&[]), self.path.to_str().unwrap());
        let mut arguments = vec!["build", path, "-o", "out.bin", "--message-format", "short"];
        arguments.extend(self.arguments());
        let outcome = folder.call(&arguments, "");
        let context = format!("{path}\n{}", outcome.stderr);
        for (severity, marker) in [("error", "; error: "), ("warning", "; warning: ")] {
            let found: Vec<&str> = outcome
                .stderr
                .lines()
                .filter(|line| line.contains(&format!(": {severity}: ")))
                .collect();
            assert_eq!(found.len(), self.marked(marker).count(), "{context}");
            for (message, (line, text)) in found.iter().zip(self.marked(marker)) {
                assert!(
                    message.starts_with(&format!("{path}:{line}:")) && message.contains(text),
                    "line {line} of {context}"
                );
            }
        }
        if self.marked("; error: ").next().is_some() {
            assert_eq!(outcome.status, 1, "{context}");
            assert!(!folder.path("out.bin").exists(), "{context}");
        } else {
            assert_eq!(outcome.status, 0, "{context}");
            assert_eq!(folder.bytes("out.bin"), self.bytes(), "{context}");
        }
    }
}

#[test]
fn every_fixture_gives_what_its_comments_say() {
    for feature in std::fs::read_dir(project("fixtures/asm")).unwrap() {
        Fixture::all_in(feature.unwrap().file_name().to_str().unwrap())
            .iter()
            .for_each(Fixture::check);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn every_instruction_of_the_opcode_list_has_its_bytes() {
    let list = std::fs::read_to_string(project("../shared/z80/opcodes.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = list.lines().skip(1).map(|row| row.split('\t').collect()).collect();
    let source: String = rows.iter().map(|row| format!(" {}\n", row[0])).collect();
    let hex: String = rows.iter().map(|row| row[1].replace(' ', "").to_lowercase()).collect();
    let folder = Folder::with(&[("all.asm", &source)]);
    folder.usrc("build all.asm -o all.bin --machine next").ok();
    assert_eq!(
        folder.bytes("all.bin").iter().map(|byte| format!("{byte:02x}")).collect::<String>(),
        hex
    );
}
