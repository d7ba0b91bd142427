//! DEFINE and DEFARRAY, and putting their text into later statements.

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::head::Operation;
use super::{Operands, Pass};
use crate::asm::dialect::{Condition, Directive};
use crate::asm::errors::{Fallible, bad_expression, error, no_room, quote};
use crate::asm::expand::{Arguments, split_arguments, within_word};
use crate::asm::limits;
use crate::asm::text::{Kind, NameId, Statement, Token};
use crate::source::Diagnostic;

/// The release whose behaviour we follow, as `__SJASMPLUS__` gives it.
const VERSION: &str = "0x011700";

#[derive(Default)]
pub struct Defines {
    texts: FxHashMap<NameId, String>,
    arrays: FxHashMap<NameId, Arguments>,
    counter: u32,
    /// The statement being rebuilt, kept for its buffers.
    spare: Statement,
}

impl Defines {
    pub fn insert(&mut self, name: NameId, text: &str) {
        self.texts.insert(name, text.into());
    }
}

type Edit = (Range<usize>, String);

impl Pass<'_> {
    pub(super) fn has_define(&self, name: NameId) -> bool {
        self.defines.texts.contains_key(&name)
            || self.defines.arrays.contains_key(&name)
            || matches!(self.calculator.names.text(name), "__SJASMPLUS__" | "_SJASMPLUS")
    }

    /// With `+` after the keyword, DEFINE replaces and DEFARRAY appends.
    pub(super) fn define(&mut self, directive: Directive, operands: Operands<'_>) -> Fallible {
        let statement = operands.statement;
        let is_plus = operands.tokens.first().is_some_and(|plus| {
            plus.start == operands.keyword.end && statement.text_of(plus) == "+"
        });
        let [name @ Token { kind: Kind::Word, .. }, rest @ ..] =
            &operands.tokens[usize::from(is_plus)..]
        else {
            return Err(bad_expression(
                operands.whole(),
                format!("{} needs a name", operands.name()),
            ));
        };
        if !is_plus && self.has_define(name.name) {
            let error = error(
                statement.span_of(name),
                format!("{} is defined twice", quote(statement.text_of(name))),
            );
            return Err(error.with_help(format!("`{}+` may change it", operands.name())));
        }
        if directive == Directive::Define {
            self.defines.insert(name.name, statement.text_across(rest));
        } else {
            let (array, added) = (
                self.defines.arrays.entry(name.name).or_default(),
                split_arguments(statement, rest, false, self.rules.macros.list_brackets),
            );
            (0..added.len()).for_each(|index| array.push(added.get(index)));
        }
        Ok(())
    }

    pub(super) fn undefine(&mut self, operands: Operands<'_>) -> Fallible {
        if operands.text() == "*" {
            self.defines = Defines::default();
            return Ok(());
        }
        let name = self.only_name(operands)?;
        if self.defines.texts.remove(&name).is_none() && self.defines.arrays.remove(&name).is_none()
        {
            self.report(
                Diagnostic::warning(format!("{} is not defined", quote(operands.text())))
                    .at(operands.whole()),
            );
        }
        Ok(())
    }

    /// Substitutes until nothing more changes.
    pub(super) fn apply_defines(&mut self, statement: &mut Statement) -> Fallible {
        let has_own = !(self.defines.texts.is_empty() && self.defines.arrays.is_empty());
        if !(has_own || statement.text.contains('_')) {
            return Ok(());
        }
        for round in 0..limits::DEFINE_ROUNDS {
            let edits = self.edits(statement, round > 0)?;
            if edits.is_empty() || self.is_abandoned {
                return Ok(());
            }
            let mut edited = std::mem::take(&mut self.defines.spare);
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
            edited.lex(self.lexer, &mut self.calculator.names);
            self.defines.spare = std::mem::replace(statement, edited);
            self.spend(statement);
        }
        Err(no_room(
            statement.whole(),
            format!(
                "DEFINEs are still being replaced after the limit of {} rounds",
                limits::DEFINE_ROUNDS
            ),
        ))
    }

    /// Text that a DEFINE has brought in may name the parameters of the macro that is running.
    fn edits(&mut self, statement: &Statement, with_arguments: bool) -> Fallible<Vec<Edit>> {
        let head = self.head(statement);
        let spared = match head.operation {
            Operation::Directive(Directive::ElseIf) => None,
            Operation::Directive(Directive::Define) => return Ok(Vec::new()),
            _ if self.is_skipping() => return Ok(Vec::new()),
            Operation::Directive(
                Directive::DefineArray
                | Directive::Undefine
                | Directive::If(Condition::Defined | Condition::Undefined),
            ) => head.rest[1..].iter().find(|token| token.kind == Kind::Word),
            _ => None,
        };
        let (mut edits, mut size): (Vec<Edit>, usize) = (Vec::new(), 0);
        for (index, token) in statement.tokens.iter().enumerate() {
            if token.kind != Kind::Word || Some(token) == spared || size > limits::STATEMENT_LENGTH
            {
                continue;
            }
            let (start, text, before) =
                (token.start as usize, statement.text_of(token), edits.len());
            let argument = with_arguments
                .then(|| self.current_call()?.argument(token.name).map(String::from))
                .flatten();
            if let Some(whole) = argument
                .filter(|argument| argument != text)
                .or_else(|| self.defined_text(token, statement))
            {
                edits.push((start..token.end as usize, whole));
            } else if self.defines.arrays.contains_key(&token.name) {
                edits.extend(self.element(statement, &statement.tokens[index..])?);
            } else if self.macro_rules.within_words && !self.defines.texts.is_empty() {
                let found = within_word(text, |part| {
                    self.defines.texts.get(&self.calculator.names.find(part)?)
                });
                edits.extend(
                    found
                        .into_iter()
                        .map(|(at, text)| (start + at.start..start + at.end, text.clone())),
                );
            }
            size += edits[before..].iter().map(|(_, text)| text.len()).sum::<usize>();
        }
        if edits.is_empty() && with_arguments {
            return Ok(glue(statement));
        }
        Ok(edits)
    }

    fn defined_text(&mut self, token: &Token, statement: &Statement) -> Option<String> {
        if let Some(text) = self.defines.texts.get(&token.name) {
            return Some(text.clone());
        }
        let text: Cow<'_, str> = match statement.text_of(token).strip_prefix('_')? {
            "_SJASMPLUS__" => VERSION.into(),
            "SJASMPLUS" => "1".into(),
            "_VERSION__" | "VERSION" => "\"1.23.0\"".into(),
            "_ERRORS__" | "ERRORS" => self.log.errors().to_string().into(),
            "_WARNINGS__" | "WARNINGS" => "0".into(),
            "_PASS__" => "3".into(),
            "_LINE__" => statement.line.to_string().into(),
            "_FILE__" => self.file_being_read()?.name().into(),
            "_INCLUDE_LEVEL__" => (self.frames.last()?.files - 1).to_string().into(),
            "_COUNTER__" => {
                self.defines.counter += 1;
                (self.defines.counter - 1).to_string().into()
            }
            _ => return None,
        };
        Some(text.into_owned())
    }

    /// `array[index]`, or its length as `array[#]`. An index that has DEFINEs in it waits for them.
    fn element(&mut self, statement: &Statement, tokens: &[Token]) -> Fallible<Option<Edit>> {
        let (name, close) =
            (&tokens[0], tokens.iter().position(|token| token.kind == Kind::CloseSquare));
        let Some(close) = close.filter(|_| tokens[1].kind == Kind::OpenSquare) else {
            return Ok(None);
        };
        let (index, len) = (&tokens[2..close], self.defines.arrays[&name.name].len());
        if index.iter().any(|token| self.has_define(token.name)) {
            return Ok(None);
        }
        let text = if statement.text_across(index) == "#" {
            len.to_string()
        } else {
            self.note_position();
            let operands = Operands { statement, keyword: name, tokens: index };
            let index = self.integer_now(operands, index, 0..=len as i64 - 1, "the index")?;
            self.defines.arrays[&name.name].get(index.unwrap_or(0) as usize).into()
        };
        Ok(Some((name.start as usize..tokens[close].end as usize, text)))
    }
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
