//! What `usrc test` prints on standard output.

use std::io;

use clap::builder::styling::AnsiColor;

use crate::cli::console::{self, Console};
use crate::cli::failure::Failure;
use crate::cli::progress::Progress;
use crate::run::TestResult;
use crate::source::{Diagnostic, MessageFormat, Sources, printable, render};

pub struct Printer {
    console: Console,
    progress: Progress,
    /// The first failure to write, after which nothing more is.
    pub failure: Option<Failure>,
}

impl Printer {
    pub fn new(console: Console) -> Self {
        Self { console, progress: Progress::new(console), failure: None }
    }

    pub fn print(&mut self, text: &str) {
        self.progress.hide();
        if self.failure.is_none() {
            self.failure = console::print(text).err();
        }
    }

    pub fn heading(&mut self, count: usize, thing: &str, owner: &str) {
        let plural = if count == 1 { "" } else { "s" };
        self.print(&format!("running {count} {thing}{plural} of {}\n", printable(owner)));
    }

    pub fn result(&mut self, result: &TestResult) {
        let verdict = self.verdict(result.failure.is_none());
        let inputs = result.inputs.filter(|_| result.failure.is_none());
        let inputs = inputs.map(|inputs| format!(" ({inputs})")).unwrap_or_default();
        self.print(&format!("test {} ... {verdict}{inputs}\n", one_line(&result.name)));
    }

    pub fn progress(&mut self, done: usize, count: usize, things: &str) {
        self.progress.show(|| format!("{done} of {count} {things}"));
    }

    /// People get it in the report, as with `cargo test`; tools get it with the other diagnostics.
    pub fn details(&mut self, result: &TestResult, failure: &Diagnostic, sources: &Sources) {
        if self.console.format() != MessageFormat::Human {
            let failure = failure.clone().with_note(format!("in the test `{}`", result.name));
            return self.console.report(&failure, sources);
        }
        let details =
            render(failure, sources, MessageFormat::Human, self.console.colours(&io::stdout()));
        let mut text = format!("\n---- {} ----\n{details}", one_line(&result.name));
        if !result.output.is_empty() {
            text += &format!("it printed:\n{}\n", printable(result.output.trim_end_matches('\n')));
        }
        self.print(&text);
    }

    pub fn verdict(&self, is_success: bool) -> String {
        let (word, colour) =
            if is_success { ("ok", AnsiColor::Green) } else { ("FAILED", AnsiColor::Red) };
        let colours = self.console.colours(&io::stdout());
        let style = if colours { colour.on_default() } else { Default::default() };
        format!("{style}{word}{style:#}")
    }
}

pub fn one_line(name: &str) -> String {
    printable(name).replace('\n', " ")
}
