//! When values are worked out. Most can wait, and leave a hole to be patched at the end of the
//! pass. Those that decide addresses cannot, and are guessed from the pass before.

use std::ops::RangeInclusive;

use super::{Operands, Pass};
use crate::asm::errors::{Fallible, Site, bad_expression, out_of_range};
use crate::asm::expr::{Expr, Lookup, Stuck, Syntax};
use crate::asm::symbols::FormulaId;
use crate::asm::text::{NameId, Token};
use crate::source::Span;
use crate::z80::Address;
use crate::z80::isa::{FieldKind, Mnemonic};

/// What a value is for.
#[derive(Clone, Copy, Debug)]
pub enum Target {
    /// A field of an instruction, or a byte or word of data.
    Field {
        offset: u32,
        kind: FieldKind,
    },
    /// The distance of a jump whose instruction ends at `from`.
    Jump {
        offset: u32,
        from: u32,
        mnemonic: Mnemonic,
    },
    /// Three or four bytes.
    Long {
        offset: u32,
        len: u8,
    },
    Entry,
    /// It must not be zero. With the number of its message, if it has one.
    Assertion(Option<u32>),
    /// Nothing, but its names must exist.
    Check,
}

struct Hole {
    expr: Expr,
    target: Target,
    site: Site,
}

/// An expression from which a symbol or later addresses follow.
pub struct Formula {
    pub expr: Expr,
    pub site: Site,
    /// The formula that last moved `$` before it.
    pub after: Option<FormulaId>,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// By its key.
    Symbol(NameId),
    /// Sets `$` afresh.
    Origin,
    /// Moves `$` on, or decides which statements do.
    Step,
}

#[derive(Default)]
pub struct Values {
    holes: Vec<Hole>,
    pub formulas: Vec<Formula>,
    /// The last formula on which `$` depends.
    pub cause: Option<FormulaId>,
    /// Each size or address that was guessed, and what it came to.
    pub guesses: Vec<(FormulaId, Option<i64>)>,
    pub stand_in: i64,
    /// Whether a condition was unknown for want of a pass before.
    pub was_undecided: bool,
    pub entry: Option<Address>,
    pub messages: Vec<String>,
    pub undefined: Vec<(NameId, Span)>,
}

impl Values {
    pub fn new(stand_in: i64) -> Self {
        Self { stand_in, ..Self::default() }
    }
}

impl Pass<'_> {
    #[inline]
    pub(super) fn parse(&mut self, operands: Operands<'_>, tokens: &[Token]) -> Fallible<Expr> {
        self.calculator.parse(operands.statement, tokens, Syntax::Plain)
    }

    /// Gives `target` its value, now or at the end of the pass.
    #[inline]
    pub(super) fn store(&mut self, expr: Expr, target: Target) {
        if self.calculator.here.is_relocatable {
            self.note_relocation(expr, target);
        }
        match self.fill(expr, target) {
            Ok(()) | Err(Stuck::Reported) => {}
            Err(Stuck::Unknown) => self.defer(expr, target),
            Err(Stuck::Fault(diagnostic)) => self.report(diagnostic),
        }
    }

    fn defer(&mut self, expr: Expr, target: Target) {
        self.calculator.arena.keep();
        self.values.holes.push(Hole { expr, target, site: self.site });
    }

    /// A value that the rest of the pass depends on. `None` if there is none in this pass.
    pub(super) fn integer_now(
        &mut self,
        operands: Operands<'_>,
        tokens: &[Token],
        range: RangeInclusive<i64>,
        what: &str,
    ) -> Fallible<Option<i64>> {
        let expr = self.parse(operands, tokens)?;
        self.calculator.has_guessed = false;
        let outcome = self.calculator.integer(expr, range.clone(), Lookup::Guess, &self.output);
        self.note_layout(expr, Role::Step);
        self.or_later(expr, outcome)?
            .map(|value| in_range(value, range, what, expr.span))
            .transpose()
    }

    pub(super) fn optional_now(
        &mut self,
        operands: Operands<'_>,
        tokens: &[Token],
        range: RangeInclusive<i64>,
        what: &str,
    ) -> Fallible<Option<i64>> {
        if tokens.is_empty() { Ok(None) } else { self.integer_now(operands, tokens, range, what) }
    }

    /// An address or size, which is given a stand-in while it is unknown.
    pub(super) fn position_now(
        &mut self,
        operands: Operands<'_>,
        tokens: &[Token],
        role: Role,
        range: RangeInclusive<i64>,
        what: &str,
    ) -> Fallible<i64> {
        let expr = self.parse(operands, tokens)?;
        self.calculator.has_guessed = false;
        let outcome = self.calculator.integer(expr, range.clone(), Lookup::Guess, &self.output);
        if let Some(formula) = self.note_layout(expr, role).filter(|_| self.calculator.has_guessed)
        {
            self.values.guesses.push((formula, outcome.as_ref().ok().copied()));
        }
        match self.or_later(expr, outcome)? {
            Some(value) => in_range(value, range, what, expr.span),
            None if role == Role::Origin => Ok(0x8000 + self.values.stand_in),
            None => Ok(self.values.stand_in),
        }
    }

    pub(super) fn condition_now(&mut self, operands: Operands<'_>) -> Fallible<Option<bool>> {
        let expr = self.parse(operands, operands.tokens)?;
        self.calculator.has_guessed = false;
        let outcome = self.calculator.condition(expr, Lookup::Guess, &self.output);
        self.note_layout(expr, Role::Step);
        // A name may be declared only in the ELSE of the IF that asks for it.
        if matches!(outcome, Err(Stuck::Unknown)) {
            self.defer(expr, Target::Check);
            let has_history = self.calculator.symbols.has_history();
            self.values.was_undecided |= !has_history;
            return Ok(has_history.then_some(false));
        }
        self.or_later(expr, outcome)
    }

    /// An unknown value is left for the end of the pass to explain.
    pub(super) fn or_later<T>(
        &mut self,
        expr: Expr,
        outcome: Result<T, Stuck>,
    ) -> Fallible<Option<T>> {
        match outcome {
            Ok(value) => return Ok(Some(value)),
            Err(Stuck::Unknown) => self.defer(expr, Target::Check),
            Err(Stuck::Reported) => {}
            Err(Stuck::Fault(diagnostic)) => return Err(diagnostic),
        }
        Ok(None)
    }

    /// Once anything has been guessed, keeps what is needed to show a circle.
    fn note_layout(&mut self, expr: Expr, role: Role) -> Option<FormulaId> {
        let is_plain_number = self.calculator.arena.nodes(expr).len() == 1
            && self.calculator.arena.nodes(expr)[0].symbol().is_none();
        if self.calculator.has_guessed || !self.values.guesses.is_empty() && !is_plain_number {
            self.values.cause = Some(self.add_formula(expr, role));
            return self.values.cause;
        }
        self.values.cause = self.values.cause.filter(|_| role != Role::Origin);
        None
    }

    pub(super) fn add_formula(&mut self, expr: Expr, role: Role) -> FormulaId {
        self.calculator.arena.keep();
        self.values.formulas.push(Formula {
            expr,
            site: self.site,
            after: self.values.cause,
            role,
        });
        FormulaId(self.values.formulas.len() as u32 - 1)
    }

    /// Finishes the pass: other modules' names, the EQUs that waited, then the holes.
    pub(super) fn resolve_the_rest(&mut self) {
        if self.relocation.is_used {
            self.declare_relocation_size();
        }
        self.declare_externals();
        self.resolve_formulas();
        for Hole { expr, target, site } in std::mem::take(&mut self.values.holes) {
            if let Err(stuck) = self.fill(expr, target) {
                self.explain(expr, stuck, site);
            }
            self.report_warnings(site);
        }
        self.make_relocation_table();
        self.resolve_checks();
    }

    /// Reports why an expression has no value now that every name is known.
    pub(super) fn explain(&mut self, expr: Expr, stuck: Stuck, site: Site) {
        if let Stuck::Fault(diagnostic) = stuck {
            return self.report_at(site, diagnostic);
        }
        let nodes = self.calculator.arena.nodes(expr);
        let used = nodes.iter().filter_map(|node| node.symbol());
        let missing: Vec<_> =
            used.filter(|&(key, _)| !self.calculator.symbols.is_declared(key)).collect();
        let is_news = !self.has_missing_file;
        if missing.is_empty() && matches!(stuck, Stuck::Unknown) {
            self.report_at(site, bad_expression(expr.span, "this uses a name that has no value"));
        }
        for (key, span) in missing.into_iter().filter(|_| is_news) {
            self.values.undefined.push((key, span));
            let diagnostic = self.undefined_name(key, span);
            self.report_at(site, diagnostic);
        }
    }
}

#[inline]
pub fn in_range(value: i64, range: RangeInclusive<i64>, what: &str, span: Span) -> Fallible<i64> {
    if range.contains(&value) {
        return Ok(value);
    }
    Err(out_of_range(
        span,
        format!("{what} must be from {} to {}, not {value}", range.start(), range.end()),
    ))
}
