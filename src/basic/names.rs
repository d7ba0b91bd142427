//! The names that a program declares. They decide whether `code` or `len` is a keyword.

use rustc_hash::FxHashMap;

/// Variables and labels.
#[derive(Clone, Debug, Default)]
pub(super) struct Names {
    /// By lower-case spelling: whether some declaration is all in capitals.
    capitals: FxHashMap<String, bool>,
}

impl Names {
    /// More words than this are never tried as one name.
    const MOST_WORDS: usize = 8;

    pub fn declare(&mut self, name: &str) {
        let words: Vec<&str> = name.split_whitespace().collect();
        *self.capitals.entry(words.join(" ").to_ascii_lowercase()).or_default() |=
            is_capitals(name);
    }

    /// Declares the labels in the text of a `REM !`.
    pub fn declare_labels(&mut self, assembly: &str) {
        for statement in assembly.split('!').filter(|statement| word_len(statement) > 0) {
            self.declare(&statement[..word_len(statement)]);
        }
    }

    /// The length of the longest declared name that `text` begins with.
    pub fn longest_at(&self, text: &str) -> Option<usize> {
        let (mut name, mut at, mut longest) = (String::new(), 0, None);
        for _ in 0..Self::MOST_WORDS {
            let len = word_len(&text[at..]);
            if len == 0 {
                break;
            }
            name.push_str(&text[at..at + len].to_ascii_lowercase());
            if self.capitals.contains_key(&name) {
                longest = Some(at + len);
            }
            name.push(' ');
            at = text.len() - text[at + len..].trim_start_matches(' ').len();
        }
        longest
    }

    /// The declared name that `text` begins with, if that has an underscore, as only another
    /// module's label can.
    pub fn label_at<'t>(&self, text: &'t str) -> Option<&'t str> {
        let name = text.split(|it: char| !it.is_ascii_alphanumeric() && it != '_').next()?;
        Some(name)
            .filter(|it| it.contains('_') && self.capitals.contains_key(&it.to_ascii_lowercase()))
    }

    /// Whether `word` is in capitals although it was never declared so, as a keyword would be.
    pub fn is_spelt_as_keyword(&self, word: &str) -> bool {
        is_capitals(word) && self.capitals.get(&word.to_ascii_lowercase()) != Some(&true)
    }
}

/// The length of the run of letters and digits that `text` begins with.
pub(super) fn word_len(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_alphanumeric).count()
}

pub(super) fn is_capitals(text: &str) -> bool {
    !text.bytes().any(|byte| byte.is_ascii_lowercase())
}
