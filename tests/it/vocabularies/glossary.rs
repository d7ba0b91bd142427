//! Every word of both manuals, through the cross-compiler.

use super::table::{Expected, TABLE_BLOCKS, block_file, matches, rows};
use crate::support::{Folder, project};

fn glossary(vocabulary: &str) -> Vec<String> {
    let text =
        std::fs::read_to_string(project(&format!("fixtures/vocabularies/{vocabulary}.glossary")));
    text.unwrap().split_whitespace().map(String::from).collect()
}

#[test]
fn every_word_has_a_row_that_uses_it() {
    for vocabulary in ["firth", "vforth"] {
        let rows = rows(vocabulary);
        for word in glossary(vocabulary) {
            let tests = |row: &&super::table::Row| {
                row.words.contains(&word) && row.source.split(' ').any(|used| used == word)
            };
            assert!(rows.iter().any(|row| tests(&row)), "{vocabulary} has no test of `{word}`");
        }
    }
}

#[test]
fn every_word_is_listed_unless_the_manual_page_says_what_replaces_it() {
    for vocabulary in ["firth", "vforth"] {
        let folder = Folder::with(&[("words.fs", "words")]);
        let listed = folder.usrc(&format!("run words.fs --forth {vocabulary}")).ok().to_lowercase();
        let page = std::fs::read_to_string(project(&format!("docs/{vocabulary}.md"))).unwrap();
        let left_out =
            page.split("\n## ").find(|section| section.starts_with("Words that are left out"));
        for word in glossary(vocabulary) {
            let is_listed = listed.split_whitespace().any(|name| name == word.to_lowercase());
            assert_ne!(
                is_listed,
                left_out.unwrap().contains(&format!("| `{word}` |")),
                "{vocabulary} {word}"
            );
        }
    }
}

fn check_rows(vocabulary: &str, options: &[&str]) {
    let mut failures = Vec::new();
    for row in rows(vocabulary) {
        let folder =
            Folder::with(&[("row.fs", &row.source), ("blocks", &block_file(TABLE_BLOCKS))]);
        let keys = row.keys.iter().flat_map(|keys| ["--keys", keys]);
        let call =
            ["run", "row.fs", "--forth", vocabulary].into_iter().chain(options.iter().copied());
        let outcome = folder.call(&call.chain(keys).collect::<Vec<_>>(), "");
        let said = |text: &str| outcome.status == 1 && outcome.stderr.contains(text);
        let is_right = match &row.expected {
            Expected::Output(text) => outcome.status == 0 && matches(&outcome.stdout, text),
            Expected::Abort(text) => said("aborted") && matches(&outcome.stdout, text),
            Expected::Error(text) => said(text),
            Expected::Refused(advice) => said("is not available") && said(advice),
        };
        failures.extend(
            (!is_right).then(|| format!("{}\n{}\n{}", row.source, outcome.stdout, outcome.stderr)),
        );
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn firth_words_behave() {
    check_rows("firth", &["--machine", "sbc"]);
}

#[test]
fn vforth_words_behave() {
    check_rows("vforth", &["--machine", "next", "--blocks", "blocks"]);
}

#[test]
#[ignore = "needs ../shared/manuals"]
fn the_glossaries_are_the_manuals() {
    let manual = |name| std::fs::read_to_string(project("../shared/manuals").join(name)).unwrap();
    let (firth, words) = (manual("firth.md"), glossary("firth"));
    let appendix = firth.split("### Firth words").nth(1).unwrap().split("```").nth(1).unwrap();
    assert!(appendix.split_whitespace().all(|word| words.iter().any(|known| known == word)));
    // The scanned text misspells these.
    let vforth = manual("vforth.txt").replace("20VER", "2OVER").replace(". PAD", ".PAD");
    let missing: Vec<_> =
        glossary("vforth").into_iter().filter(|word| !vforth.contains(word)).collect();
    assert_eq!(missing, [""; 0]);
}
