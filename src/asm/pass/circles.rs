//! EQUs that had to wait, and the circles that leave a value impossible to work out.

use rustc_hash::FxHashMap;

use super::Pass;
use super::values::Role;
use crate::asm::errors::bad_expression;
use crate::asm::expr::Node;
use crate::asm::symbols::{FormulaId, State};
use crate::asm::text::NameId;
use crate::source::{Diagnostic, Span};

/// One formula's need of another: through a name used at a place, or else through `$`.
#[derive(Clone, Copy)]
struct Need {
    through: Option<(NameId, Span)>,
    on: FormulaId,
}

impl Pass<'_> {
    /// Works out each waiting EQU after those that it uses, without recursion.
    pub(super) fn resolve_formulas(&mut self) {
        let mut is_open = vec![false; self.values.formulas.len()];
        for first in 0..self.values.formulas.len() {
            let mut path = vec![(FormulaId(first as u32), 0)];
            while let Some((id, next)) = path.pop() {
                let Some(key) = self.waiting_symbol(id) else { continue };
                is_open[id.0 as usize] = true;
                let nodes = self.calculator.arena.nodes(self.values.formulas[id.0 as usize].expr);
                let waits_for = |node: &Node| {
                    self.cause_of(node.symbol()?.0).filter(|&on| self.waiting_symbol(on).is_some())
                };
                match nodes
                    .iter()
                    .enumerate()
                    .skip(next)
                    .find_map(|(at, node)| Some((at, waits_for(node)?)))
                {
                    Some((_, on)) if is_open[on.0 as usize] => {
                        self.report_circle(on, "its value depends on itself");
                        self.calculator.symbols.entry(key).now.state = State::Failed;
                    }
                    Some((at, on)) => path.extend([(id, at + 1), (on, 0)]),
                    None => self.settle_constant(key, id),
                }
            }
        }
    }

    fn waiting_symbol(&self, id: FormulaId) -> Option<NameId> {
        match self.values.formulas[id.0 as usize].role {
            Role::Symbol(key) if self.calculator.symbols.state(key) == State::Waiting => Some(key),
            _ => None,
        }
    }

    fn cause_of(&self, key: NameId) -> Option<FormulaId> {
        self.calculator.symbols.get(key)?.now.cause
    }

    /// What each guessed size or address came to.
    pub fn guesses(&self) -> Vec<Option<i64>> {
        self.values.guesses.iter().map(|&(_, value)| value).collect()
    }

    /// Refuses a guess that would have been as good with another value.
    pub fn reject_guess(&mut self, index: usize) {
        self.report_circle(
            self.values.guesses[index].0,
            "any value would do, because it depends on itself",
        );
    }

    /// Explains a pass that no number of others will settle.
    pub fn report_unsettled(&mut self, passes: usize) {
        const TRIED: usize = 32;
        self.log.forget_ranges();
        let was_misjudged = |node: &Node| {
            node.symbol()
                .and_then(|(key, _)| self.calculator.symbols.get(key))
                .is_some_and(|entry| entry.was_misjudged())
        };
        let layouts = self
            .values
            .formulas
            .iter()
            .zip(0..)
            .filter(|(formula, _)| !matches!(formula.role, Role::Symbol(_)));
        let wrong: Vec<FormulaId> = layouts
            .filter(|(formula, _)| {
                self.calculator.arena.nodes(formula.expr).iter().any(was_misjudged)
            })
            .map(|(_, id)| FormulaId(id))
            .take(TRIED)
            .collect();
        let reason = format!("its value is still changing after the limit of {passes} passes");
        match wrong.iter().find(|&&id| self.circle(id).is_some()).or(wrong.first()) {
            Some(&id) => self.report_circle(id, &reason),
            None => {
                let place = self.calculator.symbols.first_unsettled();
                let message = format!(
                    "what the source declares is still changing after the limit of {passes} passes"
                );
                self.report(Diagnostic::error(message).named("Bad Expression").at(place));
            }
        }
    }

    fn report_circle(&mut self, id: FormulaId, reason: &str) {
        const STEPS_SHOWN: usize = 12;
        let formula = &self.values.formulas[id.0 as usize];
        let circle = self.circle(id).unwrap_or_default();
        let name = |key: NameId| self.shown_name(self.spelling(key));
        let subject = match formula.role {
            Role::Symbol(key) => format!("`{}`", name(key)),
            _ => "this".into(),
        };
        let mut error =
            bad_expression(formula.expr.span, format!("{subject} cannot be worked out: {reason}"));
        let mut steps = vec![subject.clone()];
        for (key, _) in circle.iter().filter_map(|need| need.through).take(STEPS_SHOWN) {
            let Some(declaration) = self.calculator.symbols.get(key).map(|entry| entry.now) else {
                continue;
            };
            let is_label = declaration.cause.is_some_and(|cause| {
                self.values.formulas[cause.0 as usize].role != Role::Symbol(key)
            });
            steps.push(format!("`{}`", name(key)));
            if formula.role != Role::Symbol(key) {
                let how = if is_label {
                    "whose address follows from it"
                } else {
                    "which is declared here"
                };
                error = error
                    .with_related(declaration.span, format!("it needs `{}`, {how}", name(key)));
            }
        }
        if !circle.is_empty() {
            steps.extend((circle.len() > STEPS_SHOWN).then(|| "...".into()));
            steps.extend((steps.len() == 1 || steps.last() != Some(&subject)).then_some(subject));
            error = error.with_note(format!("the circle is {}", steps.join(" -> ")));
        }
        self.report_at(formula.site, error);
    }

    /// The shortest chain of needs from a formula back to itself.
    fn circle(&self, start: FormulaId) -> Option<Vec<Need>> {
        let mut reached_by: FxHashMap<FormulaId, (FormulaId, Need)> = FxHashMap::default();
        let mut queue = std::collections::VecDeque::from([start]);
        while !reached_by.contains_key(&start) {
            let from = queue.pop_front()?;
            for need in self.needs(from) {
                reached_by.entry(need.on).or_insert_with(|| {
                    queue.push_back(need.on);
                    (from, need)
                });
            }
        }
        let earlier = |&(from, _): &(FormulaId, Need)| (from != start).then(|| reached_by[&from]);
        let mut circle: Vec<Need> = std::iter::successors(Some(reached_by[&start]), earlier)
            .map(|(_, need)| need)
            .collect();
        circle.reverse();
        Some(circle)
    }

    fn needs(&self, id: FormulaId) -> impl Iterator<Item = Need> {
        let formula = &self.values.formulas[id.0 as usize];
        let nodes = self.calculator.arena.nodes(formula.expr);
        let uses_address = formula.role == Role::Step
            || nodes.iter().any(|node| matches!(node, Node::Here { .. }));
        let by_name = nodes.iter().filter_map(|node| {
            Some(Need { through: node.symbol(), on: self.cause_of(node.symbol()?.0)? })
        });
        by_name.chain(formula.after.filter(|_| uses_address).map(|on| Need { through: None, on }))
    }
}
