//! Decides whether a word in a listing is a keyword or a name. The Spectrum's keyboard made
//! that plain; in text it follows from the word's place and from what the program declares.

use super::keyword::Keyword;
use super::names::{Names, is_capitals, word_len};

const OTHER_SPELLINGS: [(Keyword, &str); 3] =
    [(Keyword::Randomize, "RANDOMISE"), (Keyword::Randomize, "RAND"), (Keyword::Continue, "CONT")];

/// A keyword and the length of its spelling.
pub(super) type Spelt = (Keyword, usize);

/// The keyword that begins the statement at `text`.
pub(super) fn command_at(text: &str) -> Option<Spelt> {
    keyword_at(text, |keyword| keyword >= Keyword::DefFn || keyword < Keyword::Rnd)
}

/// The keyword at `text`, which follows a value.
pub(super) fn operator_at(text: &str) -> Option<Spelt> {
    use Keyword::{Code, Data, Or, Screen, Step};
    keyword_at(text, |keyword| {
        (Or..=Step).contains(&keyword) || [Code, Data, Screen].contains(&keyword)
    })
}

/// The keyword at `text`, where a value is due, unless the word there is a name.
pub(super) fn function_at(text: &str, names: &Names) -> Option<Spelt> {
    use Keyword::{Bin, Ink, Line, Over, Pi, Rnd, To};
    let (keyword, len) = keyword_at(text, |keyword| {
        (Rnd..=Bin).contains(&keyword)
            || (Ink..=Over).contains(&keyword)
            || [Line, To].contains(&keyword)
    })?;
    let (word, after) = text.split_at(len);
    let next = after.trim_start();
    let is_keyword = match names.longest_at(text) {
        _ if word.ends_with('$') => true,
        Some(declared) if declared > len => false,
        Some(_) if [Pi, Rnd].contains(&keyword) => names.is_spelt_as_keyword(word),
        Some(_) => {
            let negates = after.starts_with(" -") && !after.starts_with(" - ");
            begins_value(next) || negates && names.is_spelt_as_keyword(word)
        }
        None => {
            [Pi, Rnd, Bin, To].contains(&keyword)
                || begins_value(next)
                || next.starts_with(['-', '+'])
        }
    };
    is_keyword.then_some((keyword, len))
}

/// Whether the whole word at `text` is some keyword.
pub(super) fn is_keyword(text: &str) -> bool {
    keyword_at(text, |_| true).is_some_and(|(_, len)| len >= word_len(text))
}

fn begins_value(text: &str) -> bool {
    let is_operator = operator_at(text).is_some_and(|(keyword, _)| {
        ![Keyword::Code, Keyword::Screen, Keyword::Line, Keyword::Data].contains(&keyword)
    });
    !is_operator
        && text
            .starts_with(|first: char| first.is_ascii_alphanumeric() || "\"(.@\\".contains(first))
}

/// The longest `wanted` keyword at `text`. Digits may follow it at once, as in `GOTO10`;
/// letters only if their case shows where it ends, as in `FORi`.
fn keyword_at(text: &str, wanted: impl Fn(Keyword) -> bool) -> Option<Spelt> {
    let spellings = Keyword::all().map(|keyword| (keyword, keyword.text())).chain(OTHER_SPELLINGS);
    spellings
        .filter_map(|(keyword, spelling)| Some((keyword, spelt_len(text, spelling)?)))
        .filter(|&(keyword, len)| {
            let (word, after) = text.split_at(len);
            let ends = match after.bytes().next() {
                _ if !word.ends_with(|last: char| last.is_ascii_alphabetic()) => true,
                Some(b'a'..=b'z') => is_capitals(word),
                Some(b'A'..=b'Z') => keyword == Keyword::Rem && is_capitals(word),
                _ => true,
            };
            ends && wanted(keyword)
        })
        .max_by_key(|&(_, len)| len)
}

/// Matches in any letter case; the space inside `GO TO` or `OPEN #` is optional.
fn spelt_len(text: &str, spelling: &str) -> Option<usize> {
    let (text, mut at) = (text.as_bytes(), 0);
    for wanted in spelling.bytes() {
        if wanted == b' ' {
            at += text[at..].iter().take_while(|&&byte| byte == b' ').count();
        } else if text.get(at)?.to_ascii_uppercase() == wanted {
            at += 1;
        } else {
            return None;
        }
    }
    Some(at)
}
