//! Simplifies tests, and sees through the flags that they are made of.

use super::simplifier::Simplifier;
use crate::forth::optimise::cell_op::{Binary, CellOp, Test};
use crate::forth::optimise::fact::Fact;
use crate::forth::optimise::graph::{Exit, Value};

enum Condition {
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

impl Simplifier<'_> {
    pub(super) fn flag(&mut self, test: Test, outcome: bool, a: Value, b: Value) -> Value {
        match self.condition(test, a, b) {
            Condition::Known(holds) => self.number(if holds == outcome { !0 } else { 0 }),
            Condition::Tested(test, holds, args) => match (test, self.as_number(args[1])) {
                (Test::Equal, Some(0)) if holds != outcome && self.fact(args[0]).is_flag => args[0],
                _ => self.add_node(CellOp::Flag(test, holds == outcome), &args, 1)[0],
            },
        }
    }

    pub(super) fn fold_exit(&mut self, exit: &mut Exit<Test>) {
        let Exit::Branch(test, args, edges) = exit else { return };
        match self.condition(*test, args[0], args[1]) {
            Condition::Known(holds) => *exit = Exit::Jump(edges[usize::from(!holds)].clone()),
            Condition::Tested(simpler, holds, operands) => {
                (*test, *args) = (simpler, operands[..].into());
                if !holds {
                    edges.reverse();
                }
            }
        }
    }

    fn condition(&mut self, test: Test, a: Value, b: Value) -> Condition {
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

    fn equals(&mut self, value: Value, number: u16) -> Option<Condition> {
        if self.fact(value).is_flag && number != 0 {
            let is_true = self.against(Test::Equal, value, 0).negated();
            return Some(if number == u16::MAX { is_true } else { Condition::Known(false) });
        }
        if let Some((test, outcome, args)) = self.flag_source(value) {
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
