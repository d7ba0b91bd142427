//! Decides which calls are worth replacing with the steps of their word.

use super::call_graph::CallGraph;
use crate::forth::ir::WordId;

/// A word stops taking in others at this many steps, which keeps compilation linear.
const LARGEST_FLAT: usize = 400;
/// Weights up to which a word is inlined: anywhere, where it runs often, and there if it has
/// only a few calls.
const TINY: usize = 5;
const SMALL: usize = 20;
const MODEST: usize = 44;
const FEW_CALLS: u32 = 3;

pub struct Inlining<'a> {
    pub call_graph: &'a CallGraph,
    /// Whether a word is in memory already, so that inlining its only call saves nothing.
    pub has_code: &'a dyn Fn(WordId) -> bool,
    pub favours_size: bool,
}

impl Inlining<'_> {
    /// `weight` is the callee's, and `size` is what the caller would grow to.
    pub(super) fn accepts(&self, callee: WordId, weight: usize, is_hot: bool, size: usize) -> bool {
        let calls = self.call_graph.calls_of(callee);
        let is_only_call =
            calls == 1 && !self.call_graph.exposed().contains(&callee) && !(self.has_code)(callee);
        let limit = match is_hot && !self.favours_size {
            true if calls <= FEW_CALLS => MODEST,
            true => SMALL,
            false => TINY,
        };
        weight <= TINY && size < 8 * LARGEST_FLAT
            || size <= LARGEST_FLAT && (is_only_call || weight <= limit)
    }
}
