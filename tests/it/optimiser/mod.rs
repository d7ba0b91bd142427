//! The Forth optimiser and code generator.

mod behaviour;
mod code;
mod model;
mod programs;
mod random;
mod usource;

use crate::support::Folder;

const LEVELS: [&str; 3] = ["-O0", "-O2", "-Os"];

/// Asserts that `source` prints these words at every level of optimisation.
#[track_caller]
fn prints(source: &str, expected: &str) {
    let folder = Folder::with(&[("program.fs", source)]);
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    for level in LEVELS {
        let outcome = folder.usrc(&format!("run program.fs --max-tstates 200000000 {level}"));
        assert_eq!(
            words(&outcome.stdout),
            words(expected),
            "{level}: {}\n{source}",
            outcome.stderr
        );
    }
}
