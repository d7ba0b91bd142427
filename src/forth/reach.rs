//! Which words a program can get to, and by what path.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Forth;
use super::dictionary::Kind;
use super::fault::Outcome;
use super::ir::{Body, Op, Primitive, WordId};
use crate::machine::Machine;
use crate::source::{Diagnostic, Span};
use crate::z80::Address;

/// Larger data is taken for pictures and the like, in which a token's value is a coincidence.
const LARGEST_TABLE: u16 = 512;

/// How a word was first reached.
#[derive(Clone, Copy, Debug)]
struct Edge {
    from: WordId,
    at: Option<Span>,
    by_token: bool,
}

/// The words that a built program needs.
#[derive(Clone, Debug, Default)]
pub(super) struct Reach {
    /// In the order in which they were reached.
    pub words: Vec<WordId>,
    edges: FxHashMap<WordId, Option<Edge>>,
    /// Those whose tokens must work.
    pub executed: Vec<WordId>,
    /// Words that cannot be shipped, although the program may hold their tokens.
    pub lost: Vec<WordId>,
}

impl Forth {
    /// `word`, and every word that it calls directly or not.
    pub(super) fn closure(&self, word: WordId) -> Vec<WordId> {
        self.closure_without(vec![word], &FxHashSet::default())
    }

    /// `words` and all that they call, but not by way of `passed_over`.
    pub(super) fn closure_without(
        &self,
        mut words: Vec<WordId>,
        passed_over: &FxHashSet<WordId>,
    ) -> Vec<WordId> {
        words.retain(|word| !passed_over.contains(word));
        let (mut seen, mut next) = (FxHashSet::from_iter(words.iter().copied()), 0);
        while let Some(&word) = words.get(next) {
            let used = self.dictionary.word(word).references().map(|(used, _)| used);
            words.extend(used.filter(|used| !passed_over.contains(used) && seen.insert(*used)));
            next += 1;
        }
        words
    }

    pub(super) fn literals(&self, word: WordId) -> impl Iterator<Item = (u16, Option<Span>)> {
        self.steps(word).iter().filter_map(|step| match step.op {
            Op::Literal(value) => Some((value, step.span)),
            _ => None,
        })
    }

    pub(super) fn steps(&self, word: WordId) -> &[super::ir::Step] {
        match &self.dictionary.word(word).body {
            Body::Steps(steps) => steps,
            _ => &[],
        }
    }

    /// The words whose tokens are among `word`'s literals.
    pub(super) fn ticks(&self, word: WordId) -> Vec<(WordId, Option<Span>)> {
        self.literals(word)
            .filter_map(|(value, span)| Some((self.given_token(value)?, span)))
            .collect()
    }

    /// The word whose token is `value`, if the program has ever been given that.
    fn given_token(&self, value: u16) -> Option<WordId> {
        let &word = self.tokens.get(&Address(value))?;
        let entry = self.dictionary.entry(word);
        (entry.escaped || entry.is_ticked).then_some(word)
    }

    /// Follows calls and tokens from `roots`. A word that needs the compiler is an error.
    pub(super) fn reach(&self, machine: &Machine, roots: &[WordId]) -> Outcome<Reach> {
        let mut reach = Reach::default();
        self.extend_reach(&mut reach, roots.iter().map(|&root| (root, None)).collect())?;
        if reach.words.iter().any(|&word| self.can_execute(word)) {
            let (tables, mut next) = (self.tables(machine), 0);
            while let Some(&word) = reach.words.get(next) {
                self.extend_reach(&mut reach, self.tokens_in_tables(machine, word, &tables))?;
                next += 1;
            }
            self.reach_escaped(machine, &mut reach);
        }
        let mut seen = FxHashSet::default();
        reach.executed.retain(|&word| seen.insert(word));
        Ok(reach)
    }

    /// A token that was once on the stack may be anywhere, in any disguise.
    fn reach_escaped(&self, machine: &Machine, reach: &mut Reach) {
        let data = self.data_space(machine);
        let stored: FxHashSet<u16> =
            data.windows(2).map(|cell| u16::from_le_bytes([cell[0], cell[1]])).collect();
        let is_loose = |(token, word): &(&Address, &WordId)| {
            let entry = self.dictionary.entry(**word);
            entry.escaped || (entry.is_ticked && stored.contains(&token.0))
        };
        let mut loose: Vec<WordId> =
            self.tokens.iter().filter(is_loose).map(|(_, &word)| word).collect();
        loose.sort();
        for word in loose {
            let is_shipped = self.try_to_reach(reach, word);
            if is_shipped { &mut reach.executed } else { &mut reach.lost }.push(word);
        }
    }

    /// Adds the user's other definitions that can be shipped, so that coverage can show them.
    pub(super) fn reach_untested(&self, reach: &mut Reach) -> Vec<WordId> {
        let has_code = |word: &WordId| {
            self.dictionary.word(*word).span.is_some()
                && matches!(self.dictionary.entry(*word).kind, Kind::Called | Kind::Assembly { .. })
        };
        let named = self.dictionary.named().iter().copied().filter(has_code);
        named.filter(|&word| self.try_to_reach(reach, word)).collect()
    }

    /// Adds `word` and what it needs, unless that includes the compiler.
    fn try_to_reach(&self, reach: &mut Reach, word: WordId) -> bool {
        let (words, executed) = (reach.words.len(), reach.executed.len());
        let is_shipped = self.extend_reach(reach, VecDeque::from([(word, None)])).is_ok();
        if !is_shipped {
            for dropped in reach.words.split_off(words) {
                reach.edges.remove(&dropped);
            }
            reach.executed.truncate(executed);
        }
        is_shipped
    }

    fn extend_reach(
        &self,
        reach: &mut Reach,
        mut waiting: VecDeque<(WordId, Option<Edge>)>,
    ) -> Outcome {
        while let Some((word, edge)) = waiting.pop_front() {
            reach.executed.extend(edge.filter(|edge| edge.by_token).map(|_| word));
            if reach.edges.contains_key(&word) {
                continue;
            }
            reach.edges.insert(word, edge);
            reach.words.push(word);
            let entry = self.dictionary.entry(word);
            if entry.build_only && entry.shipped.is_none() {
                return Err(self.needs_compiler(reach, word).into());
            }
            let calls = self
                .dictionary
                .word(word)
                .references()
                .chain(entry.shipped.map(|shipped| (shipped, None)));
            let calls = calls.map(|(used, at)| (used, at, false));
            let ticks = self.ticks(word).into_iter().map(|(used, at)| (used, at, true));
            waiting.extend(
                calls
                    .chain(ticks)
                    .map(|(used, at, by_token)| (used, Some(Edge { from: word, at, by_token }))),
            );
        }
        Ok(())
    }

    fn can_execute(&self, word: WordId) -> bool {
        let is_users_code = matches!(
            self.dictionary.entry(word).kind,
            Kind::Assembly { add_return: true, .. } | Kind::Routine(_)
        );
        is_users_code
            || self.dictionary.name(word) == "catch"
            || self.steps(word).iter().any(|step| step.op == Op::Primitive(Primitive::Execute))
    }

    /// The size of each small data field, by its address.
    fn tables(&self, machine: &Machine) -> FxHashMap<u16, u16> {
        let mut end = self.here(machine);
        let mut tables = FxHashMap::default();
        for &word in self.dictionary.named().iter().rev() {
            let entry = self.dictionary.entry(word);
            if let Kind::Data { body, .. } = entry.kind
                && let size @ 2..=LARGEST_TABLE = end.0.saturating_sub(body.0)
            {
                tables.insert(body.0, size);
            }
            end = entry.start;
        }
        tables
    }

    fn tokens_in_tables(
        &self,
        machine: &Machine,
        from: WordId,
        tables: &FxHashMap<u16, u16>,
    ) -> VecDeque<(WordId, Option<Edge>)> {
        let cells = self.literals(from).flat_map(|(start, at)| {
            let count = tables.get(&start).map_or(0, |size| size / 2);
            (0..count).map(move |index| (machine.peek_word(Address(start) + 2 * index), at))
        });
        cells
            .filter_map(|(cell, at)| {
                Some((self.given_token(cell)?, Some(Edge { from, at, by_token: true })))
            })
            .collect()
    }

    fn needs_compiler(&self, reach: &Reach, word: WordId) -> Diagnostic {
        const PLACES_SHOWN: usize = 8;
        let mut path: Vec<(WordId, Option<Edge>)> = Vec::new();
        let mut next = Some(word);
        while let Some(word) = next {
            let edge = reach.edges.get(&word).copied().flatten();
            next = edge.map(|edge| edge.from);
            path.push((word, edge));
        }
        // What a library word does inside is of no use to its user.
        let used = path
            .iter()
            .position(|(_, edge)| edge.is_some_and(|edge| edge.at.is_some()))
            .unwrap_or(0);
        let path = &path[used..];
        let name = |word: WordId| self.dictionary.name(word);
        let names: Vec<&str> = path.iter().rev().map(|(word, _)| name(*word)).collect();
        let message = format!(
            "`{}` works only at build time, but `{}` can reach it",
            name(path[0].0),
            names[0]
        );
        let mut steps = path.iter().filter_map(|&(word, edge)| {
            let Edge { from, at, by_token } = edge?;
            let verb = if by_token { "can execute" } else { "uses" };
            Some((at, format!("`{}` {verb} `{}`", name(from), name(word))))
        });
        let mut diagnostic =
            Diagnostic::error(message).with_note(format!("the path is {}", names.join(" -> ")));
        if let Some((at, label)) = steps.next() {
            diagnostic = diagnostic.at(at).with_label(label);
        }
        let diagnostic = steps
            .take(PLACES_SHOWN)
            .fold(diagnostic, |diagnostic, (at, label)| diagnostic.with_related(at, label));
        diagnostic.with_help(
            "a built program has no compiler: do this at the top level, which runs at build time",
        )
    }
}
