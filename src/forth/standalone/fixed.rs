//! Tells whether a dictionary can be made at build time, and be what every run would have made.
//!
//! Such a dictionary has each word's own code after its header, so it can be saved and linked, and
//! its addresses are those of a run.

use rustc_hash::{FxHashMap, FxHashSet};

use super::blocks::Blocks;
use super::script::{Action, Fallback, LAYING, Script, SiteKind};
use crate::forth::vocabulary::OuterReturn;
use crate::source::Span;

const LOOKING: [&str; 2] = ["HERE", "LAST"];
const STORING: [&str; 5] = ["!", "+!", "C!", "MOVE", "USR"];

/// What cannot do without such a dictionary, if anything, and its place.
pub fn need(script: &Script, blocks: &Blocks) -> Option<(&'static str, Option<Span>)> {
    let link = script.actions().find_map(|action| match action {
        Action::Link(by) => Some(("`LINK`", by.span)),
        _ => None,
    });
    let is_saved = blocks.saves_code && script.uses_any(&["LAST", "H"]);
    let saved = script.sites.iter().find(|site| is_saved && site.is_colon());
    let saved = saved.map(|site| ("a program that saves its words", site.name.span));
    let first = script.starts.first().copied().flatten();
    link.or(saved)
        .or(blocks.is_imported.then_some(("assembly that has one of Forth's addresses", first)))
}

/// Whether it would be better than one that is made as the program runs, if it can be had.
pub fn is_preferred(script: &Script, blocks: &Blocks) -> bool {
    let is_placed = script.actions().any(|action| matches!(action, Action::Stack(..)));
    let is_undisturbed = || !blocks.follows_use && Text::new(script).is_made_at_once();
    (blocks.are_files || is_placed && is_undisturbed()) && !script.may_call_own_code()
}

/// What stands in the way of one, if anything does.
pub fn obstacle(script: &Script, blocks: &Blocks) -> Option<&'static str> {
    let text = Text::new(script);
    let uses = |names: &[&str]| text.actions.iter().any(|action| text.is(action, names));
    let is_outer_return =
        |action: &&Action| text.name(action).and_then(OuterReturn::named).is_some();
    let sizes = text.allotted_sizes();
    if blocks.keeps_variable {
        Some("the variable `forth` has a value of the program's own")
    } else if !blocks.are_files && !text.is_in_order(blocks) {
        Some("its blocks can run in more than one order, or can define their words again")
    } else if blocks.can_restart && uses(&[",", "C,"]) {
        Some("Forth can start afresh, and would have to fill the dictionary again")
    } else if text.actions.iter().any(is_outer_return) {
        Some("it uses the return stack outside a definition")
    } else if text.actions.iter().skip(1).any(|action| matches!(action, Action::Stack(..))) {
        Some("`STACK` is not its first word")
    } else if text.has_hidden_layout(blocks) {
        Some("a word that it runs uses the end of the dictionary, or may `ABORT`")
    } else if !blocks.are_files && sizes.contains(&None) {
        Some("the size of an `ALLOT` is known only when it runs")
    } else if sizes.iter().flatten().any(|&size| size.cast_signed() < 0) {
        Some("an `ALLOT` gives back memory, which then has a second use")
    } else if text.sees_forgetting() {
        Some("it uses the memory of words that it has forgotten")
    } else if text.stores_beyond_end() {
        Some("it may store beyond `HERE`, where later words would lie already")
    } else {
        None
    }
}

/// The top level, in the order of a likely run.
struct Text<'a> {
    script: &'a Script,
    actions: Vec<&'a Action>,
    /// How many actions there are up to the last that changes the dictionary.
    making: usize,
}

impl<'a> Text<'a> {
    fn new(script: &'a Script) -> Self {
        let mut text = Self { script, actions: script.actions().collect(), making: 0 };
        text.making = text.actions.iter().rposition(|it| text.makes(it)).map_or(0, |last| last + 1);
        text
    }

    fn name(&self, action: &Action) -> Option<&'a str> {
        self.script.name_in(action.phrase()?)
    }

    fn is(&self, action: &Action, names: &[&str]) -> bool {
        self.name(action).is_some_and(|name| names.contains(&name))
    }

    fn makes(&self, action: &Action) -> bool {
        !matches!(action, Action::Do(_) | Action::Tick(_)) || self.is(action, &LAYING)
    }

    /// Whether each block finds the dictionary as the blocks that are before it here leave it.
    fn is_in_order(&self, blocks: &Blocks) -> bool {
        let mut stages = vec![0];
        for (index, actions) in self.script.blocks.iter().enumerate() {
            stages.push(stages[index] + usize::from(actions.iter().any(|it| self.makes(it))));
        }
        blocks.all.iter().enumerate().all(|(index, block)| {
            (!block.may_be_first || stages[index] == 0)
                && block.successors.iter().all(|&next| stages[next] == stages[index + 1])
        })
    }

    /// Only the program's last steps may run words that move or read the end of the dictionary.
    fn has_hidden_layout(&self, blocks: &Blocks) -> bool {
        let own = [&LAYING[..], &LOOKING].concat();
        let mut laying = self.script.reaching(&[&own[..], &["H"]].concat());
        laying.retain(|name| !own.contains(name));
        let aborting = self.script.reaching(&["ABORT"]);
        let is_final = blocks.all.last().is_some_and(|block| block.successors.is_empty());
        let last_len = self.script.blocks.last().filter(|_| is_final).map_or(0, Vec::len);
        let ending = if blocks.are_files { 0 } else { self.actions.len() - last_len };
        let runs = |count: usize, names: &FxHashSet<&str>| {
            self.actions[..count].iter().filter_map(|it| self.name(it)).any(|it| names.contains(it))
        };
        runs(self.making, &aborting) || runs(self.making.max(ending), &laying)
    }

    /// Whether nothing can write to memory before the dictionary is whole.
    fn is_made_at_once(&self) -> bool {
        let storing = self.script.reaching(&STORING);
        let mut names = self.actions[..self.making].iter().filter_map(|it| self.name(it));
        self.making <= self.script.blocks.first().map_or(0, Vec::len)
            && !names.any(|name| storing.contains(name))
    }

    /// That of each `ALLOT`, if it is made of numbers, constants of numbers, and arithmetic.
    fn allotted_sizes(&self) -> Vec<Option<u16>> {
        let (mut known, mut constants) = (Vec::new(), FxHashMap::default());
        let mut sizes = Vec::new();
        for action in &self.actions {
            let name = self.name(action).unwrap_or_default();
            let number = action.used().and_then(|used| match self.script.mentions[used].fallback {
                Fallback::Number(value) => Some(value),
                _ => constants.get(name).copied().flatten(),
            });
            if let &&Action::Define(site) = action {
                let site = &self.script.sites[site];
                let value = known.pop().filter(|_| matches!(site.kind, SiteKind::Constant));
                constants.insert(site.name.text.as_str(), value);
            } else if name == "ALLOT" {
                sizes.push(known.pop());
            }
            match number.or_else(|| calculate(name, &mut known)) {
                Some(value) => known.push(value),
                None => known.clear(),
            }
        }
        sizes
    }

    /// A dictionary that is made at build time keeps what has been forgotten.
    fn sees_forgetting(&self) -> bool {
        let (mut has_forgotten, mut is_at_gap) = (false, false);
        let looking = self.script.reaching(&["HERE", "LAST", "H"]);
        self.actions.iter().any(|action| {
            match action {
                Action::Forget(_) | Action::Empty(_) => (has_forgotten, is_at_gap) = (true, true),
                Action::Define(_) => is_at_gap = false,
                _ => {}
            }
            let looks = self.name(action).is_some_and(|name| looking.contains(name));
            has_forgotten && (looks || matches!(action, Action::Tick(_)))
                || is_at_gap && self.is(action, &LAYING)
        })
    }

    fn stores_beyond_end(&self) -> bool {
        let storing = self.script.reaching(&STORING);
        let mut is_loose = false;
        self.actions[..self.making].iter().enumerate().any(|(index, action)| {
            let is_printed =
                self.actions.get(index + 1).is_some_and(|it| self.is(it, &["U.", "."]));
            is_loose =
                self.is(action, &["HERE"]) && !is_printed || is_loose && !self.is(action, &LAYING);
            is_loose && self.name(action).is_some_and(|name| storing.contains(name))
        })
    }
}

/// What the word of this `name` makes of the cells that it takes from `known`, if it is arithmetic.
fn calculate(name: &str, known: &mut Vec<u16>) -> Option<u16> {
    let top = known.pop()?;
    Some(match name {
        "+" => known.pop()?.wrapping_add(top),
        "-" => known.pop()?.wrapping_sub(top),
        "*" => known.pop()?.wrapping_mul(top),
        "/" => known.pop()?.cast_signed().checked_div(top.cast_signed())?.cast_unsigned(),
        "2*" => top << 1,
        "2/" => (top.cast_signed() >> 1).cast_unsigned(),
        "1+" => top.wrapping_add(1),
        "1-" => top.wrapping_sub(1),
        "NEG" => top.wrapping_neg(),
        _ => return None,
    })
}
