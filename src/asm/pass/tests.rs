//! TESTCASE and its checks. Test code goes in a section of its own, and the names and macro
//! numbers that it uses are its own too, so the rest of the program is the same without it.

use super::{Operands, Pass};
use crate::asm::assembly::Section;
use crate::asm::dialect::Test;
use crate::asm::errors::{Fallible, Site, bad_expression, error};
use crate::asm::expr::{Expr, Syntax};
use crate::asm::output::{AreaId, Destination};
use crate::asm::symbols::Region;
use crate::asm::text::{Kind, NameId, split_commas};
use crate::image::{Check, CheckAction, Location, Probe, TestCase};
use crate::machine::KeyScript;
use crate::source::{Diagnostic, Span};

const RET: u8 = 0xc9;

#[derive(Default)]
pub struct Tests {
    pub cases: Vec<TestCase>,
    pub checks: Vec<(AreaId, Check)>,
    /// The checks whose expressions wait for the end of the pass.
    expectations: Vec<(usize, Expr, Site)>,
    /// The TESTCASE that is open, whether it is assembled or skipped.
    open: Option<Span>,
    outside: Option<Outside>,
}

/// What a test interrupts.
struct Outside {
    area: AreaId,
    phase: Option<u32>,
    destination: Destination,
    scopes: usize,
    owner: Option<NameId>,
    call_number: u32,
}

impl Tests {
    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    pub fn leave(&mut self) {
        self.open = None;
    }

    /// A jump to a label that follows a check at the same address must not make the check.
    #[inline]
    pub fn note_label(&mut self, at: Location, label: Span) {
        const MOST_TOGETHER: usize = 256;
        let here = self
            .checks
            .iter_mut()
            .rev()
            .take(MOST_TOGETHER)
            .take_while(|(_, check)| check.at == at);
        here.filter(|(_, check)| check.labels_after.len() < MOST_TOGETHER)
            .for_each(|(_, check)| check.labels_after.push(label));
    }
}

impl Pass<'_> {
    pub(super) fn test(&mut self, directive: Test, operands: Operands<'_>) -> Fallible {
        match directive {
            Test::Begin => self.begin_test(operands),
            Test::End => self.end_test(operands),
            _ if !self.job.options.tests => Ok(()),
            Test::Expect => self.expect(operands),
            Test::Press => {
                let script = self.plain_text(operands)?;
                script
                    .parse::<KeyScript>()
                    .map_err(|problem| bad_expression(operands.whole(), problem.to_string()))?;
                self.add_check(CheckAction::Press(script), operands.whole());
                Ok(())
            }
            Test::Wait => {
                let [frames] = operands.split(1)?;
                let frames =
                    self.integer_now(operands, frames, 0..=i32::MAX.into(), "a number of frames")?;
                self.add_check(CheckAction::Wait(frames.unwrap_or(0) as u32), operands.whole());
                Ok(())
            }
        }
    }

    /// The one string that is the operand, as it is written.
    fn plain_text(&self, operands: Operands<'_>) -> Fallible<String> {
        match (operands.tokens, operands.text()) {
            ([only], text) if only.kind == Kind::Text && text.ends_with(&text[..1]) => {
                Ok(text[1..text.len() - 1].replace(&text[..1].repeat(2), &text[..1]))
            }
            _ => Err(bad_expression(
                operands.whole(),
                format!("{} takes one string", operands.name()),
            )),
        }
    }

    pub(super) fn nested_test(&self, operands: Operands<'_>) -> Diagnostic {
        error(operands.whole(), "a TESTCASE cannot begin inside another")
            .with_related(self.tests.open, "this one has had no ENDTEST")
    }

    fn begin_test(&mut self, operands: Operands<'_>) -> Fallible {
        if self.tests.is_open() {
            return Err(self.nested_test(operands));
        }
        let (name, span) = (self.plain_text(operands), operands.whole());
        self.tests.open = Some(span);
        if !self.job.options.tests {
            self.skip_test(operands);
            return name.map(drop);
        }
        let scope = &mut self.calculator.scope;
        self.tests.outside = Some(Outside {
            area: self.output.area,
            phase: self.output.phase.take(),
            destination: std::mem::replace(&mut self.output.destination, Destination::Memory),
            scopes: scope.depth(),
            owner: scope.owner(),
            call_number: self.call_number,
        });
        scope.enter(Region::Test);
        self.enter_section(Section::TESTS, span)?;
        let entry = self.output.location();
        self.tests.cases.push(TestCase {
            name: name.clone().unwrap_or_default(),
            span,
            entry,
            end: entry,
            setup: Vec::new(),
        });
        name.map(drop)
    }

    fn end_test(&mut self, operands: Operands<'_>) -> Fallible {
        let outside = self
            .tests
            .outside
            .take()
            .ok_or_else(|| error(operands.whole(), "this ENDTEST has no TESTCASE before it"))?;
        self.output.phase = None;
        if let Some(case) = self.tests.cases.last_mut() {
            case.end = self.output.location();
            case.span = Some(case.span.to(operands.whole()))
                .filter(|_| self.site.expansion.is_none())
                .unwrap_or(case.span);
        }
        self.emit(&[RET], operands);
        self.tests.leave();
        self.enter_area(outside.area);
        (self.output.phase, self.output.destination, self.call_number) =
            (outside.phase, outside.destination, outside.call_number);
        self.calculator.scope.leave_to(outside.scopes);
        self.calculator.scope.restore_owner(outside.owner);
        operands.none()
    }

    pub(super) fn check_test_is_closed(&mut self) {
        if let Some(span) = self.tests.open.filter(|_| self.tests.outside.is_some()) {
            self.report(error(span, "this TESTCASE has no ENDTEST"));
        }
    }

    fn expect(&mut self, operands: Operands<'_>) -> Fallible {
        if operands.tokens.is_empty() {
            operands.split::<1>(1)?;
        }
        for tokens in split_commas(operands.tokens) {
            let expr = self.calculator.parse(operands.statement, tokens, Syntax::Expectation)?;
            self.calculator.arena.keep();
            self.tests.expectations.push((self.tests.checks.len(), expr, self.site));
            let span =
                if tokens.len() == operands.tokens.len() { operands.whole() } else { expr.span };
            self.add_check(CheckAction::Expect(Probe::Number(0)), span);
        }
        Ok(())
    }

    fn add_check(&mut self, action: CheckAction, span: Span) {
        let test = self.tests.cases.len().checked_sub(1).filter(|_| self.tests.is_open());
        let (at, expansion) = (self.output.location(), self.site.expansion);
        self.tests.checks.push((
            self.output.area,
            Check { at, action, span, expansion, test, labels_after: Vec::new() },
        ));
    }

    pub(super) fn resolve_checks(&mut self) {
        for (index, expr, site) in std::mem::take(&mut self.tests.expectations) {
            match self.calculator.claim(expr, &self.output) {
                Ok(probe) => self.tests.checks[index].1.action = CheckAction::Expect(probe),
                Err(stuck) => self.explain(expr, stuck, site),
            }
        }
    }
}
