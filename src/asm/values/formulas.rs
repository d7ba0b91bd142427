//! What was guessed, and the expressions that are kept to show what depends on what.

use crate::asm::expr::{Arena, Expr};
use crate::asm::report::Site;
use crate::asm::symbols::FormulaId;
use crate::asm::text::NameId;

/// An expression from which a symbol or later addresses follow.
#[derive(Clone, Copy)]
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
pub struct Formulas {
    all: Vec<Formula>,
    /// The last formula on which `$` depends.
    cause: Option<FormulaId>,
    /// Each size or address that was guessed, and what it came to.
    guesses: Vec<(FormulaId, Option<i64>)>,
}

impl Formulas {
    pub fn get(&self, id: FormulaId) -> Formula {
        self.all[id.0 as usize]
    }

    pub fn ids(&self) -> impl ExactSizeIterator<Item = FormulaId> + use<> {
        (0..self.all.len() as u32).map(FormulaId)
    }

    #[inline]
    pub fn cause(&self) -> Option<FormulaId> {
        self.cause
    }

    pub fn guesses(&self) -> &[(FormulaId, Option<i64>)] {
        &self.guesses
    }

    pub fn note_guess(&mut self, id: FormulaId, value: Option<i64>) {
        self.guesses.push((id, value));
    }

    pub fn add(&mut self, expr: Expr, role: Role, site: Site, arena: &mut Arena) -> FormulaId {
        arena.keep();
        self.all.push(Formula { expr, site, after: self.cause, role });
        FormulaId(self.all.len() as u32 - 1)
    }

    /// Notes an expression on which later addresses depend. Once anything has been guessed, it is
    /// kept so that a circle can be shown.
    pub fn note_move(
        &mut self,
        expr: Expr,
        role: Role,
        has_guessed: bool,
        site: Site,
        arena: &mut Arena,
    ) -> Option<FormulaId> {
        let is_plain_number = matches!(arena.nodes(expr), [only] if only.symbol().is_none());
        if has_guessed || !self.guesses.is_empty() && !is_plain_number {
            self.cause = Some(self.add(expr, role, site, arena));
            return self.cause;
        }
        self.cause = self.cause.filter(|_| role != Role::Origin);
        None
    }
}
