//! Random mixed programs must do the same from the listing, the tape and the snapshot.

use std::ops::Range;

use super::programs;
use crate::support::Folder;

/// Whether the program of this `seed` ran to its end.
fn check(seed: u64) -> bool {
    let text = programs::generate(seed);
    let folder = Folder::with(&[("p.bas", &text)]);
    let level = ["-O2", "-O2", "-O0", "-Os"][seed as usize % 4];
    let run = folder.usrc("run p.bas");
    let built = folder.usrc(&format!("build p.bas {level} -o p.tap -o p.z80"));
    let context = format!("seed {seed}\n{text}{}{}", run.stderr, built.stderr);
    if built.status != 0 {
        // The fault may be in a block that this run did not get to.
        assert!(built.stderr.contains("is not defined"), "{context}");
        return false;
    }
    for input in ["p.tap", "p.z80"] {
        let other = folder.usrc(&format!("run {input}"));
        let [printed, expected] = [&other, &run].map(|outcome| outcome.stdout.trim_end());
        assert_eq!((other.status, printed), (run.status, expected), "{input}, {context}");
    }
    run.status == 0
}

fn check_all(seeds: Range<u64>) {
    let finished = seeds.clone().filter(|&seed| check(seed)).count();
    println!("{finished} ran to their end");
    assert!(finished > seeds.count() / 2, "most programs failed");
}

#[test]
fn random_programs_do_the_same_however_they_are_run() {
    check_all(0..24);
}

#[test]
#[ignore = "slow unless optimised; SEEDS=FIRST..END chooses them"]
fn many_more_random_programs_do_the_same() {
    let seeds = std::env::var("SEEDS").unwrap_or("100..600".into());
    let (first, end) = seeds.split_once("..").unwrap();
    check_all(first.parse().unwrap()..end.parse().unwrap());
}
