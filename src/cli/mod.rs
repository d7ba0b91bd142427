//! The command line: the only code that prints, exits or writes files.

mod block_file;
mod build;
mod commands;
mod completions;
mod console;
mod debug;
mod debugger;
mod depfile;
mod drop_in;
mod failure;
mod forth;
mod inspect;
mod ledger;
mod new;
mod options;
mod outputs;
mod play;
mod progress;
mod project;
mod requested;
mod run;
mod signals;
mod terminal;
mod test;
mod watch;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};

use crate::build::Shared;
use crate::source::Sources;
use commands::Cli;
use console::Console;
use drop_in::Tool;
use failure::Failure;

/// Does what the `usrc` command would with `arguments`, of which the first is the command's name,
/// and gives its exit status.
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> ExitCode {
    dispatch(arguments.into_iter().map(Into::into).collect())
}

fn dispatch(arguments: Vec<OsString>) -> ExitCode {
    // Their flags are not ours, though some are spelt the same.
    if let Some((tool, arguments)) = Tool::called_by(&arguments) {
        return exit(tool.run(arguments), Console::default());
    }
    let parsed = Cli::command().try_get_matches_from(arguments);
    let (Cli { command, console }, matches) =
        match parsed.and_then(|matches| Ok((Cli::from_arg_matches(&matches)?, matches))) {
            Ok(parsed) => parsed,
            Err(message) => {
                let printed = message.print().map_err(|error| console::unwritable(&error));
                return exit(
                    if message.use_stderr() { Err(Failure::Call) } else { printed },
                    Console::default(),
                );
            }
        };
    let shared = Shared { packer: progress::packer(console), ..Shared::default() };
    let done = match command.is_watching() {
        true => watch::repeat(shared, console, |shared| project::perform(&matches, shared)),
        false => project::perform(&matches, &shared),
    };
    exit(done, console)
}

fn exit(done: Result<(), Failure>, console: Console) -> ExitCode {
    if let Err(Failure::Usage(diagnostic)) = &done {
        console.report(diagnostic, &Sources::default());
    }
    done.map_or_else(|failure| failure.status().into(), |()| ExitCode::SUCCESS)
}
