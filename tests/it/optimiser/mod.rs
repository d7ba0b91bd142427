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

#[test]
fn a_remainder_turns_negative_with_its_loop_index() {
    // The index is 0, 16384, -32768 and -16384, and 9 * 1820 = 16380, 9 * 3640 = 32760.
    prints(": main 0 0 do i 9 /mod . . 16384 +loop ;", "0 0 1820 4 -3640 -8 -1820 -4");
}

#[test]
fn the_low_cell_of_a_wide_product_with_zero_is_zero() {
    prints(": main 7 @ 0 m* drop . 0 7 @ m* drop . 7 @ 0 um* drop . ;", "0 0 0");
}
