//! Runs the examples of the README and of docs/. Each page has a folder of its own.
//!
//! | fence | meaning |
//! | --- | --- |
//! | any, with `file=NAME` | writes that file |
//! | `console` | runs each `$ command`; the lines after it are its output, where `...` is any lines |
//! | `asm` | builds to the bytes in its `; =>` comments |
//! | `forth` | prints the words in its `\ =>` comments |

use std::path::Path;

use crate::support::{Folder, project};

struct Block<'a> {
    line: usize,
    info: &'a str,
    text: String,
}

fn blocks(page: &str) -> Vec<Block<'_>> {
    let mut lines = page.lines().enumerate();
    let mut blocks = Vec::new();
    while let Some((index, line)) = lines.next() {
        if let Some(info) = line.strip_prefix("```") {
            let body = lines.by_ref().map(|(_, line)| line).take_while(|line| *line != "```");
            blocks.push(Block {
                line: index + 1,
                info,
                text: body.map(|line| format!("{line}\n")).collect(),
            });
        }
    }
    blocks
}

fn matches(expected: &[&str], actual: &[&str]) -> bool {
    match expected.split_first() {
        None => actual.is_empty(),
        Some((&"...", rest)) => (0..=actual.len()).any(|skipped| matches(rest, &actual[skipped..])),
        Some((line, rest)) => {
            actual.first().is_some_and(|first| first.trim_end() == line.trim_end())
                && matches(rest, &actual[1..])
        }
    }
}

fn check_console(folder: &Folder, text: &str) -> Result<(), String> {
    for exchange in format!("\n{text}").split("\n$ ").skip(1) {
        let mut lines = exchange.trim_end().lines();
        let command = lines.next().unwrap();
        let printed = folder.shell(&format!("exec 2>&1\n{command}")).stdout;
        if !matches(&lines.collect::<Vec<_>>(), &printed.trim_end().lines().collect::<Vec<_>>()) {
            return Err(format!("$ {command}\n{printed}"));
        }
    }
    Ok(())
}

fn promised<'a>(text: &'a str, mark: &str) -> Vec<&'a str> {
    text.lines()
        .filter_map(|line| line.split_once(mark))
        .flat_map(|(_, words)| words.split_whitespace())
        .collect()
}

fn check_assembly(folder: &Folder, text: &str) -> Result<(), String> {
    folder.write("example.asm", text);
    let outcome = folder.usrc("build example.asm -o example.bin");
    if outcome.status != 0 {
        return Err(outcome.stderr);
    }
    let bytes: String =
        folder.bytes("example.bin").iter().map(|byte| format!("{byte:02x}")).collect();
    if bytes == promised(text, "; =>").concat().to_lowercase() { Ok(()) } else { Err(bytes) }
}

fn check_forth(folder: &Folder, text: &str) -> Result<(), String> {
    folder.write("example.fs", text);
    let outcome = folder.usrc("run example.fs");
    let is_right =
        outcome.status == 0 && outcome.stdout.split_whitespace().eq(promised(text, "\\ =>"));
    if is_right { Ok(()) } else { Err(outcome.stdout + &outcome.stderr) }
}

/// How many examples ran, and what went wrong.
fn check_page(path: &Path) -> (usize, Vec<String>) {
    let folder = Folder::with(&[]);
    folder.copy("examples");
    let page = std::fs::read_to_string(path).unwrap();
    let (mut ran, mut faults) = (0, Vec::new());
    for Block { line, info, text } in blocks(&page) {
        let outcome = match (info, info.split_once("file=")) {
            (_, Some((_, name))) => {
                folder.write(name.trim(), &text);
                continue;
            }
            ("console", _) => check_console(&folder, &text),
            ("asm", _) => check_assembly(&folder, &text),
            ("forth", _) => check_forth(&folder, &text),
            _ => continue,
        };
        ran += 1;
        faults.extend(outcome.err().map(|got| format!("{}:{line} gave:\n{got}", path.display())));
    }
    (ran, faults)
}

fn pages() -> Vec<std::path::PathBuf> {
    let docs = std::fs::read_dir(project("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain([project("README.md")])
        .collect()
}

#[test]
fn every_example_gives_what_it_shows() {
    let (counts, faults): (Vec<_>, Vec<_>) = pages().iter().map(|page| check_page(page)).unzip();
    assert!(faults.iter().all(Vec::is_empty), "{}", faults.concat().join("\n\n"));
    assert!(counts.iter().sum::<usize>() > 0);
}

/// The command that the README gives for a fresh clone.
pub fn first_command() -> String {
    let readme = std::fs::read_to_string(project("README.md")).unwrap();
    blocks(&readme).swap_remove(0).text
}

/// Asserts that the first command has left the README's picture, and a tape that shows it.
pub fn assert_shows_the_game(folder: &Folder) {
    for picture in [folder.path("ricochet.png"), project("docs/ricochet.png")] {
        let expected = picture.to_str().unwrap();
        folder
            .call(&["run", "ricochet.tap", "--frames", "900", "--expect-screen", expected], "")
            .ok();
    }
}

#[test]
fn the_first_command_builds_and_runs_the_game_with_only_cargo() {
    let command = first_command();
    assert!(
        command.trim().split(" && ").all(|part| part.starts_with("cargo run -- ")),
        "{command}"
    );
    let folder = Folder::with(&[]);
    folder.copy("examples");
    // The binary under test is what `cargo run` would build.
    folder.shell(&command.replace("cargo run --", "usrc")).ok();
    assert_shows_the_game(&folder);
}

#[test]
fn every_link_leads_to_a_file() {
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        let prose: String = text.split('`').step_by(2).collect();
        for target in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            let is_there =
                target.starts_with("http") || page.parent().unwrap().join(target).exists();
            assert!(is_there, "{} links to {target}", page.display());
        }
    }
}
