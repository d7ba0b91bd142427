//! Holds the source to the architecture page.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::imports::{product_files, uses};
use crate::support::project;

fn page() -> String {
    std::fs::read_to_string(project("docs/architecture.md")).unwrap()
}

/// The folders of `parent`, in the order of the page's table.
fn folders_of(parent: &str) -> Vec<String> {
    let row = format!("| `{parent}/");
    let page = page();
    page.lines()
        .filter_map(|line| line.strip_prefix(&row)?.split('/').next())
        .map(String::from)
        .collect()
}

fn layers() -> Vec<String> {
    folders_of("src")
}

fn files_below(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_below(&path) } else { vec![path] }).collect()
}

/// A layer's files, each without its comments and its unit tests.
fn code_of(layer: &str) -> Vec<(PathBuf, String)> {
    let files = files_below(&project("src").join(layer)).into_iter();
    let is_test = |path: &PathBuf| {
        path.iter()
            .skip(project("").iter().count())
            .any(|part| part == "tests" || part == "tests.rs")
    };
    let code = |path: PathBuf| {
        let text = std::fs::read_to_string(&path).unwrap();
        let product = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let code = product.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
        (path, code)
    };
    files.filter(|path| !is_test(path)).map(code).collect()
}

/// Asserts that `listed` has each folder of `src/{parent}`, after all that it uses.
fn assert_in_order(listed: Vec<String>, parent: &str) {
    let entries = std::fs::read_dir(project("src").join(parent)).unwrap().map(Result::unwrap);
    let folders = entries.filter(|entry| entry.path().is_dir());
    let folders =
        BTreeSet::from_iter(folders.map(|entry| entry.file_name().into_string().unwrap()));
    assert_eq!(BTreeSet::from_iter(listed.clone()), folders);
    let row =
        |file: &str| listed.iter().position(|name| file.starts_with(&format!("{parent}{name}/")));
    let uses = uses();
    let between_rows =
        uses.iter().filter_map(|(user, used)| Some((row(user)?, row(used)?, user, used)));
    let (backward, forward): (Vec<_>, Vec<_>) =
        between_rows.partition(|(user, used, ..)| used <= user);
    assert!(!backward.is_empty() && forward.is_empty(), "{forward:#?}");
}

#[test]
fn a_layer_uses_only_those_before_it() {
    let layers = layers();
    assert_in_order(layers.clone(), "");
    // Nor may it reach an earlier layer by way of a later one's re-export.
    for (index, layer) in layers.iter().enumerate() {
        for (path, code) in code_of(layer) {
            let later =
                layers[index + 1..].iter().find(|later| code.contains(&format!("crate::{later}")));
            assert_eq!(later, None, "{}", path.display());
        }
    }
}

#[test]
fn a_stage_of_a_compiler_uses_only_those_before_it() {
    assert_in_order(folders_of("asm"), "asm/");
    assert_in_order(folders_of("forth"), "forth/");
}

#[test]
fn every_source_file_that_the_page_names_is_there() {
    let files: Vec<_> =
        ["src", ".fuzz/fuzz_targets"].iter().flat_map(|top| files_below(&project(top))).collect();
    let page = page();
    let named: Vec<_> =
        page.split('`').skip(1).step_by(2).filter(|name| name.ends_with(".rs")).collect();
    let missing: Vec<_> =
        named.iter().filter(|name| !files.iter().any(|file| file.ends_with(name))).collect();
    assert!(!named.is_empty() && missing.is_empty(), "{missing:?}");
}

#[test]
fn only_the_command_line_prints_or_writes_files() {
    for layer in layers().iter().filter(|layer| *layer != "cli") {
        for (path, code) in code_of(layer) {
            let calls = [
                "print!(",
                "println!(",
                "io::stdout",
                "io::stderr",
                "fs::write",
                "fs::remove",
                "fs::rename",
                "fs::copy",
                "fs::create_dir",
                "File::create",
                "OpenOptions",
                "process::exit",
            ];
            assert_eq!(calls.iter().find(|call| code.contains(*call)), None, "{}", path.display());
        }
    }
}

/// The tables in which a file format or a name stands for a model, in alphabetical order. That of
/// the descriptions says `Self`.
const MAY_NAME_A_MODEL: &[&str] = &[
    "asm/extension/sjasmplus/devices.rs",
    "build/choice.rs",
    "build/input.rs",
    "formats/loader/mark.rs",
    "formats/nex.rs",
    "formats/sna.rs",
    "formats/z80.rs",
];

/// For each time that `code` names a variant of `Model`, whether it does so to test for it.
fn named_models(code: &str) -> Vec<bool> {
    let is_in_name = |letter: char| letter.is_alphanumeric() || letter == '_';
    let mentions = code.match_indices("Model::").filter_map(|(at, prefix)| {
        let (before, rest) = (&code[..at], &code[at + prefix.len()..]);
        let after = rest.trim_start_matches(is_in_name).trim_start();
        let is_variant = !rest.starts_with(char::is_lowercase) && !rest.starts_with("COUNT");
        let expression = before.trim_end_matches(|letter| is_in_name(letter) || letter == ':');
        let statement = before.rsplit([';', '{', '}']).next().unwrap();
        let is_tested = ["==", "!="].iter().any(|sign| expression.trim_end().ends_with(sign))
            || ["=", "!=", "|", "if "]
                .iter()
                .any(|sign| after.trim_start_matches([')', ' ']).starts_with(sign))
            || after.starts_with(", _") && !after.starts_with(", _ =>")
            || statement.contains("matches!");
        (is_variant && !before.ends_with(is_in_name)).then_some(is_tested)
    });
    mentions.collect()
}

#[test]
fn code_asks_what_a_machine_can_do_and_not_which_model_it_is() {
    let (source, product) = (project("src"), product_files());
    let (mut naming, mut testing) = (BTreeSet::new(), BTreeSet::new());
    for (path, code) in layers().iter().flat_map(|layer| code_of(layer)) {
        let file = path.strip_prefix(&source).unwrap().display().to_string().replace('\\', "/");
        for is_tested in named_models(&code).into_iter().filter(|_| product.contains(&file)) {
            naming.insert(file.clone());
            testing.extend(is_tested.then(|| file.clone()));
        }
    }
    assert!(testing.is_empty(), "these test for a model: {testing:?}");
    assert_eq!(Vec::from_iter(naming), MAY_NAME_A_MODEL);
}

#[test]
fn a_test_for_a_model_is_told_from_a_table_that_gives_one() {
    assert_eq!(named_models("Model::default(), [0; Model::COUNT], CostModel::Fast"), [false; 0]);
    assert_eq!(named_models("\"nex\" => Some(Model::Next), _ => Model::Sbc,"), [false; 2]);
    for test in [
        "model != crate::image::Model::Next {",
        "Model::Next == model",
        "Some(Model::Next) => 1,",
        "(Model::Next, _) => 1,",
        "if let Model::Next = model",
        "matches!(model, Model::Next)",
    ] {
        assert_eq!(named_models(test), [true], "{test}");
    }
}
