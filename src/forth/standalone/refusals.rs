//! Finds the mentions that are wrong in every run, or that no one piece of code can serve.

use super::binding::Bindings;
use super::script::{Action, Fallback, MentionId, Phrase, Script, Site};
use crate::forth::fault::{Exception, Fault};
use crate::forth::vocabulary::{NumberSyntax, Throw};

/// In the order of the text.
pub fn faults(script: &Script, bindings: &Bindings) -> Vec<Fault> {
    let judge = Judge { script, bindings };
    let in_phrase = |phrase: &Phrase| match *phrase {
        Phrase::Use(mention) => judge.used(mention),
        Phrase::Syntax(mention) if !bindings.meanings[mention].sites.is_empty() => {
            Some(judge.two_readings(mention))
        }
        _ => None,
    };
    let in_action = |action: &Action| match *action {
        Action::Do(ref phrase) => Vec::from_iter(in_phrase(phrase)),
        Action::Define(site) => script.sites[site].body().iter().filter_map(in_phrase).collect(),
        Action::Forget(mention) => Vec::from_iter(judge.forgotten(mention)),
        Action::Tick(mention) => Vec::from_iter(judge.ticked(mention)),
        _ => Vec::new(),
    };
    script.actions().flat_map(in_action).chain(judge.patches()).collect()
}

struct Judge<'a> {
    script: &'a Script,
    bindings: &'a Bindings,
}

impl Judge<'_> {
    /// What `mention` may fall back to, and whether it always does.
    fn fallback(&self, mention: MentionId) -> Option<(Fallback, bool)> {
        let meaning = &self.bindings.meanings[mention];
        let fallback = self.script.mentions[mention].fallback;
        meaning.may_fall_back.then_some((fallback, meaning.sites.is_empty()))
    }

    fn used(&self, mention: MentionId) -> Option<Fault> {
        match self.fallback(mention)? {
            (Fallback::Nothing, true) => Some(self.undefined(mention)),
            (Fallback::Syntax, _) => Some(self.two_readings(mention)),
            _ => None,
        }
    }

    fn forgotten(&self, mention: MentionId) -> Option<Fault> {
        match self.fallback(mention)? {
            (Fallback::Nothing, true) => Some(self.undefined(mention)),
            (_, true) => {
                Some(self.at(mention, Exception::unforgettable(self.script.name(mention))))
            }
            _ => None,
        }
    }

    fn ticked(&self, mention: MentionId) -> Option<Fault> {
        match self.fallback(mention)? {
            (Fallback::Nothing, is_certain) => is_certain.then(|| self.undefined(mention)),
            _ => Some(self.at(mention, Exception::no_address())),
        }
    }

    /// For each `' name` of a definition that is stored into, with or without an offset.
    fn patches(&self) -> Vec<Fault> {
        let actions: Vec<&Action> = self.script.actions().collect();
        let patch = |(at, action): (usize, &&Action)| {
            let Action::Tick(mention) = **action else { return None };
            let after = actions[at + 1..].iter().take(3).map_while(|it| it.used());
            let names: Vec<&str> = after.map(|it| self.script.name(it)).collect();
            let is_store = matches!(
                names[..],
                ["!" | "C!" | "+!", ..]
                    | ["1+", "!" | "C!" | "+!", ..]
                    | [_, "+", "!" | "C!" | "+!"]
            );
            let message = "in a built program, a word's code cannot be changed";
            let error =
                Exception::new(Throw::UNSUPPORTED, message).with_help("`usrc run` can run it");
            (is_store && self.namesake(mention)?.is_colon()).then(|| self.at(mention, error))
        };
        actions.iter().enumerate().filter_map(patch).collect()
    }

    fn undefined(&self, mention: MentionId) -> Fault {
        let name = &self.script.mentions[mention].name;
        if NumberSyntax::Suffixed.parse(&name.text, 10).is_some() {
            return self.at(mention, Exception::too_large(&name.text));
        }
        let Some(site) = self.namesake(mention) else {
            return Fault::Undefined(name.text.clone(), name.span);
        };
        let error = Exception::new(Throw::UNDEFINED, format!("`{}` is not defined", name.text));
        let label = "no run has this definition when it gets there";
        self.at(mention, error.with_related(site.name.span, label))
    }

    fn two_readings(&self, mention: MentionId) -> Fault {
        let name = self.script.name(mention);
        let message = format!("`{name}` cannot be read at build time: it may be your word or not");
        let place = self.namesake(mention).and_then(|site| site.name.span);
        let error = Exception::new(Throw::UNSUPPORTED, message)
            .with_related(place, "whether this has run depends on the BASIC")
            .with_help("give your word another name");
        self.at(mention, error)
    }

    fn namesake(&self, mention: MentionId) -> Option<&Site> {
        self.script.sites.iter().find(|site| site.name.text == self.script.name(mention))
    }

    fn at(&self, mention: MentionId, error: Exception) -> Fault {
        error.at(self.script.mentions[mention].name.span).into()
    }
}
