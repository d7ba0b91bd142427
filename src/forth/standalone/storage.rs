//! Decides how each definition is kept in the running program, and so how each use reaches it.

use rustc_hash::FxHashSet;

use super::binding::{Bindings, Meaning};
use super::script::{Action, Fallback, LAYING, MentionId, Phrase, Script, Site, SiteId, SiteKind};

/// The words that take a variable's address and reach no other byte.
const ACCESSES: [&str; 6] = ["@", "!", "+!", "?", "C@", "C!"];

/// How the words of one site are told apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    /// A constant that always has this value.
    Literal(u16),
    /// A variable whose address is never used but to reach it. Its cell is beside the code.
    Beside,
    /// There is one word at a time, or they are all alike. A cell beside the code has a variable's
    /// address, a constant's value, or where a definition keeps its captured tokens.
    Single,
    /// Each use needs the token of the word that it means.
    Repeated,
}

/// How a use finds its word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Route {
    /// It is not one of the program's.
    Fallback,
    /// It is this site's, or there is none and the program fails.
    Direct(SiteId),
    /// It is one of this site's, by its token.
    Instance(SiteId),
    /// Only its token tells. That is 0 for the fallback.
    Token,
}

pub struct Plan<'a> {
    script: &'a Script,
    bindings: &'a Bindings,
    storage: Vec<Storage>,
    /// Whether the program can see where the dictionary's words are.
    pub is_seen: bool,
    /// Whether it needs a dictionary at all.
    pub has_dictionary: bool,
    /// The names that are looked for among the headers.
    sought: FxHashSet<&'a str>,
    executed: FxHashSet<SiteId>,
}

impl<'a> Plan<'a> {
    pub fn new(script: &'a Script, bindings: &'a Bindings) -> Self {
        let mut plan = Self {
            script,
            bindings,
            storage: vec![Storage::Single; script.sites.len()],
            is_seen: false,
            has_dictionary: false,
            sought: FxHashSet::default(),
            executed: FxHashSet::default(),
        };
        plan.fold_constants();
        while plan.find_repeated() {}
        plan.find_sought();
        plan.is_seen = plan.sees_dictionary();
        plan.move_variables_beside();
        let is_laid = |(site, storage): (&Site, &Storage)| {
            matches!(site.kind, SiteKind::Variable) && *storage != Storage::Beside
        };
        plan.has_dictionary = plan.is_seen
            || !plan.sought.is_empty()
            || script.uses_any(&LAYING)
            || script.sites.iter().zip(&plan.storage).any(is_laid);
        plan
    }

    pub fn storage(&self, site: SiteId) -> Storage {
        self.storage[site]
    }

    pub fn meaning(&self, mention: MentionId) -> &'a Meaning {
        &self.bindings.meanings[mention]
    }

    /// The route of a use that stands `within` a definition, or outside any.
    pub fn route(&self, mention: MentionId, within: Option<SiteId>) -> Route {
        let Meaning { sites, may_fall_back } = self.meaning(mention);
        let has_choice =
            *may_fall_back && self.script.mentions[mention].fallback != Fallback::Nothing;
        match sites[..] {
            [] => Route::Fallback,
            [_] if has_choice => Route::Token,
            [site] if self.storage[site] == Storage::Repeated && within != Some(site) => {
                Route::Instance(site)
            }
            [site] => Route::Direct(site),
            _ => Route::Token,
        }
    }

    /// The uses, one for each name, whose tokens a word of `site` keeps from when it was made.
    pub fn captures(&self, site: SiteId) -> Vec<MentionId> {
        let mut names = FxHashSet::default();
        let is_captured = |&mention: &MentionId| {
            matches!(self.route(mention, Some(site)), Route::Instance(_) | Route::Token)
                && names.insert(self.script.name(mention))
        };
        self.script.sites[site].uses().filter(is_captured).collect()
    }

    pub fn has_header(&self, id: SiteId) -> bool {
        let site = &self.script.sites[id];
        let is_needed = self.is_seen || self.sought.contains(site.name.text.as_str());
        self.has_dictionary && (is_needed || !site.is_colon() || !self.captures(id).is_empty())
    }

    /// Whether the code that follows a header of `site` can be called.
    pub fn is_executed(&self, site: SiteId) -> bool {
        self.executed.contains(&site)
    }

    /// Whether a word of `site` can call an older one of the same site.
    pub fn is_reentered(&self, site: SiteId) -> bool {
        let called = |caller: SiteId| {
            let all = self.script.sites[caller].uses().flat_map(|used| &self.meaning(used).sites);
            all.copied().filter(move |&callee| callee != caller)
        };
        let (mut waiting, mut seen) = (Vec::from_iter(called(site)), FxHashSet::default());
        while let Some(next) = waiting.pop().filter(|_| self.storage[site] == Storage::Repeated) {
            if seen.insert(next) {
                waiting.extend(called(next));
            }
        }
        seen.contains(&site)
    }

    /// The number that `phrase` certainly is.
    fn number(&self, phrase: Option<&Phrase>) -> Option<u16> {
        let mention = phrase?.used().filter(|&used| self.meaning(used).sites.is_empty())?;
        match self.script.mentions[mention].fallback {
            Fallback::Number(value) => Some(value),
            _ => None,
        }
    }

    /// Each phrase, between what stands before and after it if those are phrases too.
    fn phrases(&self) -> Vec<[Option<&'a Phrase>; 3]> {
        let bodies = self.script.sites.iter().map(|site| site.body().iter().map(Some).collect());
        let blocks = self.script.blocks.iter().map(|it| it.iter().map(Action::phrase).collect());
        let neighbours = |run: Vec<Option<&'a Phrase>>| {
            let padded = [&[None], &run[..], &[None]].concat();
            padded.array_windows().copied().collect::<Vec<_>>()
        };
        bodies.chain(blocks).flat_map(neighbours).collect()
    }

    fn fold_constants(&mut self) {
        for pair in self.script.blocks.iter().flat_map(|block| block.windows(2)) {
            if let (Some(value), &Action::Define(site)) = (self.number(pair[0].phrase()), &pair[1])
                && matches!(self.script.sites[site].kind, SiteKind::Constant)
            {
                self.storage[site] = Storage::Literal(value);
            }
        }
    }

    /// Says whether it found any more.
    fn find_repeated(&mut self) -> bool {
        let mut has_found = false;
        for (id, site) in self.script.sites.iter().enumerate() {
            if self.bindings.is_repeated[id]
                && self.storage[id] == Storage::Single
                && (!site.is_colon() || !self.captures(id).is_empty())
            {
                (self.storage[id], has_found) = (Storage::Repeated, true);
            }
        }
        has_found
    }

    fn find_sought(&mut self) {
        let script = self.script;
        let within = (0..script.sites.len())
            .flat_map(|id| script.sites[id].uses().map(move |used| (used, Some(id))));
        let outside = script.actions().filter_map(Action::used).map(|used| (used, None));
        for (mention, within) in within.chain(outside) {
            let (route, meaning) = (self.route(mention, within), self.meaning(mention));
            if route == Route::Token {
                self.executed.extend(&meaning.sites);
            }
            if route != Route::Fallback && meaning.may_fall_back
                || matches!(route, Route::Instance(_) | Route::Token)
            {
                self.sought.insert(script.name(mention));
            }
        }
        for action in script.actions() {
            if let Action::Forget(mention) | Action::Tick(mention) = *action {
                self.sought.insert(script.name(mention));
            }
            if let Action::Tick(mention) = *action {
                self.executed.extend(&self.meaning(mention).sites);
            }
        }
        if script.uses_any(&["USR"]) && script.uses_any(&["HERE", "H", "LAST"]) {
            self.executed.extend(0..script.sites.len());
        }
    }

    /// An ALLOT that may go back can reach the cell of the last variable.
    fn sees_dictionary(&self) -> bool {
        let may_go_back = |[before, phrase, _]: [Option<&Phrase>; 3]| {
            phrase.and_then(|phrase| self.script.name_in(phrase)) == Some("ALLOT")
                && self.number(before).is_none_or(|size| (size as i16) < 0)
        };
        self.script.uses_any(&["HERE", "H", "LAST"])
            || self.script.actions().any(|action| matches!(action, Action::Tick(_)))
            || self.phrases().into_iter().any(may_go_back)
    }

    fn move_variables_beside(&mut self) {
        let mut escaped = self.executed.clone();
        for [_, phrase, after] in self.phrases() {
            let is_access = after.and_then(Phrase::used).is_some_and(|next| {
                ACCESSES.contains(&self.script.name(next)) && self.meaning(next).sites.is_empty()
            });
            if let Some(mention) = phrase.and_then(Phrase::used).filter(|_| !is_access) {
                escaped.extend(&self.meaning(mention).sites);
            }
        }
        for (id, site) in self.script.sites.iter().enumerate().filter(|_| !self.is_seen) {
            if matches!(site.kind, SiteKind::Variable)
                && self.storage[id] == Storage::Single
                && !escaped.contains(&id)
            {
                self.storage[id] = Storage::Beside;
            }
        }
    }
}
