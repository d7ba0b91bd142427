//! Finds which definitions each name can mean, over all the ways in which blocks can follow one
//! another.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::blocks::Blocks;
use super::script::{Action, MentionId, Phrase, Script, SiteId};

/// What a mention can mean. With no sites and no fallback, no run gets to it.
#[derive(Clone, Debug, Default)]
pub struct Meaning {
    pub sites: Vec<SiteId>,
    /// Whether the program may have no word of the name.
    pub may_fall_back: bool,
}

pub struct Bindings {
    /// For each mention.
    pub meanings: Vec<Meaning>,
    /// For each site, whether the dictionary can have two words of its making at once.
    pub is_repeated: Vec<bool>,
}

/// All that may be true of the dictionary at one point of the text.
#[derive(Clone, PartialEq)]
struct State {
    /// The sites that may have made the newest word of their name.
    visible: FixedBitSet,
    /// The sites that may have made any word that is there.
    present: FixedBitSet,
    /// The names, each by its first site, that may be undefined.
    missing: FixedBitSet,
}

impl State {
    /// That of a point that is never reached.
    fn unreached(sites: usize) -> Self {
        let none = FixedBitSet::with_capacity(sites);
        Self { visible: none.clone(), present: none.clone(), missing: none }
    }

    fn empty_dictionary(sites: usize) -> Self {
        let mut state = Self::unreached(sites);
        state.missing.insert_range(..);
        state
    }

    /// Adds what `other` allows. Says whether that was anything new.
    fn widen(&mut self, other: &Self) -> bool {
        let pairs = [
            (&mut self.visible, &other.visible),
            (&mut self.present, &other.present),
            (&mut self.missing, &other.missing),
        ];
        pairs.into_iter().fold(false, |is_wider, (own, other)| {
            let is_new = !other.is_subset(own);
            own.union_with(other);
            is_wider || is_new
        })
    }
}

struct Analysis<'a> {
    script: &'a Script,
    namesakes: FxHashMap<&'a str, Vec<SiteId>>,
    aborting: FxHashSet<&'a str>,
    /// The state before each site that FORGET may go back to.
    before: FxHashMap<SiteId, State>,
    is_widening: bool,
    result: Bindings,
}

pub fn bind(script: &Script, blocks: &Blocks) -> Bindings {
    let count = script.sites.len();
    let mut namesakes: FxHashMap<&str, Vec<SiteId>> = FxHashMap::default();
    for (id, site) in script.sites.iter().enumerate() {
        namesakes.entry(&site.name.text).or_default().push(id);
    }
    let forgotten = script.actions().filter_map(|action| match *action {
        Action::Forget(mention) => namesakes.get(script.name(mention)),
        _ => None,
    });
    let before = forgotten.flatten().map(|&site| (site, State::unreached(count))).collect();
    let meanings = vec![Meaning::default(); script.mentions.len()];
    let result = Bindings { meanings, is_repeated: vec![false; count] };
    let aborting = script.reaching(&["ABORT"]);
    let mut analysis = Analysis { script, namesakes, aborting, before, is_widening: true, result };

    let mut entries = vec![State::unreached(count); script.blocks.len()];
    for (entry, _) in entries.iter_mut().zip(&blocks.all).filter(|(_, block)| block.may_be_first) {
        *entry = State::empty_dictionary(count);
    }
    while std::mem::take(&mut analysis.is_widening) {
        for (index, actions) in script.blocks.iter().enumerate() {
            let exit = analysis.follow(actions, entries[index].clone());
            // Plain files may have one more block than they have files, for their entry word.
            let next = [index + 1];
            let successors =
                if blocks.are_files { &next[..] } else { &blocks.all[index].successors };
            for &successor in successors {
                analysis.is_widening |=
                    entries.get_mut(successor).is_some_and(|it| it.widen(&exit));
            }
        }
    }
    analysis.result
}

impl Analysis<'_> {
    /// Gives the state after a block that begins with `state`.
    fn follow(&mut self, actions: &[Action], mut state: State) -> State {
        let count = self.script.sites.len();
        let mut exit = State::unreached(count);
        for action in actions {
            if state == State::unreached(count) && count > 0 {
                break;
            }
            match *action {
                Action::Do(ref phrase) => {
                    self.note_phrase(phrase, &state);
                    if self.script.name_in(phrase).is_some_and(|it| self.aborting.contains(it)) {
                        exit.widen(&state);
                    }
                }
                Action::Define(site) => self.define(site, &mut state),
                Action::Forget(mention) => {
                    self.note(mention, &state);
                    state = State::unreached(count);
                    for site in &self.result.meanings[mention].sites {
                        state.widen(&self.before[site]);
                    }
                }
                Action::Tick(mention) => self.note(mention, &state),
                Action::Empty(_) | Action::Stack(..) => state = State::empty_dictionary(count),
                Action::Link(_) => {}
            }
        }
        exit.widen(&state);
        exit
    }

    fn define(&mut self, id: SiteId, state: &mut State) {
        if let Some(before) = self.before.get_mut(&id) {
            self.is_widening |= before.widen(state);
        }
        let site = &self.script.sites[id];
        let namesakes = &self.namesakes[site.name.text.as_str()];
        namesakes.iter().for_each(|&other| state.visible.set(other, other == id));
        state.missing.remove(namesakes[0]);
        self.result.is_repeated[id] |= state.present.put(id);
        site.body().iter().for_each(|phrase| self.note_phrase(phrase, state));
    }

    fn note_phrase(&mut self, phrase: &Phrase, state: &State) {
        if let Phrase::Use(mention) | Phrase::Syntax(mention) = *phrase {
            self.note(mention, state);
        }
    }

    /// States only widen, so the last meaning that is noted is the whole of it.
    fn note(&mut self, mention: MentionId, state: &State) {
        let namesakes =
            self.namesakes.get(self.script.name(mention)).map_or(&[][..], Vec::as_slice);
        self.result.meanings[mention] = Meaning {
            sites: namesakes.iter().copied().filter(|&site| state.visible[site]).collect(),
            may_fall_back: namesakes.first().is_none_or(|&first| state.missing[first]),
        };
    }
}
