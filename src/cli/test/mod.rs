//! `usrc test`.

mod args;
mod checks;
mod mutation;
mod printer;
mod program;
mod tally;

use std::path::{Path, PathBuf};

use super::console::Console;
use super::failure::Failure;
use super::options;
use super::outputs::{Outputs, same_file};
use super::signals::Signals;
use crate::build::{LoadError, Project};
use crate::image::TestCase;
use crate::run::{
    self, Candidate, Cause, Coverage, Interrupt, Mutations, Omission, Peripherals, Sighting,
    Subject, Suite, TestOptions, TestResult,
};
use crate::source::{Diagnostic, MessageFormat, Severity, Sources, render};
pub use args::Args;
pub use checks::{Check, passes};
use printer::Printer;
use tally::Tally;

/// A program of a project.
pub struct Member {
    /// If it has to be told from others.
    pub name: Option<String>,
    /// Its paths are its inputs, which are linked.
    pub args: Args,
    pub checks: Vec<Check>,
}

/// One whole `usrc test`.
struct Tester<'a> {
    /// Those of the program that is being tested.
    args: &'a Args,
    /// What is added to the names of its tests.
    suffix: String,
    console: Console,
    interrupt: Interrupt,
    printer: Printer,
    tally: Tally,
    coverage: Coverage,
    mutations: Mutations,
    /// Every file that has been read.
    inputs: Vec<PathBuf>,
    /// Whether a program could not be built through a fault of the call.
    is_misused: bool,
}

pub fn test(args: &Args, console: Console) -> Result<(), Failure> {
    test_with(args, &[], true, console)
}

/// Tests the `members` of a project. If it `searches`, so it does any other files that have tests.
pub fn test_with(
    args: &Args,
    members: &[Member],
    searches: bool,
    console: Console,
) -> Result<(), Failure> {
    let here = [PathBuf::from(".")];
    let paths = if args.paths.is_empty() || !members.is_empty() { &here[..] } else { &args.paths };
    paths.iter().filter(|path| !path.is_dir()).for_each(|it| args.source.shared.watchlist.note(it));
    let found = run::discover(if searches { paths } else { &[] }, &args.source.include_dirs)?;
    for path in &found.searched {
        let watchlist = &args.source.shared.watchlist;
        // A report that is written there changes a folder too.
        if path.is_dir() { watchlist.note_loosely(path) } else { watchlist.note(path) }
    }
    found.notes.iter().for_each(|note| console.report(note, &Sources::default()));
    let signals = Signals::catch();
    let mut tester = Tester {
        args,
        suffix: String::new(),
        console,
        interrupt: signals.interrupt(),
        printer: Printer::new(console),
        tally: Tally::default(),
        coverage: Coverage::default(),
        mutations: Mutations::default(),
        inputs: Vec::new(),
        is_misused: false,
    };
    for member in members {
        tester.args = &member.args;
        tester.suffix = member.name.as_ref().map_or(String::new(), |name| format!(" [{name}]"));
        if let [first, others @ ..] = &member.args.paths[..] {
            tester.test_program(first, &Vec::from_iter(others), true);
        }
        tester.run_checks(&member.checks);
    }
    (tester.args, tester.suffix) = (args, String::new());
    let of_members = tester.inputs.clone();
    let is_among = |files: &[PathBuf], path: &Path| files.iter().any(|it| same_file(it, path));
    for program @ Candidate { path, .. } in &found.candidates {
        let is_done =
            is_among(if program.seems_included { &tester.inputs } else { &of_members }, path);
        if !is_done && tester.has_tests(program, &found.sightings) {
            let inputs = if members.is_empty() { &[][..] } else { &args.paths };
            let modules = program::modules_for(path, inputs, args, &tester.interrupt);
            tester.test_program(path, &modules, members.is_empty());
        }
    }
    signals.overrule(tester.conclude(&found.sightings))
}

impl Tester<'_> {
    /// Builds a program that shows none, to see where its includes lead.
    fn has_tests(&self, program: &Candidate, sightings: &[Sighting]) -> bool {
        let Some(note) = &program.unsearched else { return true };
        let mut sources = self.args.settings().sources();
        let built = program::build(&program.path, &[], self.args, &self.interrupt, &mut sources);
        let read = sources.dependencies();
        let is_read = |seen: &Sighting| read.iter().any(|file| same_file(file, &seen.path));
        match built {
            Ok((_, subject)) => !subject.products.image.tests.is_empty(),
            Err(_) if self.interrupt.is_requested() || sightings.iter().any(is_read) => true,
            Err(_) => {
                self.console.report(note, &Sources::default());
                false
            }
        }
    }

    /// Tests `path`, linked with `more`. Unless it `repeats`, it leaves out the tests that
    /// another program has had.
    fn test_program(&mut self, path: &Path, more: &[&PathBuf], repeats: bool) {
        if self.interrupt.is_requested() {
            return self.tally.omit_program(path, Cause::Interrupted);
        }
        let mut sources = self.args.settings().sources();
        let outcome = self.build_and_run(path, more, repeats, &mut sources);
        self.inputs.extend(sources.dependencies().into_iter().map(PathBuf::from));
        let Err(error) = outcome else { return };
        if self.interrupt.is_requested() {
            return self.tally.omit_program(path, Cause::Interrupted);
        }
        let plain = |error: &Diagnostic| render(error, &sources, MessageFormat::Human, false);
        let (errors, is_denied) = match &error {
            LoadError::Call(message) => (message.clone(), false),
            LoadError::Source(errors) => (errors.iter().map(plain).collect(), !errors.has_errors()),
        };
        self.tally.note_unbuilt(path, errors, &sources);
        if let Failure::Usage(error) = options::refuse(error, &sources, self.console) {
            self.console.report(&error, &sources);
            self.is_misused = true;
        } else if !is_denied
            && more.is_empty()
            && let Some(advice) = program::advise_linking(path, self.args, &self.interrupt)
        {
            self.console.report(&advice, &sources);
        }
    }

    fn build_and_run(
        &mut self,
        path: &Path,
        more: &[&PathBuf],
        repeats: bool,
        sources: &mut Sources,
    ) -> Result<(), LoadError> {
        let args = self.args;
        let (project, mut subject) = program::build(path, more, args, &self.interrupt, sources)?;
        let doubts = run::doubts(&subject.products.image);
        doubts.into_iter().for_each(|warning| subject.products.diagnostics.push(warning));
        let warnings = &subject.products.diagnostics;
        if !self.console.allows(warnings) || self.console.check(warnings, sources).is_err() {
            return Err(LoadError::Source(warnings.clone()));
        }
        let options = TestOptions {
            filter: args.filter.clone(),
            max_tstates: args.max_tstates,
            guards: subject.guards(&args.guards.check),
            counts_coverage: args.coverage.is_some(),
            mutates: args.mutate,
            peripherals: Peripherals::of(&project),
            interrupt: self.interrupt.clone(),
        };
        let mut suite = Suite::new(subject, &project, options)?;
        let is_due = |test: &TestCase| repeats || !self.tally.has_built(test, sources);
        suite.retain(is_due);
        let filtered_out =
            suite.tests().iter().filter(|it| is_due(it)).count() - suite.chosen().len();
        self.tally.filtered_out += filtered_out;
        self.tally.note_built(suite.tests(), sources);
        if suite.tests().is_empty()
            && more.is_empty()
            && args.paths.len() > 1
            && args.paths.iter().any(|p| p == path)
        {
            let note = format!("{} has no tests", path.display());
            self.console.report(&Diagnostic::new(Severity::Note, note), sources);
        }
        if suite.chosen().len() > 0 {
            self.printer.heading(
                suite.chosen().len(),
                "test",
                &format!("{}{}", path.display(), self.suffix),
            );
            let has_passed = self.run_suite(&mut suite, &project, sources);
            if args.coverage.is_some() {
                suite.add_coverage(&mut self.coverage, sources);
            }
            if args.mutate && has_passed {
                let progress = |done, count| self.printer.progress(done, count, "changes");
                suite.mutate(&mut self.mutations, sources, progress);
                if self.interrupt.is_requested() {
                    self.tally.omit_program(path, Cause::MutationInterrupted);
                }
            }
        }
        Ok(())
    }

    /// Says whether every test has passed.
    fn run_suite(&mut self, suite: &mut Suite, project: &Project, sources: &mut Sources) -> bool {
        let Self { args, suffix, console, interrupt, printer, tally, .. } = self;
        let (count, first) = (suite.chosen().len(), tally.results.len());
        let writes_files = args.junit.is_some() || args.coverage.is_some();
        let rebuild = |place, sources: &mut Sources| Subject::rebuild(project, place, sources);
        let misgiving = suite.run(sources, rebuild, |result, sources| {
            // A test that ends after the request may have been cut short by it.
            if let Some(mut result) = result.filter(|_| !interrupt.is_requested()) {
                result.name += suffix;
                printer.result(&result);
                tally.note_result(result, sources);
            }
            if printer.failure.is_some() && !writes_files {
                interrupt.request();
            }
            printer.progress(tally.results.len() - first, count, "tests");
        });
        printer.print("");
        misgiving.iter().for_each(|warning| console.report(warning, sources));
        for (result, _) in &tally.results[first..] {
            if let Some(failure) = &result.failure {
                printer.details(result, failure, sources);
            }
        }
        printer.print("\n");
        tally.omissions.extend(suite.chosen().skip(tally.results.len() - first).map(|test| {
            let place = sources.place(test.span);
            let (file, line) = (place.file.into(), Some(place.line));
            Omission { file, line, name: test.name.clone(), cause: Cause::Interrupted }
        }));
        tally.results[first..].iter().filter(|(result, _)| result.failure.is_none()).count()
            == count
    }

    fn run_checks(&mut self, checks: &[Check]) {
        let Self { args, suffix, console, interrupt, printer, tally, .. } = self;
        let chosen: Vec<&Check> =
            checks.iter().filter(|it| it.name.contains(&args.filter)).collect();
        tally.filtered_out += checks.len() - chosen.len();
        let Some(first) = chosen.first() else { return };
        printer.heading(chosen.len(), "check", &format!("{}{suffix}", first.file));
        let mut done = Vec::new();
        for check in chosen {
            let (mut result, sources) = check.run(interrupt, *console);
            result.name += suffix;
            if interrupt.is_requested() {
                let TestResult { file, line, name, .. } = result;
                tally.omissions.push(Omission {
                    file,
                    line: Some(line),
                    name,
                    cause: Cause::Interrupted,
                });
            } else {
                printer.result(&result);
                done.push((result, sources));
            }
        }
        for (result, sources) in done {
            result.failure.iter().for_each(|failure| printer.details(&result, failure, &sources));
            tally.note_result(result, &sources);
        }
        printer.print("\n");
    }

    fn conclude(mut self, sightings: &[Sighting]) -> Result<(), Failure> {
        let is_whole = !self.interrupt.is_requested();
        if is_whole {
            self.tally.note_left_out(sightings);
        }
        let Self { args, tally, printer, coverage, mutations, .. } = &mut self;
        let mut is_success = is_whole && tally.is_success();
        let mut summary = tally.named_omissions();
        if !tally.has_found_nothing() {
            summary +=
                &format!("test result: {}. {}\n", printer.verdict(is_success), tally.counts());
        }
        if args.mutate && is_success {
            is_success = mutation::is_success(mutations);
            summary += &mutation::summary(mutations, &printer.verdict(is_success));
            tally.omissions.extend(mutations.survivors().map(mutation::omission));
        }
        let complaint = tally.has_found_nothing().then(|| tally.why_nothing_ran(&args.filter));
        if !is_success {
            let cause = if is_whole { Cause::NothingTried } else { Cause::Interrupted };
            tally.account_for_failure(cause);
        }
        let mut outputs = Outputs::default();
        if let Some(path) = &args.junit {
            let xml = run::junit(&tally.results, &tally.omissions);
            outputs.add(path, xml.map_err(Failure::usage)?);
        }
        if let Some(path) = args.coverage.as_ref().filter(|_| is_whole && !tally.results.is_empty())
        {
            let (hit, lines) = coverage.lines();
            summary += &format!("coverage: {hit} of {lines} lines\n");
            outputs.add(path, coverage.lcov());
        }
        printer.print(&summary);
        if let Some(message) = complaint {
            self.console.report(&Diagnostic::error(message), &Sources::default());
        }
        outputs.commit(&self.inputs.iter().map(PathBuf::as_path).collect::<Vec<_>>())?;
        let verdict = match (self.is_misused, is_success) {
            (true, _) => Err(Failure::Call),
            (false, true) => Ok(()),
            (false, false) => Err(Failure::Program),
        };
        match self.printer.failure {
            // After a whole run, a fault is the greater news.
            Some(Failure::ClosedPipe) if is_whole => verdict.and(Err(Failure::ClosedPipe)),
            failure => failure.map_or(verdict, Err),
        }
    }
}
