//! Numbers and names as a description gives them.

use crate::basic::{Keyword, character};

pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A name in the Spectrum's character set, without the spaces that pad it.
pub(super) fn spelt(name: &[u8]) -> String {
    let shown = |&code: &u8| match (character(code), Keyword::from_code(code)) {
        (Some(character), _) => character.to_string(),
        (_, Some(keyword)) => format!("{} ", keyword.text()),
        _ => format!("\\{{{code}}}"),
    };
    name.iter().map(shown).collect::<String>().trim_end().into()
}
