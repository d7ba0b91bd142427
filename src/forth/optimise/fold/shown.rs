//! What the tests on every way to a point have shown.

use smallvec::SmallVec;

use crate::forth::optimise::fact::Fact;
use crate::forth::optimise::graph::Value;

const MOST_SHOWN: usize = 6;

/// The latest is last.
#[derive(Clone, Default)]
pub struct Shown(SmallVec<[(Value, Fact); MOST_SHOWN]>);

impl Shown {
    pub fn fact(&self, value: Value) -> Option<Fact> {
        self.0.iter().rfind(|(tested, _)| *tested == value).map(|&(_, fact)| fact)
    }

    pub fn add(&mut self, value: Value, fact: Fact) {
        self.0.drain(..self.0.len().saturating_sub(MOST_SHOWN - 1));
        self.0.push((value, fact));
    }

    /// Keeps only what `other` has shown too.
    pub fn meet(&mut self, other: &Self) {
        self.0.retain(|both| other.0.contains(both));
    }
}
