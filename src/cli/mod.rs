//! The command line: the only code that prints, exits or writes files.

mod completions;
mod console;
mod forth;
mod inspect;
mod outputs;

use std::process::ExitCode;

use clap::Parser;

use crate::source::{Diagnostic, ReadError, Sources};
use console::Console;

/// Assemble, compile, link, run, test and debug programs for the ZX Spectrum
#[derive(Parser)]
#[command(name = "usrc", version, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    console: Console,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Say what a tape, snapshot, object stream or binary holds
    Inspect(inspect::Args),
    /// Talk to Forth at a prompt, or through a pipe
    Forth(forth::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
    /// Print the manual page
    Man,
}

/// Why a command did not succeed.
#[derive(Debug)]
enum Failure {
    /// The program is at fault, and the user has been told how.
    Program,
    /// The call is at fault, as this says.
    Usage(Diagnostic),
}

impl Failure {
    fn usage(message: impl Into<String>) -> Self {
        Self::Usage(Diagnostic::error(message))
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        Self::usage(error.to_string())
    }
}

/// Runs `usrc` with this process's arguments, and gives its exit status.
pub fn main() -> ExitCode {
    let Cli { command, console } = Cli::parse();
    let done = match command {
        Command::Inspect(args) => inspect::inspect(&args, console),
        Command::Forth(args) => forth::run(&args, console),
        Command::Completions(args) => completions::print_script(&args),
        Command::Man => completions::print_manual(),
    };
    match done {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure::Program) => ExitCode::from(1),
        Err(Failure::Usage(diagnostic)) => {
            console.report(&diagnostic, &Sources::default());
            ExitCode::from(2)
        }
    }
}
