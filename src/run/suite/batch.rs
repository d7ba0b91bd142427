//! All the tests of one program, run several at a time.

use std::collections::BTreeMap;

use super::addresses::AddressSet;
use super::case::Start;
use super::mutation::{Mutations, Mutator, Witness};
use super::parallel::share;
use super::placing::{Finding, Search, find_place};
use super::result::TestResult;
use super::round::{Outcome, Round, unplaced};
use super::script::CheckIndex;
use super::subject::Subject;
use crate::build::{LoadError, Project};
use crate::image::{Image, TestCase};
use crate::run::atlas::Atlas;
use crate::run::ending::missed_paging;
use crate::run::instruments::{Counts, Coverage, Guard, Guards, Instruments};
use crate::run::interrupt::Interrupt;
use crate::run::session::Peripherals;
use crate::source::{Diagnostic, Sources};
use crate::z80::Address;

const DEFAULT_LIMIT_SECONDS: u64 = 30;

/// Which tests to run, and how.
#[derive(Clone, Debug, Default)]
pub struct TestOptions {
    /// Part of the names of the tests to run.
    pub filter: String,
    /// For each input of each test; zero is no limit.
    pub max_tstates: Option<u64>,
    pub guards: Vec<Guard>,
    pub counts_coverage: bool,
    /// Whether [`Suite::mutate`] is to follow.
    pub mutates: bool,
    pub peripherals: Peripherals,
    /// Once it is requested no test begins, and the results that still come mean nothing.
    pub interrupt: Interrupt,
}

/// A built program's tests, ready to run.
pub struct Suite {
    options: TestOptions,
    start: Start,
    /// The same program, with its tests at each place that has been tried.
    builds: Vec<Image>,
    /// Indexes into the image's tests.
    chosen: Vec<usize>,
    is_model_chosen: bool,
    counts: Counts,
    witnesses: Vec<Witness>,
}

/// Puts outcomes back in the order of the source.
#[derive(Default)]
struct Queue {
    waiting: BTreeMap<usize, TestResult>,
    has_missed_paging: bool,
    due: usize,
    counts: Counts,
    witnesses: Vec<Witness>,
}

impl Queue {
    fn settle(&mut self, turn: usize, outcome: Outcome, mut each: impl FnMut(TestResult)) {
        outcome.counts.iter().for_each(|counts| self.counts.merge(counts));
        self.witnesses.extend(outcome.witness);
        self.has_missed_paging |= outcome.has_missed_paging;
        self.waiting.insert(turn, outcome.result);
        while let Some(result) = self.waiting.remove(&self.due) {
            each(result);
            self.due += 1;
        }
    }
}

impl Suite {
    pub fn new(
        subject: Subject,
        project: &Project,
        options: TestOptions,
    ) -> Result<Self, LoadError> {
        let (mut machine, prebuilt) = subject.load(project)?;
        let image = subject.products.image;
        options.peripherals.connect(&mut machine);
        let mut instruments =
            Instruments { guards: Guards::new(&options.guards), ..Instruments::default() };
        instruments.learn(&image, &machine);
        let limit = match options.max_tstates {
            Some(0) => u64::MAX,
            Some(tstates) => tstates,
            None => machine.description().timing.seconds(DEFAULT_LIMIT_SECONDS),
        };
        let chosen = (0..image.tests.len())
            .filter(|&test| image.tests[test].name.contains(&options.filter))
            .collect();
        let start =
            Start { machine, prebuilt, instruments, limit, interrupt: options.interrupt.clone() };
        let (counts, witnesses) = Default::default();
        let is_model_chosen = project.is_model_chosen;
        Ok(Self { options, start, builds: vec![image], chosen, is_model_chosen, counts, witnesses })
    }

    pub fn tests(&self) -> &[TestCase] {
        &self.builds[0].tests
    }

    /// The tests that the filter lets through.
    pub fn chosen(&self) -> impl ExactSizeIterator<Item = &TestCase> {
        self.chosen.iter().map(|&test| &self.tests()[test])
    }

    /// Chooses only those of the chosen tests that are `wanted`.
    pub fn retain(&mut self, wanted: impl Fn(&TestCase) -> bool) {
        let tests = &self.builds[0].tests;
        self.chosen.retain(|&test| wanted(&tests[test]));
    }

    /// Runs the chosen tests, and gives `each` their results in the order of the source. While
    /// a slow test keeps it waiting, `each` gets `None` now and then. `rebuild` builds the
    /// program again with its tests at another address. It may give a warning about them all.
    pub fn run(
        &mut self,
        sources: &mut Sources,
        mut rebuild: impl FnMut(Address, &mut Sources) -> Option<Image>,
        mut each: impl FnMut(Option<TestResult>, &Sources),
    ) -> Option<Diagnostic> {
        let mut queue = Queue::default();
        let mut searches = BTreeMap::new();
        let mut turns: Vec<usize> = (0..self.chosen.len()).collect();
        while !self.options.interrupt.is_requested() {
            let (build, sources_now) = (self.builds.len() - 1, &*sources);
            let (image, options) = (&self.builds[build], &self.options);
            let round = Round {
                start: &self.start,
                build,
                image,
                checks: CheckIndex::new(image),
                sources: sources_now,
                counts_coverage: options.counts_coverage,
                mutates: options.mutates,
            };
            let attempt = |&turn: &usize| round.attempt(self.chosen[turn]);
            share(&turns, &self.options.interrupt, attempt, |done| {
                let Some((job, (attempt, footprint))) = done else {
                    return each(None, sources_now);
                };
                let finding = match searches.remove(&turns[job]) {
                    Some(search) => Search::go_on(search, attempt, &footprint),
                    None => Search::begin(attempt, footprint),
                };
                match finding {
                    Finding::Sound(outcome) => {
                        queue.settle(turns[job], outcome, |result| each(Some(result), sources_now))
                    }
                    Finding::Doubt(search) => _ = searches.insert(turns[job], search),
                }
            });
            turns.clear();
            while turns.is_empty() && !searches.is_empty() {
                turns = self.move_tests(&searches, |place| rebuild(place, sources));
                if turns.is_empty()
                    && let Some((turn, search)) = searches.pop_first()
                {
                    queue.settle(turn, unplaced(search.give_up()), |result| {
                        each(Some(result), sources)
                    });
                }
            }
            if turns.is_empty() {
                break;
            }
        }
        (self.counts, self.witnesses) = (queue.counts, queue.witnesses);
        (queue.has_missed_paging && !self.is_model_chosen).then(missed_paging)
    }

    /// Adds a build that suits the first of `searches`, or all of them if it can. Gives the turns
    /// of those that it suits.
    fn move_tests(
        &mut self,
        searches: &BTreeMap<usize, Search<Outcome>>,
        rebuild: impl FnOnce(Address) -> Option<Image>,
    ) -> Vec<usize> {
        let first = searches.values().next().filter(|first| !first.is_exhausted());
        let image = first.and_then(|first| {
            let machine = &self.start.machine;
            let alone = find_place(first.size(), &first.footprint, machine)?;
            let mut all = AddressSet::default();
            searches.values().for_each(|search| all.merge(&search.footprint));
            let size = searches.values().map(Search::size).max()?;
            rebuild(find_place(size, &all, machine).unwrap_or(alone))
        });
        let Some(image) = image.filter(|image| image.tests.len() == self.tests().len()) else {
            return Vec::new();
        };
        let suits = |(&turn, search): (&usize, &Search<Outcome>)| {
            let area = image.tests[self.chosen[turn]].area();
            (!search.is_exhausted() && search.allows(&area)).then_some(turn)
        };
        let turns: Vec<usize> = searches.iter().filter_map(suits).collect();
        self.builds.extend((!turns.is_empty()).then_some(image));
        turns
    }

    /// Adds what the tests have run.
    pub fn add_coverage(&self, coverage: &mut Coverage, sources: &Sources) {
        coverage.add(&self.counts, &Atlas::new(&self.builds[0]), sources);
    }

    /// Tries changes to the instructions that the tests have run, all of which have passed.
    /// `progress` is told how many are done, and of how many.
    pub fn mutate(
        &mut self,
        mutations: &mut Mutations,
        sources: &Sources,
        progress: impl FnMut(usize, usize),
    ) {
        self.witnesses.sort_by_key(|witness| (witness.total, witness.test));
        Mutator::new(&self.start, &self.builds, &self.witnesses, sources).run(mutations, progress);
    }
}
