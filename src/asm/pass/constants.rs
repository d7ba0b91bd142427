//! EQU and DEFL.

use std::ops::RangeInclusive;

use super::frames::{Frame, Source};
use super::values::{Role, in_range};
use super::{Operands, Pass};
use crate::asm::dialect::Arithmetic;
use crate::asm::errors::Fallible;
use crate::asm::expr::{Expr, Lookup, Stuck};
use crate::asm::output::Page;
use crate::asm::symbols::{Class, Declaration, FormulaId, State};
use crate::asm::text::{NameId, Token};
use crate::source::Span;

const ANY: RangeInclusive<i64> = i32::MIN as i64..=u32::MAX as i64;

impl Pass<'_> {
    pub(super) fn equ(&mut self, label: &[Token], operands: Operands<'_>) -> Fallible {
        let (name, span) = self.named(label, operands)?;
        let here = self.calculator.here;
        let declaration = Declaration {
            state: State::Failed,
            class: Class::Constant,
            span,
            area: here.area,
            ..Declaration::default()
        };
        // The value is read in the scope that the name itself then ends.
        let parsed = self.with_page(operands).and_then(|[value, page]| {
            Ok((
                self.parse(operands, value)?,
                self.optional_now(operands, page, 0..=255, "a page")?,
            ))
        });
        let key = self.declare(name, declaration, self.rules.labels.constants_own_locals)?;
        let (expr, page) = parsed?;
        let Some(key) = key else { return Ok(()) };
        self.calculator.symbols.entry(key).now.state = State::Waiting;
        let outcome = self.constant(key, expr);
        let is_waiting = matches!(outcome, Err(Stuck::Unknown));
        let cause = (is_waiting || !self.values.guesses.is_empty())
            .then(|| self.add_formula(expr, Role::Symbol(key)));
        let symbol = &mut self.calculator.symbols.entry(key).now;
        symbol.cause = cause;
        symbol.page = page.map_or(symbol.page, |page| Page { number: page as u8, bank: None });
        match outcome {
            Ok(()) | Err(Stuck::Unknown) => Ok(()),
            Err(stuck) => {
                symbol.state = State::Failed;
                self.or_later::<()>(expr, Err(stuck)).map(drop)
            }
        }
    }

    /// Gives an EQU that had to wait its value, or its error.
    pub(super) fn settle_constant(&mut self, key: NameId, id: FormulaId) {
        let formula = &self.values.formulas[id.0 as usize];
        let (expr, site) = (formula.expr, formula.site);
        if let Err(stuck) = self.constant(key, expr) {
            self.calculator.symbols.entry(key).now.state = State::Failed;
            self.explain(expr, stuck, site);
        }
        self.report_warnings(site);
    }

    /// In µSource an EQU has 16 bits.
    pub(super) fn constant(&mut self, key: NameId, expr: Expr) -> Result<(), Stuck> {
        let has_16_bits = self.rules.arithmetic == Arithmetic::Real;
        let range = if has_16_bits { -0x8000..=0xffff } else { ANY };
        let value = self.calculator.integer(expr, range.clone(), Lookup::Wait, &self.output)?;
        let value = in_range(value, range, "an EQU", expr.span).map_err(Stuck::Fault)?;
        let is_negative = has_16_bits && value < 0;
        let is_relocatable = self.relocation.is_used
            && self.calculator.shifted(expr, 1, Lookup::Wait, &self.output) == Some(value + 1);
        let page = self.output.page(u32::from(value as u16));
        let symbol = &mut self.calculator.symbols.entry(key).now;
        symbol.state = State::Known(if is_negative { value + 0x10000 } else { value } as f64);
        (symbol.is_negative, symbol.is_relocatable, symbol.page) =
            (is_negative, is_relocatable, Page { bank: None, ..page });
        Ok(())
    }

    pub(super) fn defl(&mut self, label: &[Token], operands: Operands<'_>) -> Fallible {
        let (name, span) = self.named(label, operands)?;
        let value = operands
            .split(1)
            .and_then(|[value]| self.integer_now(operands, value, ANY, "a variable"));
        self.assign(name, span, value.clone().unwrap_or_default())?;
        value.map(drop)
    }

    /// Sets a variable; without a value, its uses stay quiet.
    pub(super) fn assign(&mut self, name: NameId, span: Span, value: Option<i64>) -> Fallible {
        let state = value
            .map_or(State::Failed, |value| State::Known(self.rules.arithmetic.wrap(value as f64)));
        let area = self.calculator.here.area;
        let declaration = Declaration {
            state,
            class: Class::Variable,
            span,
            area,
            cause: self.values.cause,
            ..Declaration::default()
        };
        if let Some(key) = self.outer_variable(name) {
            let variable = &mut self.calculator.symbols.entry(key).now;
            (variable.state, variable.cause) = (state, declaration.cause);
            return Ok(());
        }
        self.declare(name, declaration, self.rules.labels.constants_own_locals).map(drop)
    }

    /// A dotted variable that is set again in a repeat is the same variable, not that round's own.
    fn outer_variable(&mut self, name: NameId) -> Option<NameId> {
        let is_in_repeat =
            matches!(self.frames.last(), Some(Frame { source: Source::Repeat(..), .. }));
        let calculator = &mut self.calculator;
        if self.rules.macros.global_counters
            || !calculator.names.word(name).has_sigil
            || !is_in_repeat
        {
            return None;
        }
        let candidates = calculator.scope.candidates(&mut calculator.names, name);
        let key = candidates
            .iter()
            .map(|&full| calculator.names.key(full))
            .find(|&key| calculator.symbols.is_declared(key))?;
        (calculator.symbols.get(key)?.now.class == Class::Variable).then_some(key)
    }
}
