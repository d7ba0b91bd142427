//! `POSTPONE` and `DOES>` name a word to the host by its number. A resident system needs an address.

use crate::forth::dictionary::{Dictionary, Workbench};
use crate::forth::fault::Outcome;
use crate::forth::ir::{Body, Op, WordId};
use crate::forth::library::{ItemId, Library};

/// Two literals in the steps of `holder`, and the call at `at` that takes them.
#[derive(Clone, Copy, Debug)]
pub struct WordNumber {
    holder: WordId,
    at: usize,
    pub named: WordId,
    /// Whether that is the part after a `DOES>`, and not a word to be compiled.
    pub is_does: bool,
}

/// All of them, in an order in which they can be replaced.
pub fn word_numbers(library: &mut Library, bench: &mut Workbench) -> Outcome<Vec<WordNumber>> {
    let postponed = library.word_before("(compile)", ItemId::END, bench)?;
    let does = library.word_before("(does)", ItemId::END, bench)?;
    let mut numbers = Vec::new();
    for holder in bench.dictionary.ids() {
        for (first, steps) in bench.dictionary.steps(holder).windows(3).enumerate().rev() {
            if let [&Op::Literal(low), &Op::Literal(high), &Op::Call(user)] =
                [0, 1, 2].map(|index| &steps[index].op)
                && [postponed, does].contains(&Some(user))
            {
                let named = WordId(u32::from(high) << 16 | u32::from(low));
                numbers.push(WordNumber {
                    holder,
                    at: first + 2,
                    named,
                    is_does: Some(user) == does,
                });
            }
        }
    }
    Ok(numbers)
}

impl WordNumber {
    /// Puts `address` in its place, and hands that to any new `user`.
    pub fn replace(self, address: Op, user: Option<WordId>, dictionary: &mut Dictionary) {
        let mut steps = dictionary.steps(self.holder).to_vec();
        if let Some(user) = user {
            steps[self.at].op = Op::Call(user);
        }
        steps[self.at - 2].op = address;
        steps.remove(self.at - 1);
        dictionary.set_body(self.holder, Body::Steps(steps));
    }
}
