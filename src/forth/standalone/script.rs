//! A program's text as definitions and actions, before any name has been given a meaning.

use rustc_hash::FxHashSet;

use crate::forth::reader::Lexeme;
use crate::forth::vocabulary::builtin::Control;
use crate::source::Span;

/// The words that add data to the dictionary.
pub const LAYING: [&str; 3] = ["ALLOT", ",", "C,"];

/// An index into [`Script::sites`].
pub type SiteId = usize;
/// An index into [`Script::mentions`].
pub type MentionId = usize;

/// A definition in the text. Each time that it runs, it makes another word.
pub struct Site {
    pub name: Lexeme,
    pub kind: SiteKind,
}

pub enum SiteKind {
    /// With its `;`.
    Colon(Vec<Phrase>, Lexeme),
    Variable,
    Constant,
}

/// A name in the text, other than one that is being defined.
pub struct Mention {
    pub name: Lexeme,
    pub fallback: Fallback,
}

/// What a name is while the program has no word that is called so.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fallback {
    Nothing,
    Number(u16),
    /// A word of the system's, or another module's label.
    Word,
    /// Something that steers how the text is read.
    Syntax,
}

/// What may stand both within a definition and outside one.
pub enum Phrase {
    Use(MentionId),
    /// Says that the name has been read as syntax.
    Syntax(MentionId),
    Control(Control, Lexeme),
    Literal(u16, Lexeme),
    /// Text for the library word of this name.
    Text(Vec<u8>, &'static str, Lexeme),
}

pub enum Action {
    Do(Phrase),
    Define(SiteId),
    Forget(MentionId),
    Tick(MentionId),
    Empty(Lexeme),
    Stack(u16, Lexeme),
    Link(Lexeme),
}

#[derive(Default)]
pub struct Script {
    pub sites: Vec<Site>,
    pub mentions: Vec<Mention>,
    pub blocks: Vec<Vec<Action>>,
    /// Where each block that has text begins.
    pub starts: Vec<Option<Span>>,
}

impl Site {
    pub fn body(&self) -> &[Phrase] {
        if let SiteKind::Colon(body, _) = &self.kind { body } else { &[] }
    }

    pub fn is_colon(&self) -> bool {
        matches!(self.kind, SiteKind::Colon(..))
    }

    pub fn uses(&self) -> impl Iterator<Item = MentionId> {
        self.body().iter().filter_map(Phrase::used)
    }
}

impl Phrase {
    pub fn used(&self) -> Option<MentionId> {
        if let Self::Use(mention) = *self { Some(mention) } else { None }
    }
}

impl Action {
    pub fn phrase(&self) -> Option<&Phrase> {
        if let Self::Do(phrase) = self { Some(phrase) } else { None }
    }

    pub fn used(&self) -> Option<MentionId> {
        self.phrase()?.used()
    }
}

impl Script {
    pub fn name(&self, mention: MentionId) -> &str {
        &self.mentions[mention].name.text
    }

    pub fn actions(&self) -> impl Iterator<Item = &Action> {
        self.blocks.iter().flatten()
    }

    /// The library word by which `phrase` reaches the cartridge's own pointers counts as `H`.
    pub fn name_in(&self, phrase: &Phrase) -> Option<&str> {
        match *phrase {
            Phrase::Use(mention) => Some(self.name(mention)),
            Phrase::Text(_, "copy-forsv1" | "copy-forsv2", _) => Some("H"),
            _ => None,
        }
    }

    /// Whether any of `names` is used anywhere.
    pub fn uses_any(&self, names: &[&str]) -> bool {
        let within = self.sites.iter().flat_map(Site::body);
        let phrases = within.chain(self.actions().filter_map(Action::phrase));
        phrases.filter_map(|phrase| self.name_in(phrase)).any(|name| names.contains(&name))
    }

    /// Whether its `USR` may be given the address of one of its words.
    pub fn may_call_own_code(&self) -> bool {
        let has_tick = self.actions().any(|action| matches!(action, Action::Tick(_)));
        self.uses_any(&["USR"]) && (has_tick || self.uses_any(&["LAST"]))
    }

    /// `names`, and that of each definition that may come to one of them when it is called.
    pub fn reaching<'a>(&'a self, names: &[&'a str]) -> FxHashSet<&'a str> {
        let mut found: FxHashSet<&str> = names.iter().copied().collect();
        loop {
            let count = found.len();
            for site in &self.sites {
                let mut used = site.body().iter().filter_map(|phrase| self.name_in(phrase));
                if used.any(|name| found.contains(name)) {
                    found.insert(&site.name.text);
                }
            }
            let is_ticked = |action: &Action| matches!(*action, Action::Tick(mention) if found.contains(self.name(mention)));
            if self.actions().any(is_ticked) {
                found.insert("USR");
            }
            if found.len() == count {
                return found;
            }
        }
    }
}
