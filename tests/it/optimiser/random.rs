//! Random programs must print the same at every level of optimisation as in the model.

use std::ops::Range;

use super::model::{self, Loops};
use super::{prints, programs, usource};

fn check(seeds: Range<u64>, loops: Loops) {
    let mut checked = 0;
    for seed in seeds.clone() {
        let is_usource = matches!(loops, Loops::Forth79);
        let source = programs::generate(seed, if is_usource { usource::LACKS } else { &[] });
        let Some(expected) = model::run(&source, loops) else { continue };
        println!("seed {seed}");
        prints(&if is_usource { usource::respell(&source) } else { source }, &expected);
        checked += 1;
    }
    assert!(checked > seeds.count() / 2, "the model gave up on most programs");
}

#[test]
fn random_programs_agree_with_the_model() {
    check(0..12, Loops::Forth2012);
}

#[test]
fn random_dictionaries_agree_with_the_model() {
    check(12..20, Loops::Forth79);
}

#[test]
#[ignore = "slow unless optimised; SEEDS=FIRST..END chooses them"]
fn many_more_random_programs_agree_with_the_model() {
    let seeds = std::env::var("SEEDS").unwrap_or("100..400".into());
    let (first, end) = seeds.split_once("..").unwrap();
    for loops in [Loops::Forth2012, Loops::Forth79] {
        check(first.parse().unwrap()..end.parse().unwrap(), loops);
    }
}
