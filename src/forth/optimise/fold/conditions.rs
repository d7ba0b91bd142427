//! Simplifies tests, and sees through the flags that they are made of.

use super::Folder;
use crate::forth::optimise::cells::{Binary, CellOp, Test};
use crate::forth::optimise::facts::Fact;
use crate::forth::optimise::graph::Value;

pub(super) enum Condition {
    Known(bool),
    /// It holds when this test of these cells has this outcome.
    Tested(Test, bool, [Value; 2]),
}

impl Condition {
    fn negated(self) -> Self {
        match self {
            Self::Known(holds) => Self::Known(!holds),
            Self::Tested(test, outcome, args) => Self::Tested(test, !outcome, args),
        }
    }
}

impl Folder<'_> {
    pub(super) fn condition(&mut self, test: Test, a: Value, b: Value) -> Condition {
        let (left, right) = (self.fact(a), self.fact(b));
        if let Some(holds) =
            Fact::decide(test, left, right).or_else(|| self.tested_before(test, a, b))
        {
            return Condition::Known(holds);
        }
        let simpler = match (test, self.as_number(a), self.as_number(b)) {
            _ if a == b => Some(Condition::Known(test == Test::Equal)),
            (Test::Less, ..) if left.is_natural() && right.is_natural() => {
                Some(self.condition(Test::Below, a, b))
            }
            (Test::Equal, Some(_), None) => Some(self.condition(test, b, a)),
            (Test::Equal, _, Some(number)) => self.equals(a, number),
            // The facts have ruled out the largest number.
            (_, Some(number), None) => {
                Some(self.against(test, b, number.wrapping_add(1)).negated())
            }
            (Test::Below, _, Some(1)) => Some(self.against(Test::Equal, a, 0)),
            (Test::Below, _, Some(u16::MAX)) => {
                Some(self.against(Test::Equal, a, u16::MAX).negated())
            }
            _ => None,
        };
        simpler.unwrap_or(Condition::Tested(test, true, [a, b]))
    }

    fn against(&mut self, test: Test, value: Value, number: u16) -> Condition {
        let number = self.number(number);
        self.condition(test, value, number)
    }

    fn tested_before(&self, test: Test, a: Value, b: Value) -> Option<bool> {
        self.at_hand.iter().find_map(|earlier| match earlier.op {
            CellOp::Flag(same, outcome) if same == test && *earlier.args == [a, b] => {
                Some(outcome == (self.as_number(earlier.results[0])? != 0))
            }
            _ => None,
        })
    }

    fn equals(&mut self, value: Value, number: u16) -> Option<Condition> {
        if self.fact(value).is_flag && number != 0 {
            let is_true = self.against(Test::Equal, value, 0).negated();
            return Some(if number == u16::MAX { is_true } else { Condition::Known(false) });
        }
        if let Some((CellOp::Flag(test, outcome), args)) = self.known[value.index()].source.clone()
        {
            let holds = self.condition(test, args[0], args[1]);
            return Some(if outcome { holds.negated() } else { holds });
        }
        let (op, a, b) = self.source(value)?;
        Some(match (op, self.as_number(b)) {
            (Binary::And, Some(mask @ 1..)) if self.fact(a).is_flag => match number {
                0 => self.against(Test::Equal, a, 0),
                _ if number == mask => self.against(Test::Equal, a, u16::MAX),
                _ => Condition::Known(false),
            },
            (Binary::And, Some(mask)) if number == mask && mask.is_power_of_two() => {
                self.against(Test::Equal, value, 0).negated()
            }
            _ if !self.is_used_once(value) => return None,
            (Binary::Add, Some(offset)) => {
                self.against(Test::Equal, a, number.wrapping_sub(offset))
            }
            (Binary::Xor, Some(mask)) => self.against(Test::Equal, a, number ^ mask),
            (Binary::Subtract | Binary::Xor, _) if number == 0 => self.condition(Test::Equal, a, b),
            _ => return None,
        })
    }
}
