//! Does a command as it was typed, or else in the folder of the project that it is for.

use std::path::Path;

use clap::{ArgMatches, CommandFactory, FromArgMatches};

use super::bare::{Call, Project, misuse};
use super::playing::Lone;
use crate::build::Shared;
use crate::build::manifest::FILE_NAME;
use crate::cli::commands::{Cli, Command};
use crate::cli::failure::Failure;
use crate::cli::ledger::Ledger;
use crate::cli::play;
use crate::source::Diagnostic;

pub fn perform(matches: &ArgMatches, shared: &Shared) -> Result<(), Failure> {
    let Cli { command, console } = Cli::from_arg_matches(matches).map_err(misuse)?;
    let Some((subcommand, typed)) = matches.subcommand() else { return Ok(()) };
    let chosen = typed.try_get_one::<String>("program").ok().flatten();
    let here = command.is_bare().then(std::env::current_dir).transpose();
    let here =
        here.map_err(|error| Failure::usage(format!("cannot find the working folder: {error}")))?;
    let folder =
        here.iter().flat_map(|here| here.ancestors()).find(|it| it.join(FILE_NAME).is_file());
    let (Some(here), Some(folder)) = (&here, folder) else {
        if chosen.is_some() && !command.is_bare() {
            return Err(Failure::usage(
                "--program chooses from usrc.toml, so it cannot go with inputs",
            ));
        } else if chosen.is_some() || command.is_bare() && subcommand != "test" {
            shared.watchlist.note(FILE_NAME.as_ref());
            let error =
                Diagnostic::error(format!("there is no input, and no {FILE_NAME} here or above"));
            let help = format!(
                "name a file, as `usrc {subcommand} --help` shows, or start with `usrc new NAME`"
            );
            return Err(Failure::Usage(error.with_help(help)));
        }
        return match command {
            Command::Play(_) => play::run(&Lone(matches), shared),
            _ => command.share(shared).perform(&mut Ledger::default(), console),
        };
    };
    let _visit = Visit::to(folder, here)?;
    let mut cli = Cli::command();
    cli.build();
    let call = Call { cli: &cli, typed, from: here.strip_prefix(folder).unwrap_or(here), console };
    match command {
        Command::Play(_) => play::run(&call, shared),
        _ => Project::open(call, shared)?.perform(subcommand),
    }
}

/// While this lives, the working folder is the project's.
struct Visit<'a>(&'a Path);

impl<'a> Visit<'a> {
    fn to(folder: &Path, from: &'a Path) -> Result<Self, Failure> {
        let closed = |error| Failure::usage(format!("cannot go to {}: {error}", folder.display()));
        std::env::set_current_dir(folder).map_err(closed).map(|()| Self(from))
    }
}

impl Drop for Visit<'_> {
    fn drop(&mut self) {
        let _ = std::env::set_current_dir(self.0);
    }
}
