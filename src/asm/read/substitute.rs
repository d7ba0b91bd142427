//! Putting the text of DEFINEs into a statement.

use std::ops::Range;

use super::defines::predefined;
use super::head::Operation;
use super::reader::Reader;
use crate::asm::dialect::{Predefined, Substitution};
use crate::asm::errors::{Fallible, no_room};
use crate::asm::expand::{Arguments, within_word};
use crate::asm::layout::Layout;
use crate::asm::limits;
use crate::asm::report::Log;
use crate::asm::symbols::Symbols;
use crate::asm::text::{Kind, Names, Operands, Statement, Token};
use crate::asm::values::{Calculator, Values};

type Edit = (Range<usize>, String);

/// Substitutes until nothing more changes.
pub fn substitute(
    statement: &mut Statement,
    reader: &mut Reader,
    symbols: &mut Symbols,
    values: &mut Values<'_>,
    layout: &Layout,
    log: &mut Log,
) -> Fallible {
    if reader.defines().is_empty() && !statement.text.contains('_') {
        return Ok(());
    }
    for round in 0..limits::DEFINE_ROUNDS {
        let edits = edits(statement, round > 0, reader, symbols, values, layout, log)?;
        if edits.is_empty() || log.is_abandoned() {
            return Ok(());
        }
        let edited = reader.defines_mut().spare();
        edited.begin_edit(statement);
        let mut done = 0;
        for (range, text) in edits {
            if range.start >= done && edited.text.len() <= limits::STATEMENT_LENGTH {
                edited.keep(statement, done..range.start);
                edited.put(statement, range.start, &text);
                done = range.end;
            }
        }
        edited.end_edit(statement, done);
        edited.lex(symbols.names_mut());
        std::mem::swap(statement, edited);
        reader.frames_mut().spend(statement, symbols.names(), log);
    }
    let limit = limits::DEFINE_ROUNDS;
    let message = format!("DEFINEs are still being replaced after the limit of {limit} rounds");
    Err(no_room(statement.whole(), message))
}

/// Text that a DEFINE has brought in may name the parameters of the macro that is running.
fn edits(
    statement: &Statement,
    with_arguments: bool,
    reader: &mut Reader,
    symbols: &mut Symbols,
    values: &mut Values<'_>,
    layout: &Layout,
    log: &Log,
) -> Fallible<Vec<Edit>> {
    let head = reader.head(statement, symbols.names(), layout);
    let substitution = match head.operation {
        Operation::Directive(directive) => directive.properties().substitution,
        _ => Substitution::All,
    };
    let spared = match substitution {
        Substitution::EvenSkipped => None,
        Substitution::None => return Ok(Vec::new()),
        Substitution::SparesName | Substitution::All if reader.conditions().is_skipping() => {
            return Ok(Vec::new());
        }
        Substitution::SparesName => head.rest[1..].iter().find(|token| token.kind == Kind::Word),
        Substitution::All => None,
    };
    let (mut edits, mut size): (Vec<Edit>, usize) = (Vec::new(), 0);
    for (at, token) in statement.tokens.iter().enumerate() {
        if token.kind != Kind::Word || Some(token) == spared || size > limits::STATEMENT_LENGTH {
            continue;
        }

        let (start, text, before) = (token.start as usize, statement.text_of(token), edits.len());
        let argument = with_arguments
            .then(|| reader.frames().current_call()?.argument(token.name).map(String::from))
            .flatten();
        let whole = argument
            .filter(|argument| argument != text)
            .or_else(|| defined_text(token, statement, reader, symbols.names(), log));
        let defines = reader.defines();
        if let Some(whole) = whole {
            edits.push((start..token.end as usize, whole));
        } else if let Some(array) = defines.array(token.name) {
            // An index that has DEFINEs in it waits for them.
            let is_ready = |index: &[Token]| {
                !index.iter().any(|token| defines.has(token.name, symbols.names()))
            };
            if let Some((index, end)) =
                subscript(&statement.tokens[at..]).filter(|(index, _)| is_ready(index))
            {
                let index = Operands { statement, keyword: token, tokens: index };
                edits.push((start..end, element(array, index, symbols, values, layout, log)?));
            }
        } else if reader.macros().rules().within_words && defines.has_texts() {
            let found = within_word(text, |part| defines.text(symbols.names().find(part)?));
            edits.extend(
                found.into_iter().map(|(at, text)| (start + at.start..start + at.end, text.into())),
            );
        }
        size += edits[before..].iter().map(|(_, text)| text.len()).sum::<usize>();
    }
    if edits.is_empty() && with_arguments {
        return Ok(glue(statement));
    }
    Ok(edits)
}

fn defined_text(
    token: &Token,
    statement: &Statement,
    reader: &mut Reader,
    names: &Names,
    log: &Log,
) -> Option<String> {
    if let Some(text) = reader.defines().text(token.name) {
        return Some(text.into());
    }
    Some(match predefined(statement.text_of(token), names)? {
        Predefined::Text(text) | Predefined::Signature(text) => text.into(),
        Predefined::Errors => log.errors().to_string(),
        Predefined::Line => statement.line.to_string(),
        Predefined::File => reader.frames().file_being_read()?.name().into(),
        Predefined::IncludeLevel => reader.frames().files().checked_sub(1)?.to_string(),
        Predefined::Serial => reader.defines_mut().next_serial().to_string(),
    })
}

/// For tokens that begin `array[index]`: the index, and where its bracket ends.
fn subscript(tokens: &[Token]) -> Option<(&[Token], usize)> {
    let close = tokens.iter().position(|token| token.kind == Kind::CloseSquare)?;
    (tokens[1].kind == Kind::OpenSquare).then(|| (&tokens[2..close], tokens[close].end as usize))
}

/// The index `#` gives the array's length.
fn element(
    array: &Arguments,
    index: Operands<'_>,
    symbols: &mut Symbols,
    values: &mut Values<'_>,
    layout: &Layout,
    log: &Log,
) -> Fallible<String> {
    if index.text() == "#" {
        return Ok(array.len().to_string());
    }
    values.note_position(layout, index.statement.in_rem);
    let indexes = 0..=array.len() as i64 - 1;
    let index = Calculator::new(values, symbols, log).integer_now(
        index,
        index.tokens,
        indexes,
        "the index",
        layout,
    )?;
    Ok(array.get(index.unwrap_or(0) as usize).into())
}

/// A `_` between spaces joins what is on its two sides, once all else has been replaced.
fn glue(statement: &Statement) -> Vec<Edit> {
    let text = &statement.text;
    let joints = text.match_indices('_').filter_map(|(at, _)| {
        let (start, end) =
            (text[..at].trim_end().len(), text.len() - text[at + 1..].trim_start().len());
        (start < at && end > at + 1).then(|| (start..end, String::new()))
    });
    joints.collect()
}
