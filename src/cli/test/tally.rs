//! What has come of each test and program, and the summary of it all.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::printer::one_line;
use crate::image::TestCase;
use crate::run::{Cause, Omission, Sighting, TestResult};
use crate::source::{MessageFormat, Sources, render};

/// The summary names no more of the tests that are left out.
const MOST_NAMED: usize = 20;

#[derive(Default)]
pub struct Tally {
    /// Each with the plain text of its failure.
    pub results: Vec<(TestResult, String)>,
    pub omissions: Vec<Omission>,
    pub filtered_out: usize,
    /// The lines on which the tests that were built begin, by the real path of their file.
    built: BTreeMap<PathBuf, BTreeSet<u32>>,
    /// The real paths of the files of programs that did not build, whose tests are counted so.
    unbuilt: BTreeSet<PathBuf>,
}

impl Tally {
    pub fn note_built(&mut self, tests: &[TestCase], sources: &Sources) {
        for of_file in tests.chunk_by(|a, b| sources.id_of(a.span) == sources.id_of(b.span)) {
            let file = sources.file_of(of_file[0].span);
            if let Some(path) = file.path() {
                let lines = of_file.iter().map(|test| file.line_of(test.span));
                self.built.entry(real(path)).or_default().extend(lines);
            }
        }
    }

    pub fn has_built(&self, test: &TestCase, sources: &Sources) -> bool {
        let file = sources.file_of(test.span);
        let lines = file.path().and_then(|path| self.built.get(&real(path)));
        lines.is_some_and(|lines| lines.contains(&file.line_of(test.span)))
    }

    pub fn note_result(&mut self, result: TestResult, sources: &Sources) {
        let plain = |failure| render(failure, sources, MessageFormat::Human, false);
        let details = result.failure.iter().map(plain).collect();
        self.results.push((result, details));
    }

    pub fn note_unbuilt(&mut self, path: &Path, errors: String, sources: &Sources) {
        self.unbuilt.extend(sources.dependencies().into_iter().map(real));
        self.omit_program(path, Cause::DidNotBuild(errors));
    }

    pub fn omit_program(&mut self, path: &Path, cause: Cause) {
        let file = path.display().to_string();
        self.omissions.push(Omission { name: file.clone(), file, line: None, cause });
    }

    /// Notes those of `sightings` that are in no program.
    pub fn note_left_out(&mut self, sightings: &[Sighting]) {
        let mut seen = BTreeSet::new();
        for of_file in sightings.chunk_by(|one, other| one.path == other.path) {
            let (path, file) = (real(&of_file[0].path), of_file[0].path.display().to_string());
            if self.unbuilt.contains(&path) || !seen.insert(path.clone()) {
                continue;
            }
            let is_built = |line| self.built.get(&path).is_some_and(|lines| lines.contains(line));
            for Sighting { line, .. } in of_file.iter().filter(|seen| !is_built(&seen.line)) {
                let (name, file) = (format!("{file}:{line}"), file.clone());
                self.omissions.push(Omission {
                    file,
                    line: Some(*line),
                    name,
                    cause: Cause::LeftOut,
                });
            }
        }
    }

    /// Whether there was nothing to run, and no failure to account for that.
    pub fn has_found_nothing(&self) -> bool {
        self.results.is_empty() && self.has_only_results()
    }

    pub fn why_nothing_ran(&self, filter: &str) -> String {
        match self.filtered_out {
            0 => "no tests were found".into(),
            all => format!("no tests were found: none of the {all} has `{filter}` in its name"),
        }
    }

    /// For a run that has failed: gives it `cause`, unless a result or an omission tells why.
    pub fn account_for_failure(&mut self, cause: Cause) {
        if self.failed() == 0 && self.has_only_results() {
            self.omit_program(Path::new("usrc test"), cause);
        }
    }

    pub fn is_success(&self) -> bool {
        !self.results.is_empty() && self.failed() == 0 && self.has_only_results()
    }

    fn has_only_results(&self) -> bool {
        self.omissions.iter().all(|omission| omission.cause == Cause::LeftOut)
    }

    fn failed(&self) -> usize {
        self.results.iter().filter(|(result, _)| result.failure.is_some()).count()
    }

    fn names(&self, is_wanted: impl Fn(&Omission) -> bool) -> Vec<String> {
        let wanted = self.omissions.iter().filter(|omission| is_wanted(omission));
        wanted.map(|omission| one_line(&omission.name)).collect()
    }

    fn unbuilt_programs(&self) -> Vec<String> {
        self.names(|omission| matches!(omission.cause, Cause::DidNotBuild(_)))
    }

    fn left_out(&self) -> Vec<String> {
        self.names(|omission| omission.cause == Cause::LeftOut)
    }

    /// A line for each program that did not build, and each test that is left out.
    pub fn named_omissions(&self) -> String {
        let (unbuilt, left_out) = (self.unbuilt_programs(), self.left_out());
        let unbuilt = unbuilt.iter().map(|name| format!("{name} did not build\n"));
        let unmutated = self.names(|omission| omission.cause == Cause::MutationInterrupted);
        let unmutated =
            unmutated.iter().map(|name| format!("the mutation of {name} was interrupted\n"));
        let named = left_out.iter().take(MOST_NAMED);
        let named = named.map(|name| format!("{name} has a test that is in no program\n"));
        let more = left_out.len().checked_sub(MOST_NAMED).filter(|more| *more > 0);
        unbuilt
            .chain(unmutated)
            .chain(named)
            .chain(more.map(|more| format!("and so have {more} more lines\n")))
            .collect()
    }

    pub fn counts(&self) -> String {
        let (failed, filtered_out) = (self.failed(), self.filtered_out);
        let passed = self.results.len() - failed;
        let mut counts = format!("{passed} passed; {failed} failed; {filtered_out} filtered out");
        let unrun = |is_test: bool| {
            self.names(|omission| {
                omission.cause == Cause::Interrupted && omission.line.is_some() == is_test
            })
        };
        for (names, what) in [
            (self.left_out(), "left out"),
            (self.unbuilt_programs(), "did not build"),
            (unrun(true), "interrupted"),
            (unrun(false), "not built"),
        ] {
            if !names.is_empty() {
                counts += &format!("; {} {what}", names.len());
            }
        }
        counts
    }
}

fn real(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}
