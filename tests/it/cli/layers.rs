//! Holds the source to the architecture page.

use std::path::{Path, PathBuf};

use crate::support::project;

/// The layers in the order of the page's table.
fn layers() -> Vec<String> {
    let page = std::fs::read_to_string(project("docs/architecture.md")).unwrap();
    page.lines()
        .filter_map(|line| line.strip_prefix("| `src/")?.split('/').next())
        .map(String::from)
        .collect()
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

#[test]
fn a_layer_uses_only_those_before_it() {
    let layers = layers();
    let folders = std::fs::read_dir(project("src"))
        .unwrap()
        .filter(|entry| entry.as_ref().unwrap().path().is_dir());
    assert_eq!(layers.len(), folders.count());
    for (index, layer) in layers.iter().enumerate() {
        for (path, code) in code_of(layer) {
            let later =
                layers[index + 1..].iter().find(|later| code.contains(&format!("crate::{later}")));
            assert_eq!(later, None, "{}", path.display());
        }
    }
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
                "File::create",
                "process::exit",
            ];
            assert_eq!(calls.iter().find(|call| code.contains(*call)), None, "{}", path.display());
        }
    }
}
