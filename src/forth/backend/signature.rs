//! How optimised code passes cells in registers, and what else its callers must know of it.

use super::inst::{Pair, Regs};
use crate::forth::optimise::{Fact, ResultFacts};

/// What a caller must know of some code beyond its effect.
#[derive(Clone, Debug)]
pub struct Signature {
    /// The registers that it looks at, of those in which its cells come.
    pub reads: Regs,
    pub clobbers: Regs,
    /// What is known of its results. A byte that this settles is not returned.
    pub results: ResultFacts,
    /// Whether it may run its caller again.
    pub reenters: bool,
}

impl Signature {
    pub fn unknown(reenters: bool) -> Self {
        Self { reads: Regs::ALL, clobbers: Regs::ALL, results: ResultFacts::new(), reenters }
    }
}

/// Which of a cell's bytes must be passed when both sides know `fact`.
pub fn varying_halves(fact: Fact) -> impl Iterator<Item = usize> {
    let is_high_needed = fact.min >> 8 != fact.max >> 8 && !fact.is_flag;
    let is_low_needed = fact.bits & 0xff != 0 && fact.min != fact.max;
    [0, 1].into_iter().filter(move |&half| [is_high_needed, is_low_needed][half])
}

/// The pairs in which `count` cells are passed, deepest cell first.
pub fn passing_pairs(count: usize) -> impl Iterator<Item = Pair> {
    Pair::ALL.into_iter().take(count).rev()
}
