//! What `usrc play` plays, which is looked up afresh for each build.

use std::ffi::OsStr;

use clap::{ArgMatches, FromArgMatches, ValueEnum};
use toml_writer::ToTomlValue;

use super::bare::{Call, Project, misuse};
use crate::build::Shared;
use crate::build::manifest::{FILE_NAME, Manifest};
use crate::cli::commands::{Cli, Command};
use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::cli::play::{Args, NewCheck, Origin, Proposal};
use crate::source::Sources;

/// A command line that names its inputs.
pub struct Lone<'a>(pub &'a ArgMatches);

impl Origin for Lone<'_> {
    fn flags(&self, shared: &Shared) -> Result<(Args, Console), Failure> {
        let Cli { command, console } = Cli::from_arg_matches(self.0).map_err(misuse)?;
        of_play(Cli { command: command.share(shared), console })
    }

    fn with_check(&self, _: NewCheck<'_>) -> Result<Proposal, Failure> {
        Err(Failure::usage("a check needs a project, and `usrc play` with no inputs"))
    }
}

impl Origin for Call<'_> {
    fn flags(&self, shared: &Shared) -> Result<(Args, Console), Failure> {
        let project = Project::open(*self, shared)?;
        let program = project.programs()[0];
        project.build_needs(&[program])?;
        of_play(
            project
                .parse(&project.flags("play", program, None), project.manifest.inputs(program))?,
        )
    }

    fn with_check(&self, new: NewCheck<'_>) -> Result<Proposal, Failure> {
        let project = Project::open(*self, &Shared::default())?;
        let program = project.programs()[0];
        if project.manifest.checks.iter().any(|check| check.name == new.name) {
            return Err(Failure::usage(format!(
                "there is a check called \"{}\" already",
                new.name
            )));
        }
        let mut table = format!("[[checks]]\nname = {}\n", new.name.to_toml_value());
        program
            .name
            .iter()
            .for_each(|name| table += &format!("program = {}\n", name.to_toml_value()));
        // It must be the same program as was played, whatever flags made that.
        let (mut played, usual) =
            (project.flags("play", program, None), project.flags_of_any_check(program));
        if let Some(name) = usual.values("machine").next().and(new.model.to_possible_value()) {
            played.assume("machine", name.get_name());
        }
        played.beyond(&usual).iter().for_each(|(key, values)| table += &entry(key, values));
        table += &entry("keys-file", &[Some(new.keys.as_ref())]);
        table += &format!("frames = {}\n", new.frames);
        table += &entry("expect-screen", &[Some(new.screen.as_ref())]);

        let other_flags = usual.beyond(&played).into_keys().map(String::from).collect();

        let mut sources = Sources::default();
        let old = String::from_utf8(sources.read(FILE_NAME.as_ref())?);
        let text =
            appended(&old.map_err(|_| Failure::usage("the project file is not UTF-8"))?, &table);
        let file = sources.add_file(FILE_NAME.as_ref(), text.clone().into())?;
        let manifest = Manifest::read(sources.file(file)).map_err(|_| {
            Failure::usage(
                "to have one added, the project's checks must be `[[checks]]` tables, not a list",
            )
        })?;
        let mut flags = project.flags_of_any_check(program);
        flags.add_settings(manifest.checks.last().into_iter().flat_map(|it| &it.settings));
        match project.parse(&flags, project.manifest.inputs(program))?.command {
            Command::Run(args) => Ok(Proposal { text, args, other_flags }),
            _ => Err(Failure::Call),
        }
    }
}

fn of_play(cli: Cli) -> Result<(Args, Console), Failure> {
    match cli.command {
        Command::Play(args) => Ok((*args, cli.console)),
        _ => Err(Failure::Call),
    }
}

/// The line that gives a flag these `values`, or turns it on.
fn entry(key: &str, values: &[Option<&OsStr>]) -> String {
    let texts: Vec<String> =
        values.iter().flatten().map(|it| it.to_string_lossy().into()).collect();
    let value = match &texts[..] {
        [] => true.to_toml_value(),
        [only] => only.to_toml_value(),
        _ => texts.to_toml_value(),
    };
    format!("{key} = {value}\n")
}

/// With the line ends that `text` has.
fn appended(text: &str, table: &str) -> String {
    let gap = if text.ends_with('\n') { "\n" } else { "\n\n" };
    let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
    format!("{text}{}", [gap, table].concat().replace('\n', line_end))
}
