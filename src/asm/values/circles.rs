//! The circles that leave a value impossible to work out.

use rustc_hash::FxHashMap;

use super::formulas::{Formulas, Role};
use super::pending::Values;
use crate::asm::errors::bad_expression;
use crate::asm::expr::{Arena, Node};
use crate::asm::report::Log;
use crate::asm::symbols::{FormulaId, Symbols};
use crate::asm::text::NameId;
use crate::source::{Diagnostic, Span};

/// One formula's need of another: through a name used at a place, or else through `$`.
#[derive(Clone, Copy)]
struct Need {
    through: Option<(NameId, Span)>,
    on: FormulaId,
}

/// The formulas of a pass, seen as what needs what.
pub struct Circles<'c> {
    formulas: &'c Formulas,
    arena: &'c Arena,
    symbols: &'c Symbols,
}

impl<'c> Circles<'c> {
    pub fn new(values: &'c Values<'_>, symbols: &'c Symbols) -> Self {
        Self { formulas: &values.formulas, arena: values.expressions.arena(), symbols }
    }

    /// Refuses the guess numbered `index`, which would have been as good with another value.
    pub fn reject_guess(&self, index: usize, log: &mut Log) {
        let (id, _) = self.formulas.guesses()[index];
        self.report(id, "any value would do, because it depends on itself", log);
    }

    /// Explains a pass that no number of others will settle.
    pub fn report_unsettled(&self, passes: usize, log: &mut Log) {
        const TRIED: usize = 32;
        log.forget_ranges();
        let table = self.symbols.table();
        let was_misjudged = |node: &Node| {
            node.symbol()
                .and_then(|(key, _)| table.get(key))
                .is_some_and(|record| record.was_misjudged())
        };
        let moved_wrongly = |&id: &FormulaId| {
            let formula = self.formulas.get(id);
            !matches!(formula.role, Role::Symbol(_))
                && self.arena.nodes(formula.expr).iter().any(was_misjudged)
        };
        let wrong: Vec<FormulaId> = self.formulas.ids().filter(moved_wrongly).take(TRIED).collect();
        let changing = format!("is still changing after the limit of {passes} passes");
        match wrong.iter().find(|&&id| self.circle(id).is_some()).or(wrong.first()) {
            Some(&id) => self.report(id, &format!("its value {changing}"), log),
            None => {
                let error = Diagnostic::error(format!("what the source declares {changing}"));
                log.report(error.named("Bad Expression").at(table.first_unsettled()));
            }
        }
    }

    pub(super) fn report(&self, id: FormulaId, reason: &str, log: &mut Log) {
        const STEPS_SHOWN: usize = 12;
        let formula = self.formulas.get(id);
        let circle = self.circle(id).unwrap_or_default();
        let name = |key: NameId| self.symbols.shown(key);
        let subject = match formula.role {
            Role::Symbol(key) => format!("`{}`", name(key)),
            _ => "this".into(),
        };
        let mut error =
            bad_expression(formula.expr.span, format!("{subject} cannot be worked out: {reason}"));
        let mut steps = vec![subject.clone()];
        for (key, _) in circle.iter().filter_map(|need| need.through).take(STEPS_SHOWN) {
            let Some(declaration) = self.symbols.table().get(key).map(|record| record.now) else {
                continue;
            };
            let is_label = declaration
                .cause
                .is_some_and(|cause| self.formulas.get(cause).role != Role::Symbol(key));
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
        log.report_at(formula.site, error);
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
        let formula = self.formulas.get(id);
        let nodes = self.arena.nodes(formula.expr);
        let uses_address = formula.role == Role::Step
            || nodes.iter().any(|node| matches!(node, Node::Here { .. }));
        let by_name = nodes.iter().filter_map(|node| {
            Some(Need { through: node.symbol(), on: self.symbols.table().cause(node.symbol()?.0)? })
        });
        by_name.chain(formula.after.filter(|_| uses_address).map(|on| Need { through: None, on }))
    }
}
