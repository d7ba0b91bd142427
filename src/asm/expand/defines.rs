//! DEFINE and DEFARRAY: names that stand for text in every later statement.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::arguments::Arguments;
use super::body::within_word;
use crate::asm::text::{NameId, Names};

#[derive(Default)]
pub struct Defines {
    pub texts: FxHashMap<NameId, String>,
    pub arrays: FxHashMap<NameId, Arguments>,
}

impl Defines {
    pub fn is_empty(&self) -> bool {
        self.texts.is_empty() && self.arrays.is_empty()
    }

    pub fn contains(&self, name: NameId) -> bool {
        self.texts.contains_key(&name) || self.arrays.contains_key(&name)
    }

    /// The defined names between the underscores of `word`, with their texts.
    pub fn within<'d>(&'d self, word: &str, names: &Names) -> Vec<(Range<usize>, &'d String)> {
        within_word(word, |part| self.texts.get(&names.find(part)?))
    }
}
