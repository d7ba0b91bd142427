//! Which words a program can get to, and by what path.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::forth::dictionary::{Dictionary, Kind, Workbench};
use crate::forth::fault::Outcome;
use crate::forth::ir::WordId;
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

/// Words to be followed, each with how it was reached unless it is a root.
type Waiting = VecDeque<(WordId, Option<Edge>)>;

/// The words that a built program needs.
#[derive(Clone, Debug, Default)]
pub struct Reach {
    words: Vec<WordId>,
    edges: FxHashMap<WordId, Option<Edge>>,
    executed: Vec<WordId>,
    lost: Vec<WordId>,
}

impl Reach {
    /// Follows calls and tokens from `roots`. A word that needs the compiler is an error.
    pub fn from_roots(roots: &[WordId], bench: &Workbench) -> Outcome<Self> {
        let (mut reach, dictionary) = (Self::default(), &*bench.dictionary);
        reach.extend(roots.iter().map(|&root| (root, None)).collect(), dictionary)?;
        if reach.words.iter().any(|&word| dictionary.can_execute(word)) {
            let (tables, mut next) = (tables(bench), 0);
            while let Some(&word) = reach.words.get(next) {
                reach.extend(tokens_in_tables(word, &tables, bench), dictionary)?;
                next += 1;
            }
            reach.add_escaped(bench);
        }
        let mut seen = FxHashSet::default();
        reach.executed.retain(|&word| seen.insert(word));
        Ok(reach)
    }

    /// In the order in which they were reached.
    pub fn words(&self) -> &[WordId] {
        &self.words
    }

    /// Those whose tokens must work.
    pub fn executed(&self) -> &[WordId] {
        &self.executed
    }

    /// Words that cannot be shipped, although the program may hold their tokens.
    pub fn lost(&self) -> &[WordId] {
        &self.lost
    }

    pub fn words_not_in(&self, other: &Self) -> Vec<WordId> {
        self.words.iter().copied().filter(|word| !other.edges.contains_key(word)).collect()
    }

    pub fn add_words_of(&mut self, other: Self) {
        self.words.extend(other.words);
    }

    /// A token that was once on the stack may be anywhere, in any disguise.
    fn add_escaped(&mut self, bench: &Workbench) {
        let stored = bench.memory.stored_cells(bench.machine);
        // A program can work a token out from a header, as in `LATEST PFA CFA`.
        let was_threaded = bench.options.rules().was_threaded;
        let literals = self.words.iter().flat_map(|&word| bench.dictionary.literals(word));
        let worked_out: FxHashSet<u16> =
            literals.map(|(value, _)| value).filter(|_| was_threaded).collect();
        let is_loose = |&(token, word): &(Address, WordId)| {
            let entry = bench.dictionary.entry(word);
            let is_stored = (entry.is_ticked || was_threaded) && stored.contains(&token.0);
            entry.escaped || is_stored || worked_out.contains(&token.0)
        };
        let mut loose: Vec<WordId> =
            bench.dictionary.tokens().filter(is_loose).map(|(_, word)| word).collect();
        loose.sort();
        for word in loose {
            let is_shipped = self.try_to_add(word, bench.dictionary);
            if is_shipped { &mut self.executed } else { &mut self.lost }.push(word);
        }
    }

    /// Adds the user's other definitions that can be shipped, so that coverage can show them.
    pub fn add_untested(&mut self, dictionary: &Dictionary) -> Vec<WordId> {
        let has_code = |&word: &WordId| {
            dictionary.is_users(word)
                && matches!(dictionary.entry(word).kind, Kind::Called | Kind::Assembly { .. })
        };
        let named = dictionary.names().all().iter().copied().filter(has_code);
        named.filter(|&word| self.try_to_add(word, dictionary)).collect()
    }

    /// Adds `word` and what it needs, unless that includes the compiler.
    fn try_to_add(&mut self, word: WordId, dictionary: &Dictionary) -> bool {
        let (words, executed) = (self.words.len(), self.executed.len());
        let is_shipped = self.extend(VecDeque::from([(word, None)]), dictionary).is_ok();
        if !is_shipped {
            for dropped in self.words.split_off(words) {
                self.edges.remove(&dropped);
            }
            self.executed.truncate(executed);
        }
        is_shipped
    }

    fn extend(&mut self, mut waiting: Waiting, dictionary: &Dictionary) -> Outcome {
        while let Some((word, edge)) = waiting.pop_front() {
            self.executed.extend(edge.filter(|edge| edge.by_token).map(|_| word));
            if self.edges.contains_key(&word) {
                continue;
            }
            self.edges.insert(word, edge);
            self.words.push(word);
            let entry = dictionary.entry(word);
            if entry.needs_compiler() {
                return Err(self.path_to_compiler(word, dictionary).into());
            }
            let shipped = entry.shipped.map(|shipped| (shipped, None));
            let calls = dictionary.word(word).references().chain(shipped);
            let calls = calls.map(|(used, at)| (used, at, false));
            let ticks = dictionary.ticks(word).into_iter().map(|(used, at)| (used, at, true));
            waiting.extend(
                calls
                    .chain(ticks)
                    .map(|(used, at, by_token)| (used, Some(Edge { from: word, at, by_token }))),
            );
        }
        Ok(())
    }

    fn path_to_compiler(&self, word: WordId, dictionary: &Dictionary) -> Diagnostic {
        const PLACES_SHOWN: usize = 8;
        let mut path: Vec<(WordId, Option<Edge>)> = Vec::new();
        let mut next = Some(word);
        while let Some(word) = next {
            let edge = self.edges.get(&word).copied().flatten();
            next = edge.map(|edge| edge.from);
            path.push((word, edge));
        }
        // What a library word does inside is of no use to its user.
        let used = path
            .iter()
            .position(|(_, edge)| edge.is_some_and(|edge| edge.at.is_some()))
            .unwrap_or(0);
        let path = &path[used..];
        let name = |word: WordId| dictionary.name(word);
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

/// The size of each small data field, by its address.
fn tables(bench: &Workbench) -> FxHashMap<u16, u16> {
    let mut end = bench.here();
    let mut tables = FxHashMap::default();
    for &word in bench.dictionary.names().all().iter().rev() {
        let entry = bench.dictionary.entry(word);
        if let Kind::Data { body, .. } = entry.kind
            && let size @ 2..=LARGEST_TABLE = end.0.saturating_sub(body.0)
        {
            tables.insert(body.0, size);
        }
        end = entry.start;
    }
    tables
}

fn tokens_in_tables(from: WordId, tables: &FxHashMap<u16, u16>, bench: &Workbench) -> Waiting {
    let cells = bench.dictionary.literals(from).flat_map(|(start, at)| {
        let count = tables.get(&start).map_or(0, |size| size / 2);
        (0..count).map(move |index| (bench.machine.peek_word(Address(start) + 2 * index), at))
    });
    cells
        .filter_map(|(cell, at)| {
            Some((bench.dictionary.given_token(cell)?, Some(Edge { from, at, by_token: true })))
        })
        .collect()
}
