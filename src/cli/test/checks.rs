//! A project's checks: runs of a whole program, reported as tests.

use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::cli::run::{Args, Checked, check};
use crate::run::{Interrupt, Session, Terminal, TestResult};
use crate::source::{Diagnostic, Diagnostics, Severity, Sources};
use crate::z80::Address;

pub struct Check {
    pub name: String,
    pub file: String,
    pub line: u32,
    pub args: Box<Args>,
}

impl Check {
    /// Its result, and the text that the place of any failure is in.
    pub fn run(&self, interrupt: &Interrupt, console: Console) -> (TestResult, Sources) {
        let mut terminal = Unattended { interrupt, console, error: None };
        let mut result = TestResult {
            file: self.file.clone(),
            line: self.line,
            name: self.name.clone(),
            failure: None,
            output: String::new(),
            tstates: 0,
            inputs: None,
        };
        let unrun = || Diagnostic::error("the program did not run to its end");
        let (failure, sources) = match check(&self.args, &mut terminal, console) {
            Ok(Checked { finished, unmet, sources }) => {
                let is_success = finished.as_ref().is_some_and(|it| it.is_success);
                if let Some(finished) = finished {
                    (result.tstates, result.output) = (finished.end().0, finished.output);
                }
                (terminal.error.or(first_error(&unmet)).or((!is_success).then(unrun)), sources)
            }
            Err(Failure::Usage(error)) => (Some(error), Sources::default()),
            Err(_) => (Some(unrun()), Sources::default()),
        };
        let note = format!("in the check at {}:{}", self.file, self.line);
        result.failure = failure.map(|failure| failure.with_note(note));
        (result, sources)
    }
}

/// Runs a check on its own, and shows any error of its program.
pub fn passes(args: &Args, interrupt: &Interrupt, console: Console) -> Result<bool, Failure> {
    let mut terminal = Unattended { interrupt, console, error: None };
    let Checked { finished, unmet, sources } = check(args, &mut terminal, console)?;
    terminal.error.iter().for_each(|error| console.report(error, &sources));
    Ok(!unmet.has_errors() && finished.is_some_and(|finished| finished.is_success))
}

fn first_error(diagnostics: &Diagnostics) -> Option<Diagnostic> {
    diagnostics.iter().find(|it| it.severity == Severity::Error).cloned()
}

/// A terminal at which nobody types or reads.
struct Unattended<'a> {
    interrupt: &'a Interrupt,
    console: Console,
    error: Option<Diagnostic>,
}

impl Terminal for Unattended<'_> {
    fn print(&mut self, _: &[u8]) {}

    fn keep_blocks(&mut self, _: &[u8]) {}

    fn is_interrupted(&self) -> bool {
        self.interrupt.is_requested()
    }

    /// The build for the program's tests has shown its warnings.
    fn report(&mut self, diagnostics: &Diagnostics, _: &Sources) -> bool {
        let is_allowed = self.console.allows(diagnostics);
        let denied = diagnostics.iter().next().filter(|_| !is_allowed).cloned();
        self.error = self.error.take().or(first_error(diagnostics)).or(denied);
        is_allowed
    }

    fn advise(&mut self, warning: &Diagnostic) {
        self.console.report(warning, &Sources::default());
    }

    fn read(&mut self) -> Option<Vec<u8>> {
        None
    }

    fn is_interactive(&self) -> bool {
        false
    }

    fn debug(&mut self, _: &mut Session, _: Address, _: &mut Sources, _: &[u8]) {}

    fn progress(&mut self, _: u64) {}
}
