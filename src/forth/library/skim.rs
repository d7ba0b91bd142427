//! What can be told from a source's text without interpreting it.

use rustc_hash::FxHashSet;

use super::index::Index;
use crate::forth::vocabulary::{NumberSyntax, Rules, Vocabulary};
use crate::image::Model;

/// µSource's words that read a name, which is then not a use of a word.
const NAME_READERS: [&str; 6] = ["%", "VAR", "CONST", "GET", "PUT", "COPY"];

impl Vocabulary {
    /// The vocabulary that a file with this text is taken to be in: µSource if its first
    /// definition opens with `%` and standard if with `:`. With neither it is µSource, unless it
    /// uses a word that only the standard has.
    pub fn of(text: &str) -> Self {
        Self::shown_by(text).unwrap_or_default()
    }

    /// The same, but `None` if nothing in `text` tells.
    pub fn shown_by(text: &str) -> Option<Self> {
        match words(text).find(|word| matches!(*word, "%" | ":")) {
            Some("%") => return Some(Self::Usource),
            Some(_) => return Some(Self::Standard),
            None => {}
        }
        let [usource, standard] = [Self::Usource, Self::Standard]
            .map(|vocabulary| Index::new(vocabulary.rules(), Model::default()));
        let mut own = FxHashSet::default();
        let mut words = words(text);
        while let Some(word) = words.next() {
            if NAME_READERS.contains(&word) {
                own.extend(words.next());
            } else if !own.contains(word)
                && usource.visible(word).is_none()
                && standard.visible(&word.to_lowercase()).is_some()
            {
                return Some(Self::Standard);
            }
        }
        None
    }
}

/// Whether `text` uses a word that can see headers.
pub fn sees_headers(text: &str, rules: &Rules) -> bool {
    if !rules.guest && needs_constants_cell(text) {
        return true;
    }
    words(text).any(|word| {
        let tick = rules.loose_spacing && word.starts_with('\'') && word != "'I";
        let word = if rules.loose_spacing { word.trim_end_matches(';') } else { word };
        tick || rules.header_words.iter().any(|name| match rules.case_sensitive {
            true => *name == word,
            false => name.eq_ignore_ascii_case(word),
        })
    })
}

/// Whether `text` may work on the cell that a constant has only after a header.
fn needs_constants_cell(text: &str) -> bool {
    let is = str::eq_ignore_ascii_case;
    let (mut previous, mut is_in_constant) = ("", false);
    words(text).any(|word| {
        let is_negative = previous.len() > 1 && previous.starts_with('-')
            || is(previous, "minus")
            || is(previous, "negate");
        is_in_constant = is(word, "constant") || is_in_constant && word != ":";
        previous = word;
        is_negative && is(word, "allot") || is_in_constant && is(word, "does>")
    })
}

/// The number after a `STACK` that is the first word of `text`.
pub fn leading_stack(text: &str) -> Option<u16> {
    let mut words = words(text);
    NumberSyntax::Suffixed.single(words.next().filter(|word| *word == "STACK").and(words.next())?)
}

/// Whether `text` has a `%` definition of `name`.
pub fn defines(text: &str, name: &str) -> bool {
    words(text).zip(words(text).skip(1)).any(|pair| pair == ("%", name))
}

/// Whether a test begins in `text`.
pub fn has_test(text: &str) -> bool {
    words(text).any(|word| word.eq_ignore_ascii_case("t{"))
}

/// The words of `text`, without its comments and the contents of its strings.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = text;
    std::iter::from_fn(move || {
        loop {
            let start = rest.trim_start();
            let (word, after) =
                start.split_at(start.find(char::is_whitespace).unwrap_or(start.len()));
            let past = |from: usize, ends: &[char]| {
                start[from..].split_once(ends).map_or("", |(_, after)| after)
            };
            let (kept, next) = match word {
                "" => return None,
                "\\" => (None, past(1, &['\n'])),
                _ if word.starts_with('(') => (None, past(1, &[')'])),
                _ if word.starts_with(".\"") => (Some(".\""), past(2, &['"', '\n'])),
                ".(" => (Some(word), past(2, &[')', '\n'])),
                _ if word.len() > 1 && word.ends_with('"') => {
                    (Some(word), past(word.len(), &['"', '\n']))
                }
                _ => (Some(word), after),
            };
            rest = next;
            if kept.is_some() {
                return kept;
            }
        }
    })
}

#[cfg(test)]
mod tests {
    use super::Vocabulary::{self, Standard, Usource};

    #[test]
    fn the_text_chooses_the_vocabulary() {
        for (text, expected) in [
            ("% a 1 ; a .", Usource),
            (": a 1 ; a .", Standard),
            ("1 2 + .", Usource),
            ("1 2 + . CR 0 0=", Standard),
            ("1 dup + .", Standard),
            ("( a : b ) \\ : dup\n .\" : swap\" .\"% x\" 1 .", Usource),
            ("\\ 100 % sure\ns\" % \" type", Standard),
            ("VAR count 5 count ! GET base .", Usource),
            ("T{ 1 DUP -> 1 1 }T", Usource),
            ("", Usource),
        ] {
            assert_eq!(Vocabulary::of(text), expected, "{text}");
        }
    }
}
