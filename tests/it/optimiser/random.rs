//! Random programs must print the same at every level of optimisation as in the model.

use super::{LEVELS, model, programs};
use crate::support::Folder;

fn check(seeds: std::ops::Range<u64>) {
    let mut checked = 0;
    for seed in seeds.clone() {
        let source = programs::generate(seed);
        let Some(expected) = model::run(&source) else { continue };
        let folder = Folder::with(&[("random.fs", &source)]);
        for level in LEVELS {
            let outcome = folder.usrc(&format!("run random.fs --max-tstates 90000000 {level}"));
            assert_eq!(
                outcome.stdout, expected,
                "seed {seed} at {level}: {}\n{source}",
                outcome.stderr
            );
        }
        checked += 1;
    }
    assert!(checked > seeds.count() / 2, "the model gave up on most programs");
}

#[test]
fn random_programs_agree_with_the_model() {
    check(0..12);
}

#[test]
fn more_random_programs_agree_with_the_model() {
    check(12..24);
}

#[test]
#[ignore = "takes minutes; SEEDS=FIRST..END chooses them"]
fn thousands_of_random_programs_agree_with_the_model() {
    let seeds = std::env::var("SEEDS").unwrap_or("100..2100".into());
    let (first, end) = seeds.split_once("..").unwrap();
    check(first.parse().unwrap()..end.parse().unwrap());
}
