//! Runs tests from one build of the program, and says what each has come to there.

use super::addresses::AddressSet;
use super::case::{Case, Start, Verdict};
use super::failure::explain;
use super::mutation::Witness;
use super::placing::Attempt;
use super::result::TestResult;
use super::script::CheckIndex;
use super::trace::Trace;
use crate::image::Image;
use crate::run::instruments::Counts;
use crate::source::{Diagnostic, Sources};

pub(super) struct Round<'a> {
    pub start: &'a Start,
    /// The number of `image` among the builds.
    pub build: usize,
    pub image: &'a Image,
    pub checks: CheckIndex<'a>,
    pub sources: &'a Sources,
    pub counts_coverage: bool,
    pub mutates: bool,
}

pub(super) struct Outcome {
    pub result: TestResult,
    pub counts: Option<Counts>,
    pub witness: Option<Witness>,
    /// Whether its last run tried to page memory on a machine that cannot.
    pub has_missed_paging: bool,
}

impl Round<'_> {
    /// Runs the image's test of that index. Also gives the memory that it has touched.
    pub fn attempt(&self, test: usize) -> (Attempt<Outcome>, AddressSet) {
        let Self { start, build, image, sources, .. } = *self;
        let script = self.checks.script(test);
        let mut trace = Trace {
            counts: self.counts_coverage.then(Counts::default),
            executed: self.mutates.then(Default::default),
            ..Trace::default()
        };
        let case = Case { start, script: &script, patch: None, limit: start.limit };
        let Verdict { mut trial, fault } = case.run(&mut trace);
        let Trace { footprint, has_contact, counts, executed, inputs, longest, total, .. } = trace;
        let place = sources.place(script.test.span);
        let result = TestResult {
            file: place.file.into(),
            line: place.line,
            name: script.test.name.clone(),
            failure: fault.map(|fault| explain(fault, &trial, image, sources)),
            output: trial.machine.take_output(),
            tstates: longest,
            inputs,
        };
        let witness = executed.map(|executed| Witness { build, test, executed, longest, total });
        let beneath = start.machine.all_memory().get(script.area.clone()).unwrap_or_default();
        let is_over_program = beneath.iter().any(|&byte| byte != 0);
        let attempt = Attempt {
            area: script.area.clone(),
            is_over_program,
            is_clear: !script.test.is_assembled() || !(has_contact || is_over_program),
            outcome: Outcome {
                result,
                counts,
                witness,
                has_missed_paging: trial.machine.has_missed_paging(),
            },
        };
        (attempt, footprint)
    }
}

/// The outcome of a test that is in the program's way wherever it is put.
pub(super) fn unplaced(first: Attempt<Outcome>) -> Outcome {
    let Attempt { is_over_program, mut outcome, .. } = first;
    let failure = outcome.result.failure.take().or_else(|| {
        is_over_program.then(|| Diagnostic::error("the test lies over bytes of the program"))
    });
    outcome.result.failure = failure.map(|failure| {
        failure.with_note("the test has no place in memory that the program is seen to leave alone")
    });
    outcome
}
