//! Holds the source to having no circles of imports between files.

mod graph;
mod modules;

use std::collections::BTreeSet;

use crate::support::{Folder, project};

/// The files below `src/` that are not only for unit tests.
pub fn product_files() -> BTreeSet<String> {
    modules::read(&project("src")).into_iter().map(|module| module.file).collect()
}

/// Each of those files, paired with each that it imports from.
pub fn uses() -> Vec<(String, String)> {
    graph::uses(&modules::read(&project("src")))
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let circles = graph::circles(&modules::read(&project("src")));
    assert!(circles.is_empty(), "{} circles:\n\n{}", circles.len(), circles.join("\n"));
}

/// The circles of a made-up crate, given all that `a/two.rs` holds besides `Two`. There,
/// `a/mod.rs` is a table of contents and `a/one.rs` uses `Two` through it.
fn circles_with(two: &str) -> Vec<String> {
    let folder = Folder::with(&[
        ("lib.rs", "mod a; mod b;"),
        ("a/mod.rs", "mod one; mod two; pub use one::{One, one}; pub use two::Two as Second;"),
        ("a/one.rs", "use super::Second; pub struct One(Second); pub fn one() {}"),
        ("a/two.rs", &format!("pub struct Two; {two}")),
        ("b.rs", "pub mod inner { pub fn make() { crate::a::one() } }"),
    ]);
    graph::circles(&modules::read(&folder.path("")))
}

#[test]
fn a_circle_is_found_however_it_is_spelt() {
    for two in [
        "use super::one::One;",
        "pub use crate::a::One as First;",
        "use crate::a::{self as folder}; fn f(_: folder::One) {}",
        "fn f() { use super::One; }",
        "fn f() -> Vec<super::One> { Vec::new() }",
        "fn f() { println!(\"{}\", 1 + crate::a::One::SIZE) }",
        "#[command(parser = super::One::parse)] struct Arguments;",
    ] {
        let expected = "a/one.rs uses a/two.rs: Two\na/two.rs uses a/one.rs: One\n";
        assert_eq!(circles_with(two), [expected], "{two}");
    }
    assert_eq!(
        circles_with("use super::*;")[0],
        "a/mod.rs uses a/two.rs: Two\na/two.rs uses a/mod.rs: *\n"
    );
    assert_eq!(
        circles_with("use crate::b::inner; fn f() { inner::make() }"),
        ["a/one.rs uses a/two.rs: Two\na/two.rs uses b.rs: make\nb.rs uses a/one.rs: one\n"]
    );
}

#[test]
fn tests_comments_and_other_crates_make_no_circle() {
    for two in [
        "#[cfg(test)] mod tests { use crate::a::One; }",
        "#[cfg(test)] impl Two { fn f(_: super::One) {} }",
        "/// See [`super::One`].\npub(in crate::a) fn f() {}",
        "use other::One; use other::one; fn f() { one::One::new() }",
    ] {
        assert_eq!(circles_with(two), [""; 0], "{two}");
    }
}
