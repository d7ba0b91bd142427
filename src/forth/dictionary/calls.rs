//! What words do with each other: their steps, their calls and the tokens that they hold.

use rustc_hash::FxHashSet;

use super::entry::Kind;
use super::words::Dictionary;
use crate::forth::ir::{Body, Op, Primitive, Step, WordId};
use crate::forth::memory::{Memory, Variable};
use crate::source::Span;
use crate::z80::Address;

impl Dictionary {
    pub fn steps(&self, word: WordId) -> &[Step] {
        match &self.word(word).body {
            Body::Steps(steps) => steps,
            _ => &[],
        }
    }

    /// What a definition must do to use `word`.
    pub fn ops_to_use(&self, word: WordId) -> Vec<Op> {
        let word = self.entry(word).spliced_as.unwrap_or(word);
        let entry = self.entry(word);
        match (&entry.kind, &self.word(word).body) {
            (Kind::Spliced | Kind::Constant(_) | Kind::Data { .. }, Body::Steps(steps))
                if !entry.build_only =>
            {
                steps.iter().map(|step| step.op.clone()).collect()
            }
            _ => vec![Op::Call(word)],
        }
    }

    /// `word`, and every word that it calls directly or not.
    pub fn closure(&self, word: WordId) -> Vec<WordId> {
        self.closure_without(vec![word], &FxHashSet::default())
    }

    /// `words` and all that they call, but not by way of `passed_over`.
    pub fn closure_without(
        &self,
        mut words: Vec<WordId>,
        passed_over: &FxHashSet<WordId>,
    ) -> Vec<WordId> {
        words.retain(|word| !passed_over.contains(word));
        let (mut seen, mut next) = (FxHashSet::from_iter(words.iter().copied()), 0);
        while let Some(&word) = words.get(next) {
            let used = self.word(word).references().map(|(used, _)| used);
            words.extend(used.filter(|used| !passed_over.contains(used) && seen.insert(*used)));
            next += 1;
        }
        words
    }

    pub fn literals(&self, word: WordId) -> impl Iterator<Item = (u16, Option<Span>)> {
        self.steps(word).iter().filter_map(|step| match step.op {
            Op::Literal(value) => Some((value, step.span)),
            _ => None,
        })
    }

    /// Whether any of `words` has the address of the pointer to the end of data space.
    pub fn moves_data_space(&self, words: &[WordId], memory: &Memory) -> bool {
        let pointer = memory.variables().address(Variable::Here);
        let literals = words.iter().flat_map(|&word| self.literals(word)).map(|(value, _)| value);
        let in_assembly = words.iter().flat_map(|&word| self.values_in_assembly(word));
        literals.chain(in_assembly).any(|value| Some(Address(value)) == pointer)
    }

    /// The constants and data fields that `word` names, if it is a `CODE` word.
    pub fn values_in_assembly(&self, word: WordId) -> impl Iterator<Item = u16> {
        let uses = match &self.entry(word).kind {
            Kind::Assembly { uses, .. } => &uses[..],
            _ => &[],
        };
        uses.iter().filter_map(|(_, used)| self.entry(*used).value_for_assembly())
    }

    /// Whether `word` itself may call a token.
    pub fn can_execute(&self, word: WordId) -> bool {
        matches!(self.entry(word).kind, Kind::Assembly { add_return: true, .. } | Kind::Routine(_))
            || self.name(word) == "catch"
            || self.steps(word).iter().any(|step| step.op == Op::Primitive(Primitive::Execute))
    }

    /// Each execution token that has been made, and its word.
    pub fn tokens(&self) -> impl Iterator<Item = (Address, WordId)> {
        self.tokens.iter().map(|(&token, &word)| (token, word))
    }

    pub fn word_with_token(&self, token: Address) -> Option<WordId> {
        self.tokens.get(&token).copied()
    }

    /// The word whose code field has a byte at `address`.
    pub fn word_with_token_over(&self, address: Address) -> Option<WordId> {
        (0..self.code_field().size()).find_map(|back| self.word_with_token(address - back))
    }

    /// The word whose token is `value`, if the program has ever been given that.
    pub fn given_token(&self, value: u16) -> Option<WordId> {
        self.word_with_token(Address(value)).filter(|&word| {
            let entry = self.entry(word);
            entry.escaped || entry.is_ticked
        })
    }

    /// The words whose tokens are among `word`'s literals.
    pub fn ticks(&self, word: WordId) -> Vec<(WordId, Option<Span>)> {
        self.literals(word)
            .filter_map(|(value, span)| Some((self.given_token(value)?, span)))
            .collect()
    }

    /// `word` is about to run, so the tokens that it can reach may end up anywhere.
    pub fn note_escapes(&mut self, word: WordId) {
        let mut waiting = vec![word];
        while let Some(word) = waiting.pop() {
            if !std::mem::replace(&mut self.entry_mut(word).may_have_run, true) {
                waiting.extend(self.word(word).references().map(|(used, _)| used));
                for (ticked, _) in self.ticks(word) {
                    self.entry_mut(ticked).escaped = true;
                }
            }
        }
    }
}
