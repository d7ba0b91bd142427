//! Expressions: parsed once into postfix nodes, which can be evaluated at once or kept until
//! their names are known.

mod arithmetic;
mod evaluate;
mod functions;
mod grammar;
mod node;
mod operand;
mod probe;
mod scan;
mod system;

pub use evaluate::{Lookup, Stuck, Value};
pub use node::{Expr, Node};
pub use probe::probe;
pub use scan::Syntax;
pub use system::System;

use super::dialect::Rules;
use super::errors::Fallible;
use super::output::{AreaId, Page};
use super::symbols::{Scope, Symbols};
use super::text::{Kind, Names, Statement, Token};
use crate::source::Diagnostic;
use grammar::Term;
use node::Arena;

/// Where the statement being read stands.
#[derive(Clone, Copy, Debug, Default)]
pub struct Here {
    /// `$`.
    pub address: u32,
    /// Where its bytes go, which differs under PHASE.
    pub physical: u32,
    pub page: Page,
    pub area: AreaId,
    pub is_relocatable: bool,
}

/// Everything that an expression can see.
pub struct Calculator<'a> {
    pub rules: &'static Rules,
    pub names: Names,
    pub symbols: Symbols,
    pub scope: Scope,
    pub system: System<'a>,
    pub here: Here,
    pub arena: Arena,
    pub in_rem: bool,
    /// Whether to warn where other assemblers would get another value.
    pub compares_readings: bool,
    /// For the caller to report.
    pub warnings: Vec<Diagnostic>,
    /// Whether a value has been taken from the pass before since the caller cleared this.
    pub has_guessed: bool,
    terms: Vec<Term>,
    val_depth: usize,
}

impl<'a> Calculator<'a> {
    pub fn new(
        rules: &'static Rules,
        names: Names,
        symbols: Symbols,
        scope: Scope,
        system: System<'a>,
    ) -> Self {
        Self {
            rules,
            names,
            symbols,
            scope,
            system,
            here: Here::default(),
            arena: Arena::default(),
            in_rem: false,
            compares_readings: false,
            warnings: Vec::new(),
            has_guessed: false,
            terms: Vec::new(),
            val_depth: 0,
        }
    }

    /// The result lasts until the next statement, unless [`Arena::keep`] is called.
    #[inline]
    pub fn parse(
        &mut self,
        statement: &Statement,
        tokens: &[Token],
        syntax: Syntax,
    ) -> Fallible<Expr> {
        let start = self.arena.len();
        let lone = match tokens {
            [token] if syntax != Syntax::Expectation => self.lone_operand(statement, token),
            _ => None,
        };
        let mut has_two_readings = false;
        match lone {
            Some(node) => self.arena.push(node),
            None => has_two_readings = self.parse_in_full(statement, tokens, syntax)?,
        }
        let end = self.arena.len();
        if has_two_readings && syntax != Syntax::Expectation {
            self.parse_in_full(statement, tokens, Syntax::Conventional)?;
        }
        Ok(Expr { start, end, other_end: self.arena.len(), span: statement.span(tokens) })
    }

    /// The commonest expressions of all: a number, or a name that means nothing else.
    #[inline]
    fn lone_operand(&mut self, statement: &Statement, token: &Token) -> Option<Node> {
        let text = statement.text_of(token);
        match token.kind {
            Kind::Number if !text.ends_with(['b', 'B']) => self.number(text),
            Kind::Word if self.names.word(token.name).prefix.is_none() && !text.ends_with('$') => {
                Some(self.symbol(token.name, statement.span_of(token)))
            }
            _ => None,
        }
    }

    /// Says whether other assemblers could read the expression, but differently.
    fn parse_in_full(
        &mut self,
        statement: &Statement,
        tokens: &[Token],
        syntax: Syntax,
    ) -> Fallible<bool> {
        let has_two_readings = scan::scan(self, statement, tokens, syntax)?;
        grammar::order(&self.terms, &mut self.arena, statement.span(tokens))?;
        Ok(has_two_readings)
    }
}
