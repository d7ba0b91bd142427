//! Standard output and standard error.

use std::cell::RefCell;
use std::io::{self, IsTerminal, Write};

use clap::ColorChoice;

use super::failure::Failure;
use crate::source::{Diagnostic, Diagnostics, MessageFormat, Severity, Sources, render};

/// How messages are shown.
#[derive(clap::Args, Clone, Copy, Debug, Default)]
#[command(next_help_heading = "Messages")]
pub struct Console {
    /// The form of errors and warnings
    #[arg(long, value_name = "FORMAT", value_enum, default_value_t, global = true)]
    message_format: MessageFormat,
    /// Fail if there is any warning
    #[arg(long, global = true)]
    deny_warnings: bool,
    /// When to use colour
    #[arg(long, value_name = "WHEN", default_value = "auto", global = true)]
    color: ColorChoice,
}

impl Console {
    pub fn coloured(color: ColorChoice) -> Self {
        Self { color, ..Self::default() }
    }

    /// Whether text for `stream` should be coloured.
    pub fn colours(self, stream: &impl IsTerminal) -> bool {
        match self.color {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => {
                stream.is_terminal()
                    && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            }
        }
    }

    /// Whether stderr is a person's terminal, on which a progress line may be drawn.
    pub fn is_watched(self) -> bool {
        self.message_format == MessageFormat::Human && io::stderr().is_terminal()
    }

    pub fn format(self) -> MessageFormat {
        self.message_format
    }

    pub fn report(self, diagnostic: &Diagnostic, sources: &Sources) {
        OVERHEARD.with_borrow_mut(|copy| {
            let text = || render(diagnostic, sources, MessageFormat::Human, false);
            copy.iter_mut().for_each(|copy| *copy += &text());
        });
        eprint(&render(diagnostic, sources, self.message_format, self.colours(&io::stderr())));
    }

    /// Whether a command may go on after `diagnostics`.
    pub fn allows(self, diagnostics: &Diagnostics) -> bool {
        !(diagnostics.has_errors() || self.deny_warnings && diagnostics.warnings() > 0)
    }

    /// Shows `diagnostics`, and fails if they should stop the command.
    pub fn check(self, diagnostics: &Diagnostics, sources: &Sources) -> Result<(), Failure> {
        self.check_pausing(diagnostics, sources, false)
    }

    /// As [`Self::check`]; if `pauses`, it waits for Enter after each error.
    pub fn check_pausing(
        self,
        diagnostics: &Diagnostics,
        sources: &Sources,
        pauses: bool,
    ) -> Result<(), Failure> {
        for diagnostic in diagnostics.iter() {
            self.report(diagnostic, sources);
            if pauses && diagnostic.severity == Severity::Error {
                eprint("Press Enter to go on. ");
                io::stdin().lines().next();
            }
        }
        if diagnostics.dropped() > 0 {
            let message = format!("{} more messages are not shown", diagnostics.dropped());
            self.report(&Diagnostic::new(Severity::Note, message), sources);
        }
        if diagnostics.has_errors() {
            return Err(Failure::Program);
        }
        if !self.allows(diagnostics) {
            self.report(
                &Diagnostic::error("there are warnings, and --deny-warnings was given"),
                sources,
            );
            return Err(Failure::Program);
        }
        Ok(())
    }
}

thread_local! {
    static OVERHEARD: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// The outcome of `work`, and a plain copy of every message that it has reported.
pub fn overhear<T>(work: impl FnOnce() -> T) -> (T, String) {
    OVERHEARD.set(Some(String::new()));
    (work(), OVERHEARD.take().unwrap_or_default())
}

/// Writes to stdout.
pub fn print(text: impl AsRef<[u8]>) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    stdout
        .write_all(text.as_ref())
        .and_then(|()| stdout.flush())
        .map_err(|error| unwritable(&error))
}

/// For an error in writing to stdout.
pub fn unwritable(error: &io::Error) -> Failure {
    Failure::unwritable("to standard output", error)
}

/// Writes to stderr. If that fails there is nowhere left to say so.
pub fn eprint(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}
