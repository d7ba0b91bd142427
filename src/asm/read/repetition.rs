//! How far a repeat has got, and whether it goes on.

use crate::asm::dialect::Directive;
use crate::asm::errors::{Fallible, bad_macro, no_room};
use crate::asm::expand::Replay;
use crate::asm::layout::Layout;
use crate::asm::text::{Kind, NameId, Operands, Statement, Token};
use crate::asm::values::Calculator;
use crate::source::Span;

pub struct Repetition {
    opener: Statement,
    /// Where its keyword is among the opener's tokens.
    keyword: usize,
    is_while: bool,
    /// How many rounds may still be made.
    left: i64,
    is_started: bool,
    variable: Option<RoundVariable>,
}

/// A variable that counts the rounds.
struct RoundVariable {
    name: Token,
    value: i64,
    step: i64,
}

impl Repetition {
    pub fn times(count: i64, opener: Operands<'_>) -> Self {
        Self {
            opener: opener.statement.clone(),
            keyword: opener.statement.tokens.len() - opener.tokens.len() - 1,
            is_while: false,
            left: count,
            is_started: false,
            variable: None,
        }
    }

    /// What the operands of a WHILE, or of a counted repeat, ask for.
    pub(super) fn read(
        kind: Directive,
        operands: Operands<'_>,
        calculator: &mut Calculator<'_, '_>,
        layout: &Layout,
    ) -> Fallible<Self> {
        const USUAL_WHILE_LIMIT: i64 = 100_000;
        let counts = 0..=i32::MAX.into();
        if kind == Directive::While {
            let [_, most] = operands.split(1)?;
            let most = calculator.optional_now(operands, most, counts, "the limit", layout)?;
            return Ok(Self {
                is_while: true,
                ..Self::times(most.unwrap_or(USUAL_WHILE_LIMIT), operands)
            });
        }
        let [count, name, first, step] = operands.split(1)?;
        let count = calculator.integer_now(operands, count, counts, "the count", layout)?;
        let mut number = |tokens, what| {
            calculator.optional_now(
                operands,
                tokens,
                i32::MIN.into()..=i32::MAX.into(),
                what,
                layout,
            )
        };
        let variable = match name {
            [] => None,
            [name] if name.kind == Kind::Word => Some(RoundVariable {
                name: *name,
                value: number(first, "the first value")?.unwrap_or(0),
                step: number(step, "the step")?.unwrap_or(1),
            }),
            _ => {
                return Err(bad_macro(
                    operands.statement.span(name),
                    "expected the name of a counter",
                ));
            }
        };
        Ok(Self { variable, ..Self::times(count.unwrap_or(0), operands) })
    }

    pub(super) fn opener(&self) -> Operands<'_> {
        let (statement, at) = (&self.opener, self.keyword);
        Operands { statement, keyword: &statement.tokens[at], tokens: &statement.tokens[at + 1..] }
    }

    /// Whether there is another round. `holds` is asked about the condition of a WHILE.
    pub(super) fn goes_on(
        &self,
        holds: impl FnOnce(Operands<'_>) -> Fallible<Option<bool>>,
    ) -> Fallible<bool> {
        if !self.is_while {
            return Ok(self.left > 0);
        }
        let operands = self.opener();
        let [condition, _] = operands.split(1)?;
        match holds(operands.with(condition))? {
            Some(true) if self.left == 0 => {
                Err(no_room(operands.whole(), "this WHILE has passed its limit of rounds"))
            }
            holds => Ok(holds == Some(true)),
        }
    }

    /// Readies `replay` for a round. Gives the variable to set, if there is one, with its value.
    pub(super) fn begin_round(&mut self, replay: &mut Replay) -> Option<(NameId, Span, i64)> {
        if std::mem::replace(&mut self.is_started, true) {
            replay.shift();
        }
        replay.rewind();
        self.left -= 1;
        let variable = self.variable.as_mut()?;
        let value = variable.value;
        variable.value += variable.step;
        Some((variable.name.name, self.opener.span_of(&variable.name), value))
    }
}
