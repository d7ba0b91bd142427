//! An index of the layers of `stdlib/forth`, from which each word is compiled when first used.
//!
//! A layer reads as Forth, loaded in order: a name means its nearest earlier definition, else a
//! builtin or a primitive. Each item starts in the first column, and its other lines do not,
//! except in a `code` word.
//!
//! | item | meaning |
//! | --- | --- |
//! | `: name ... ;` | its only immediate words are those that `items.rs` lists |
//! | `code name [{ a b -- c }] ... end-code` | with its own RET; it may use the `SYSTEM_LABELS` of `definition/assembling.rs` |
//! | `variable name`, `create name 1 , 2 c, 3 allot ' word ,`, `5 constant name` | data |
//! | `create name ... field-of word` | data that follows the header of `word`, for `>BODY` to find |
//! | `unpaged word...` | words that a resident system must not keep in a page of its own |
//! | `synonym new old`, `export old...` | makes earlier words visible |
//! | `refuse name advice` | a word that is an error |
//! | `private`, `public` | whether users can see the items that follow |
//!
//! After an item may come `immediate`, `compile-only`, `inline` (it works on its caller's return
//! stack), `spliced` (it is copied into its caller likewise, but can be interpreted too),
//! `build-only` (a built program cannot use it), `lays-out` (it lays out data space),
//! `hosted` (the builtin of its name stands in for it at build time) and `effect INPUTS OUTPUTS`.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::forth::vocabulary::Rules;
use crate::image::{Bank, Model, System};

/// The standard layers that come after the machine's console.
const STANDARD: [&str; 6] =
    ["double.fs", "numbers.fs", "exception.fs", "compiler.fs", "string.fs", "tools.fs"];
/// Its words give way to the names of other modules, since programs often have their own.
const SPECTRUM: &str = "spectrum.fs";

/// An item's place in the library. Later items are greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ItemId(u32);

impl ItemId {
    /// After every item.
    pub const END: Self = Self(u32::MAX);
}

/// One definition in a layer.
#[derive(Clone, Debug)]
pub struct Item {
    pub name: &'static str,
    pub form: Form,
    visible: bool,
    pub gives_way: bool,
}

/// How an [`Item`] is defined.
#[derive(Clone, Debug)]
pub enum Form {
    /// By this part of a file.
    Source {
        file: &'static str,
        range: Range<usize>,
    },
    Alias(&'static str),
    Refused(&'static str),
}

/// The items of one vocabulary on one machine.
#[derive(Clone, Debug, Default)]
pub struct Index {
    items: Vec<Item>,
    names: FxHashMap<&'static str, SmallVec<[ItemId; 2]>>,
    /// The first item of the vocabulary's own layers.
    own: u32,
    unpaged: Vec<&'static str>,
}

impl Index {
    pub fn new(rules: &Rules, model: Model) -> Self {
        let machine: &[&str] = match model.description().system {
            System::Bare => &["console/sbc.fs", "rom.fs"],
            System::Cpm => &["console/cpm.fs", "rom.fs"],
            System::Sinclair => &["console/spectrum.fs"],
        };
        let mut index = Self::default();
        let first = ["kernel.fs", "core.fs"].into_iter().chain(machine.iter().copied());
        for file in
            first.chain(STANDARD).chain(model.description().has_sinclair_rom().then_some(SPECTRUM))
        {
            index.add_layer(file, rules.shows_standard);
        }
        index.own = index.items.len() as u32;
        let fits = |file: &&&str| match **file {
            "resident/spectrum.fs" => model.description().has_sinclair_rom(),
            "resident/fig/paged.fs" => model
                .description()
                .memory
                .paging
                .is_some_and(|paging| paging.page_size < Bank::SIZE),
            _ => true,
        };
        for file in rules.layers.iter().filter(fits) {
            index.add_layer(file, true);
        }
        index
    }

    pub fn item(&self, id: ItemId) -> &Item {
        &self.items[id.0 as usize]
    }

    /// The item that users get by `name`.
    pub fn visible(&self, name: &str) -> Option<ItemId> {
        self.names.get(name)?.iter().rev().copied().find(|&id| self.item(id).visible)
    }

    /// The last item called `name` that comes before `place`.
    pub fn before(&self, name: &str, place: ItemId) -> Option<ItemId> {
        self.names.get(name)?.iter().rev().copied().find(|&id| id < place)
    }

    /// The place after the standard layers, where names have their standard meanings.
    pub fn after_standard(&self) -> ItemId {
        ItemId(self.own)
    }

    /// The names that users can use, oldest first.
    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        let offered = |(index, item): &(usize, &Item)| {
            self.visible(item.name) == Some(ItemId(*index as u32))
                && !matches!(item.form, Form::Refused(_))
        };
        self.items.iter().enumerate().filter(offered).map(|(_, item)| item.name)
    }

    /// The names that `unpaged` has listed.
    pub fn unpaged(&self) -> &[&'static str] {
        &self.unpaged
    }

    pub fn ids(&self) -> impl Iterator<Item = ItemId> + use<> {
        (0..self.items.len() as u32).map(ItemId)
    }

    fn add_layer(&mut self, file: &'static str, shown: bool) {
        let text = crate::source::library(&format!("forth/{file}")).unwrap_or_default();
        let mut visible = shown;
        for range in items(text) {
            let item = &text[range.clone()];
            let mut words = item.split_ascii_whitespace();
            let mut add = |name: Option<&'static str>, form| {
                let Some(name) = name else { return };
                self.names.entry(name).or_default().push(ItemId(self.items.len() as u32));
                self.items.push(Item { name, form, visible, gives_way: file == SPECTRUM });
            };
            match words.next() {
                Some("private") => visible = false,
                Some("public") => visible = shown,
                Some("unpaged") => self.unpaged.extend(words),
                Some("export") => words.for_each(|name| add(Some(name), Form::Alias(name))),
                Some("synonym") => add(words.next(), Form::Alias(words.next().unwrap_or_default())),
                Some("refuse") => {
                    let advice = item.splitn(3, ' ').nth(2).unwrap_or_default();
                    add(words.next(), Form::Refused(advice.trim()));
                }
                Some(":" | "code" | "variable" | "create") => {
                    add(words.next(), Form::Source { file, range });
                }
                _ => add(words.nth(1), Form::Source { file, range }),
            }
        }
    }
}

/// Where each item is in a layer.
fn items(text: &str) -> Vec<Range<usize>> {
    let mut items: Vec<Range<usize>> = Vec::new();
    let (mut start, mut is_code) = (0, false);
    for line in text.split_inclusive('\n') {
        let end = start + line.len();
        match (line.as_bytes()[0], items.last_mut()) {
            (b'\n' | b'\\', _) => {}
            (first, Some(item)) if first == b' ' || is_code => item.end = end,
            _ => items.push(start..end),
        }
        is_code = (is_code || line.starts_with("code ")) && !line.starts_with("end-code");
        start = end;
    }
    items
}

#[cfg(test)]
mod tests {
    use clap::ValueEnum;

    use super::{Form, Index, Model};
    use crate::forth::vocabulary::{Builtin, Vocabulary};

    fn all() -> impl Iterator<Item = (Vocabulary, Index)> {
        Vocabulary::value_variants().iter().flat_map(|&vocabulary| {
            let rules = [vocabulary.rules(), vocabulary.resident_rules()];
            let indexes = Model::value_variants()
                .iter()
                .flat_map(move |&model| rules.map(|rules| Index::new(rules, model)));
            indexes.map(move |index| (vocabulary, index))
        })
    }

    #[test]
    fn a_name_with_capitals_is_only_where_case_matters() {
        for (vocabulary, index) in
            all().filter(|(vocabulary, _)| !vocabulary.rules().case_sensitive)
        {
            let unfindable = index.names().find(|name| *name != name.to_lowercase());
            assert_eq!(unfindable, None, "{vocabulary:?}");
        }
    }

    #[test]
    fn every_builtin_is_used_by_the_library_or_the_compiler() {
        let mut unused = Builtin::NAMES.to_vec();
        for item in all().flat_map(|(_, index)| index.items) {
            let text = match item.form {
                Form::Alias(old) => old,
                Form::Source { file, range } => {
                    &crate::source::library(&format!("forth/{file}")).unwrap()[range]
                }
                Form::Refused(_) => "",
            };
            text.split_whitespace()
                .for_each(|word| unused.retain(|name| !name.eq_ignore_ascii_case(word)));
        }
        // The compiler itself compiles calls to these.
        assert_eq!(unused, ["(compile)", "(does)", "(underflow)"]);
    }
}
