//! `usrc test`.

use std::io;
use std::path::{Path, PathBuf};

use clap::builder::styling::AnsiColor;

use super::console::{self, Console};
use super::failure::Failure;
use super::options::{self, SourceArgs};
use super::outputs::{Outputs, same_file};
use super::progress::Progress;
use super::run::GuardArgs;
use crate::build::Goal;
use crate::forth::Optimisation;
use crate::run::{self, Coverage, Peripherals, Suite, TestOptions, TestResult};
use crate::source::{Diagnostic, MessageFormat, Sources, printable, render};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  usrc test
  usrc test src/game.asm --filter score --junit results.xml --coverage game.lcov")]
pub struct Args {
    /// Programs, or folders to search for programs with tests
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,
    /// Run only the tests whose names contain this
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    filter: String,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Write which lines and branches ran, as lcov
    #[arg(long, value_name = "FILE.lcov")]
    coverage: Option<PathBuf>,
    /// Link this input with each program
    #[arg(long, value_name = "INPUT")]
    link: Vec<PathBuf>,
    /// Fail a test after this many T-states; 0 is never [default: 30 emulated seconds]
    #[arg(long, value_name = "N")]
    max_tstates: Option<u64>,
    #[command(flatten)]
    guards: GuardArgs,
    #[command(flatten)]
    source: SourceArgs,
}

/// What has come of the programs so far.
struct Tally<'a> {
    args: &'a Args,
    console: Console,
    progress: Progress,
    /// Each with the plain text of its failure.
    results: Vec<(TestResult, String)>,
    filtered_out: usize,
    coverage: Coverage,
    inputs: Vec<PathBuf>,
}

pub fn test(args: &Args, console: Console) -> Result<(), Failure> {
    let progress = Progress::new(console);
    let mut tally = Tally {
        args,
        console,
        progress,
        results: Vec::new(),
        filtered_out: 0,
        coverage: Coverage::default(),
        inputs: Vec::new(),
    };
    let mut unbuilt = 0;
    for program in run::find_programs(&args.paths)? {
        if program.seems_included && tally.inputs.iter().any(|read| same_file(read, &program.path))
        {
            continue;
        }
        match tally.test_program(&program.path) {
            Err(Failure::Program) => unbuilt += 1,
            other => other?,
        }
    }
    tally.conclude(unbuilt)
}

impl Tally<'_> {
    fn test_program(&mut self, path: &Path) -> Result<(), Failure> {
        let (args, console) = (self.args, self.console);
        let mut settings = args.source.settings();
        if args.coverage.is_some() {
            // Optimised code has lost some lines and merged others.
            settings.optimisation = args.source.optimisation.unwrap_or(Optimisation::None);
        }
        let others = args.link.iter().filter(|other| !same_file(other, path));
        let inputs: Vec<PathBuf> =
            std::iter::once(path.to_path_buf()).chain(others.cloned()).collect();
        let (project, mut sources) = options::load(&inputs, settings, console)?;
        let built =
            project.build(Goal { placements: true, tests: true, ..Goal::default() }, &mut sources);
        self.inputs.extend(sources.dependencies().into_iter().map(PathBuf::from));
        let refuse = |error| options::refuse(error, &sources, console);
        let products = built.map_err(refuse)?;
        console.check(&products.diagnostics, &sources)?;
        let options = TestOptions {
            filter: args.filter.clone(),
            max_tstates: args.max_tstates,
            guards: args.guards.check.clone(),
            counts_coverage: args.coverage.is_some(),
            peripherals: Peripherals::of(&project),
        };
        let machine = project.machine(products.image.model).map_err(refuse)?;
        let suite = Suite::new(&products.image, &sources, machine, &options)
            .map_err(|error| refuse(error.into()))?;
        self.filtered_out += products.image.tests.len() - suite.chosen();
        self.run_suite(&suite, path, &sources)
    }

    fn run_suite(
        &mut self,
        suite: &Suite<'_>,
        path: &Path,
        sources: &Sources,
    ) -> Result<(), Failure> {
        let (count, first) = (suite.chosen(), self.results.len());
        let plural = if count == 1 { "" } else { "s" };
        let mut printed = Ok(());
        if count > 0 {
            printed = console::print(format!(
                "running {count} test{plural} of {}\n",
                printable(&path.display().to_string())
            ));
        }
        let colours = self.console.colours(&io::stdout());
        suite.run(&mut self.coverage, |result| {
            if let Some(result) = result {
                self.progress.hide();
                let line = format!(
                    "test {} ... {}\n",
                    one_line(&result.name),
                    verdict(result.failure.is_none(), colours)
                );
                if printed.is_ok() {
                    printed = console::print(line);
                }
                let details = result
                    .failure
                    .iter()
                    .map(|failure| render(failure, sources, MessageFormat::Human, false));
                let details = details.collect();
                self.results.push((result, details));
            }
            self.progress.show(|| format!("{} of {count} tests", self.results.len() - first));
        });
        self.progress.hide();
        printed?;
        for (result, _) in &self.results[first..] {
            if let Some(failure) = &result.failure {
                self.show_failure(result, failure, sources)?;
            }
        }
        if count > 0 { console::print("\n") } else { Ok(()) }
    }

    /// People get it in the report, as with `cargo test`; tools get it with the other diagnostics.
    fn show_failure(
        &self,
        result: &TestResult,
        failure: &Diagnostic,
        sources: &Sources,
    ) -> Result<(), Failure> {
        if self.console.format() != MessageFormat::Human {
            self.console.report(
                &failure.clone().with_note(format!("in the test `{}`", result.name)),
                sources,
            );
            return Ok(());
        }
        let details =
            render(failure, sources, MessageFormat::Human, self.console.colours(&io::stdout()));
        let mut text = format!("\n---- {} ----\n{details}", one_line(&result.name));
        if !result.output.is_empty() {
            text += &format!("it printed:\n{}\n", printable(result.output.trim_end_matches('\n')));
        }
        console::print(text)
    }

    fn conclude(self, unbuilt: usize) -> Result<(), Failure> {
        let failed = self.results.iter().filter(|(result, _)| result.failure.is_some()).count();
        let is_success = failed == 0 && unbuilt == 0 && !self.results.is_empty();
        if self.results.is_empty() {
            let message = match (unbuilt, self.filtered_out) {
                (0, 0) => "no tests were found".into(),
                (0, all) => format!(
                    "no tests were found: none of the {all} has `{}` in its name",
                    self.args.filter
                ),
                _ => return Err(Failure::Program),
            };
            self.console.report(&Diagnostic::error(message), &Sources::default());
            return Err(Failure::Program);
        }
        let (passed, word) =
            (self.results.len() - failed, verdict(is_success, self.console.colours(&io::stdout())));
        let mut summary = format!(
            "test result: {word}. {passed} passed; {failed} failed; {} filtered out",
            self.filtered_out
        );
        if unbuilt > 0 {
            summary += &format!("; {unbuilt} did not build");
        }
        let mut outputs = Outputs::default();
        if let Some(path) = &self.args.junit {
            outputs.add(path, run::junit(&self.results).map_err(Failure::usage)?);
        }
        if let Some(path) = &self.args.coverage {
            let (hit, lines) = self.coverage.lines();
            summary += &format!("\ncoverage: {hit} of {lines} lines");
            outputs.add(path, self.coverage.lcov());
        }
        console::print(summary + "\n")?;
        outputs.commit(&self.inputs.iter().map(PathBuf::as_path).collect::<Vec<_>>())?;
        if is_success { Ok(()) } else { Err(Failure::Program) }
    }
}

fn verdict(is_success: bool, colours: bool) -> String {
    let (word, colour) =
        if is_success { ("ok", AnsiColor::Green) } else { ("FAILED", AnsiColor::Red) };
    let style = if colours { colour.on_default() } else { Default::default() };
    format!("{style}{word}{style:#}")
}

fn one_line(name: &str) -> String {
    printable(name).replace('\n', " ")
}
