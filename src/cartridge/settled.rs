//! Which values are settled at build time: the same at an invocation however a run goes.
//!
//! A value is unsettled if it comes from the outside world or from another unsettled value, or
//! if whether or how often it is assigned does. Only statements that can run before an
//! invocation count.

use std::collections::BTreeMap;

use super::effects::{Effects, Name};
use super::flow::{Flow, Statements, members};
use super::program::{Program, StatementId};
use crate::basic::Keyword;

/// Why a value is not settled.
#[derive(Clone, Copy, Debug)]
pub(super) enum Cause {
    /// This statement reads the outside world.
    Input(StatementId),
    /// This invocation is in a loop that changes the value.
    Loop(StatementId),
}

#[derive(Debug)]
pub(super) struct Settlement {
    /// The invocations, and all that can run before one.
    pub relevant: Statements,
    pub unsettled: BTreeMap<Name, Cause>,
    /// The statements that a rehearsal cannot run as a real run would.
    pub unrehearsable: Statements,
}

struct Analysis<'a> {
    program: &'a Program,
    effects: &'a [Effects],
    flow: &'a Flow,
    /// How many relevant statements write each name.
    writers: BTreeMap<&'a Name, usize>,
    result: Settlement,
}

impl Settlement {
    /// `once` are those of the `invocations` whose result must be the same each time.
    pub fn of(
        program: &Program,
        effects: &[Effects],
        flow: &Flow,
        invocations: &[StatementId],
        once: &[StatementId],
    ) -> Self {
        let count = program.statements.len();
        let mut relevant = flow.leading_to(invocations);
        relevant.truncate(count);
        let mut writers = BTreeMap::new();
        for name in members(&relevant).flat_map(|id| &effects[id].writes) {
            *writers.entry(name).or_default() += 1;
        }
        let result =
            Self { relevant, unsettled: BTreeMap::new(), unrehearsable: vec![false; count] };
        let mut analysis = Analysis { program, effects, flow, writers, result };
        for &invocation in once {
            let (before, after) = (flow.leading_to(&[invocation]), flow.following(invocation));
            let in_loop = (0..count).filter(|&id| after[invocation] && before[id] && after[id]);
            analysis.may_repeat_or_not_run(in_loop, Cause::Loop(invocation));
        }
        while analysis.spread() {}
        analysis.result
    }
}

impl Analysis<'_> {
    /// One pass over the program. Returns whether it found anything new.
    fn spread(&mut self) -> bool {
        let mut found = false;
        for id in 0..self.program.statements.len() {
            if !self.result.relevant[id] || self.result.unrehearsable[id] {
                continue;
            }
            let Some(cause) = self.cause(id) else { continue };
            found = true;
            let is_test = self.program.statements[id].command() == Some(Keyword::If);
            for id in if is_test { self.program.rest_of_line(id) } else { id..id + 1 } {
                self.result.unrehearsable[id] = true;
                self.unsettle(id, cause);
                self.may_repeat_or_not_run(self.governed_by(id), cause);
            }
        }
        found
    }

    /// Why statement `id` may do something else in another run, if it may.
    fn cause(&self, id: StatementId) -> Option<Cause> {
        let (effects, unsettled) = (&self.effects[id], &self.result.unsettled);
        if effects.reads.contains(&Name::World) {
            return Some(Cause::Input(id));
        }
        let is_variable =
            |name: &Name| matches!(name, Name::Number(_) | Name::Text(_) | Name::Array(_));
        let any = unsettled.iter().find(|(name, _)| effects.reads_any && is_variable(name));
        effects
            .reads
            .iter()
            .find_map(|name| unsettled.get(name))
            .or(any.map(|(_, cause)| cause))
            .copied()
    }

    fn unsettle(&mut self, id: StatementId, cause: Cause) {
        if self.result.relevant[id] {
            for name in &self.effects[id].writes {
                self.result.unsettled.entry(name.clone()).or_insert(cause);
            }
        }
    }

    /// A variable that one LET alone gives a value has that value or none, so it stays settled,
    /// unless the value is made of something that can change before the LET runs again.
    fn may_repeat_or_not_run(
        &mut self,
        statements: impl IntoIterator<Item = StatementId>,
        cause: Cause,
    ) {
        for id in statements {
            let Effects { reads, writes, .. } = &self.effects[id];
            let is_sole_value = self.program.statements[id].command() == Some(Keyword::Let)
                && writes
                    .iter()
                    .all(|name| self.writers.get(name) == Some(&1) && !reads.contains(name));
            let can_change = || {
                let (before, after) = (self.flow.leading_to(&[id]), self.flow.following(id));
                let is_between = |other: &StatementId| before[*other] && after[*other];
                let mut written = (0..self.effects.len())
                    .filter(is_between)
                    .flat_map(|it| &self.effects[it].writes);
                written.any(|name| reads.contains(name) && self.writers.get(name) > Some(&1))
            };
            if !is_sole_value || !reads.is_empty() && can_change() {
                self.unsettle(id, cause);
            }
        }
    }

    /// The statements that may run more or less often, depending on where `id` goes.
    fn governed_by(&self, id: StatementId) -> Vec<StatementId> {
        use Keyword::{Continue, GoSub, GoTo, Next, Return, Run};
        let (count, statement) = (self.program.statements.len(), &self.program.statements[id]);
        if !matches!(statement.command(), Some(Continue | GoSub | GoTo | Next | Return | Run)) {
            return Vec::new();
        }
        // A loop or a skip that nothing else leaves governs only the statements within it.
        let ends = || self.flow.successors(id).chain([id + 1]);
        let (first, last) = (ends().min().unwrap_or(id), ends().max().unwrap_or(id));
        let stays = |inner: StatementId| {
            let leaves =
                |to| !(first..=last).contains(&to) && self.result.relevant.get(to) != Some(&false);
            !self.flow.successors(inner).any(leaves)
        };
        if matches!(statement.command(), Some(GoTo | Next))
            && last <= count
            && (first..last).all(stays)
        {
            return (first..last).collect();
        }
        let (taken, not_taken) =
            (self.flow.following(id), self.flow.following(id.saturating_sub(1)));
        (0..count).filter(|&id| taken[id] || not_taken[id]).collect()
    }
}
