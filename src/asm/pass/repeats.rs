//! REPT, IRP, DUP and WHILE.

use super::frames::Source;
use super::{Operands, Pass};
use crate::asm::dialect::Directive;
use crate::asm::errors::{Fallible, bad_macro, no_room};
use crate::asm::expand::{Arguments, Body, Parameters, Replay, split_arguments};
use crate::asm::text::{Kind, Statement, Token};

/// A repeat in progress.
pub struct Repetition {
    opener: Statement,
    /// Where its keyword is among the opener's tokens.
    keyword: usize,
    kind: Directive,
    /// How many rounds may still be made.
    left: i64,
    is_started: bool,
    counter: Option<Counter>,
}

/// A variable that counts the rounds.
struct Counter {
    name: Token,
    value: i64,
    step: i64,
}

impl Pass<'_> {
    pub(super) fn repeat(&mut self, kind: Directive, operands: Operands<'_>) -> Fallible {
        let mut parameters = Vec::new();
        let mut arguments = Arguments::default();
        let rounds = match (kind, operands.tokens) {
            (Directive::ForEach, [name, comma, list @ ..])
                if name.kind == Kind::Word && comma.kind == Kind::Comma =>
            {
                parameters.push(self.calculator.names.key(name.name));
                arguments = split_arguments(operands.statement, list, false, None);
                Ok((arguments.len() as i64, None))
            }
            (Directive::ForEach, _) => {
                Err(bad_macro(operands.whole(), "IRP takes a name and a list of arguments"))
            }
            _ => self.rounds(kind, operands),
        };
        let body = self.record(Body::new(Parameters::Named(parameters), false), kind, operands)?;
        let (left, counter) = rounds?;
        self.begin_repeat(Replay::new(body, arguments, 0), kind, left, counter, operands);
        Ok(())
    }

    pub(super) fn repeat_statement(
        &mut self,
        statement: &Statement,
        count: i64,
        operands: Operands<'_>,
    ) {
        let mut body = Body::new(Parameters::Named(Vec::new()), false);
        body.push(statement, &self.macro_rules, &self.calculator.names);
        self.begin_repeat(
            Replay::new(body.into(), Arguments::default(), 0),
            Directive::Repeat,
            count,
            None,
            operands,
        );
    }

    fn begin_repeat(
        &mut self,
        replay: Replay,
        kind: Directive,
        left: i64,
        counter: Option<Counter>,
        operands: Operands<'_>,
    ) {
        let opener = operands.statement.clone();
        let keyword = opener.tokens.len() - operands.tokens.len() - 1;
        if !self.is_too_deep(operands.whole()) {
            let repetition = Repetition { opener, keyword, kind, left, is_started: false, counter };
            self.next_round(replay, repetition.into());
        }
    }

    fn rounds(
        &mut self,
        kind: Directive,
        operands: Operands<'_>,
    ) -> Fallible<(i64, Option<Counter>)> {
        const USUAL_WHILE_LIMIT: i64 = 100_000;
        let any = i32::MIN.into()..=i32::MAX.into();
        let counts = 0..=i32::MAX.into();
        if kind == Directive::While {
            let [_, most] = operands.split(1)?;
            return Ok((
                self.optional_now(operands, most, counts, "the limit")?
                    .unwrap_or(USUAL_WHILE_LIMIT),
                None,
            ));
        }
        let [count, name, first, step] = operands.split(1)?;
        let count = self.integer_now(operands, count, counts, "the count")?.unwrap_or(0);
        let counter = match name {
            [] => None,
            [name] if name.kind == Kind::Word => Some(Counter {
                name: *name,
                value: self
                    .optional_now(operands, first, any.clone(), "the first value")?
                    .unwrap_or(0),
                step: self.optional_now(operands, step, any, "the step")?.unwrap_or(1),
            }),
            _ => {
                return Err(bad_macro(
                    operands.statement.span(name),
                    "expected the name of a counter",
                ));
            }
        };
        Ok((count, counter))
    }

    /// Plays the body once more, if the repeat is not over.
    pub(super) fn next_round(&mut self, mut replay: Replay, mut repetition: Box<Repetition>) {
        self.spend(&repetition.opener);
        match self.goes_on(&repetition) {
            Ok(true) if !self.is_abandoned => {}
            Ok(_) => return,
            Err(error) => return self.report(error),
        }
        if std::mem::replace(&mut repetition.is_started, true) {
            replay.arguments.shift();
        }
        replay.rewind();
        repetition.left -= 1;
        let counter = repetition.counter.as_mut().map(|counter| {
            counter.value += counter.step;
            (
                counter.name.name,
                repetition.opener.span_of(&counter.name),
                counter.value - counter.step,
            )
        });
        self.push_frame(Source::Repeat(replay, repetition), self.site.expansion, true);
        if let Some((name, span, value)) = counter {
            if !self.rules.macros.global_counters {
                self.calculator.scope.make_local(&mut self.calculator.names, name);
            }
            if let Err(error) = self.assign(name, span, Some(value)) {
                self.report(error);
            }
        }
    }

    fn goes_on(&mut self, repetition: &Repetition) -> Fallible<bool> {
        if repetition.kind != Directive::While {
            return Ok(repetition.left > 0);
        }
        let (statement, at) = (&repetition.opener, repetition.keyword);
        let operands = Operands {
            statement,
            keyword: &statement.tokens[at],
            tokens: &statement.tokens[at + 1..],
        };
        let [tokens, _] = operands.split(1)?;
        self.note_position();
        match self.condition_now(Operands { tokens, ..operands })? {
            Some(true) if repetition.left == 0 => {
                Err(no_room(operands.whole(), "this WHILE has passed its limit of rounds"))
            }
            holds => Ok(holds == Some(true)),
        }
    }
}
