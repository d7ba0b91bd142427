//! Finds the word that a name in the user's source means: the user's, the library's, or another
//! module's.

use super::index::Form;
use super::words::Library;
use crate::forth::dictionary::{Dictionary, Workbench};
use crate::forth::fault::{Exception, Fault, Outcome};
use crate::forth::ir::WordId;
use crate::forth::memory::Variable;
use crate::forth::reader::Lexeme;
use crate::forth::vocabulary::Throw;

pub fn find(
    lexeme: &Lexeme,
    library: &mut Library,
    bench: &mut Workbench,
) -> Outcome<Option<WordId>> {
    let (name, index) = (lexeme.text.as_str(), library.index());
    let renamed = || bench.dictionary.system_names.renamed_to(name, bench.minds_case());
    if let Some(word) = bench.word_in(Variable::Context, name).or_else(renamed) {
        return Ok(Some(word));
    }
    // The library's words are in the first wordlist, and so come before those of CURRENT.
    let in_current = bench.word_in(Variable::Current, name);
    let item = match bench.options.rules().case_sensitive {
        true => index.visible(name),
        false if bench.minds_case() && name != name.to_uppercase() => None,
        false => index.visible(&name.to_lowercase()),
    };
    if in_current.is_none()
        && item.is_none_or(|item| index.item(item).gives_way)
        && let Some(word) = bench.dictionary.external(name, bench.options)
    {
        return Ok(Some(word));
    }
    // In hex, `B` is a number rather than the line editor's word.
    let digit = u16::from_str_radix(name, 16).ok().filter(|_| name.len() == 1);
    let is_digit =
        digit.is_some_and(|digit| (10..bench.memory.base(bench.machine)).contains(&digit));
    let Some(item) = item.filter(|_| !is_digit) else { return Ok(in_current) };
    if let Form::Refused(advice) = index.item(item).form {
        if in_current.is_some() {
            return Ok(in_current);
        }
        let advice: Vec<&str> = advice.split_whitespace().collect();
        let error = Exception::new(Throw::UNSUPPORTED, format!("`{name}` is not available"));
        return Err(error.at(lexeme.span).with_help(advice.join(" ")).into());
    }
    let spelling = index.item(item).name;
    let word = library.item_word(item, bench)?;
    bench.dictionary.system_names.note_spelling(word, spelling);
    Ok(if bench.dictionary.system_names.is_renamed(word, spelling) {
        in_current
    } else {
        Some(word)
    })
}

/// The same for a name that must be defined.
pub fn find_defined(
    name: &Lexeme,
    library: &mut Library,
    bench: &mut Workbench,
) -> Outcome<WordId> {
    find(name, library, bench)?.ok_or_else(|| Fault::Undefined(name.text.clone(), name.span))
}

/// Every name that can be used now: the user's from the newest, then the library's.
pub fn usable_names<'a>(dictionary: &'a Dictionary, library: &Library) -> Vec<&'a str> {
    let users =
        dictionary.names().all().iter().rev().filter(|&&word| !dictionary.entry(word).hidden);
    let librarys = library.index().names().map(|name| name as &str);
    users.map(|&word| dictionary.name(word)).chain(librarys).collect()
}
