//! The flags that say how source is read, which most subcommands share.

use std::path::{Path, PathBuf};

use super::console::Console;
use super::failure::Failure;
use crate::asm::Dialect;
use crate::basic::{LAST_STREAM, PRINTER_STREAM};
use crate::build::{LoadError, Project, Settings, Shared};
use crate::formats::{picture, scr};
use crate::forth::{Optimisation, Vocabulary};
use crate::image::Model;
use crate::source::{Diagnostic, Sources};

const FILE_STREAMS: std::ops::RangeInclusive<u8> = PRINTER_STREAM..=LAST_STREAM;

// The machine.
#[derive(clap::Args, Clone, Debug, Default)]
pub struct MachineArgs {
    /// The machine to build for and run on [default: 48]
    #[arg(long, value_enum, ignore_case = true, help_heading = "Machine")]
    pub machine: Option<Model>,
    /// Use this ROM in place of the built-in one
    #[arg(long, value_name = "FILE", help_heading = "Machine")]
    pub rom: Option<PathBuf>,
}

// The languages and the machine.
#[derive(clap::Args, Clone, Debug, Default)]
pub struct SourceArgs {
    /// The assembler dialect
    #[arg(long, value_enum, ignore_case = true, help_heading = "Source")]
    pub dialect: Option<Dialect>,
    /// Make names that start with `_` local, as pasmo's flag does
    #[arg(long, help_heading = "Source")]
    pub alocal: bool,
    /// Ignore the letter case of names, in pasmo, tasm and zasm
    #[arg(long, help_heading = "Source")]
    pub nocase: bool,
    /// The Forth vocabulary
    #[arg(
        long,
        value_enum,
        ignore_case = true,
        value_name = "VOCABULARY",
        help_heading = "Source"
    )]
    pub forth: Option<Vocabulary>,
    /// Optimise Forth: 0 not at all, s for size, 2 for speed [default: 2]
    #[arg(short = 'O', long = "optimise", value_name = "LEVEL", value_parser = optimisation, help_heading = "Source")]
    pub optimisation: Option<Optimisation>,
    /// Make µSource Forth's loops quicker, by not looking at BREAK in them
    #[arg(long, help_heading = "Source")]
    pub no_break: bool,
    /// Declare a name before the source does; the value defaults to 1
    #[arg(short = 'D', long = "define", value_name = "NAME[=VALUE]", value_parser = definition, help_heading = "Source")]
    pub defines: Vec<(String, String)>,
    /// Look for included files here too
    #[arg(short = 'I', long = "include-dir", value_name = "DIR", help_heading = "Source")]
    pub include_dirs: Vec<PathBuf>,
    /// Open stream N, from 3 to 15, on a file
    #[arg(long = "stream", value_name = "N=FILE", value_parser = stream, help_heading = "Source")]
    pub streams: Vec<(u8, PathBuf)>,
    /// v-Forth's block file; one that does not exist is empty
    #[arg(long, value_name = "FILE", help_heading = "Source")]
    pub blocks: Option<PathBuf>,
    #[command(flatten)]
    pub target: MachineArgs,
    #[arg(skip)]
    pub shared: Shared,
}

// For a command that is given no inputs, and takes them from the project file.
#[derive(clap::Args)]
pub struct ProjectArgs {
    /// Only this one of the programs in usrc.toml
    #[arg(short, long, value_name = "NAME")]
    program: Option<String>,
}

impl SourceArgs {
    pub fn settings(&self) -> Settings {
        Settings {
            dialect: self.dialect,
            auto_local: self.alocal,
            ignores_case: self.nocase,
            vocabulary: self.forth,
            optimisation: self.optimisation.unwrap_or_default(),
            ignores_break: self.no_break,
            model: self.target.machine,
            rom: self.target.rom.clone(),
            defines: self.defines.clone(),
            include_dirs: self.include_dirs.clone(),
            streams: self.streams.iter().cloned().collect(),
            blocks: self.blocks.clone(),
            shared: self.shared.clone(),
            ..Settings::default()
        }
    }
}

/// Reads the files that `inputs` name.
pub fn load(
    inputs: &[PathBuf],
    settings: Settings,
    console: Console,
) -> Result<(Project, Sources), Failure> {
    let mut sources = settings.sources();
    match Project::load(inputs, settings, &mut sources) {
        Ok(project) => Ok((project, sources)),
        Err(error) => Err(refuse(error, &sources, console)),
    }
}

/// Tells the user why there is no program.
pub fn refuse(error: LoadError, sources: &Sources, console: Console) -> Failure {
    match error {
        LoadError::Call(message) => Failure::usage(message),
        LoadError::Source(errors) => {
            console.check(&errors, sources).err().unwrap_or(Failure::Program)
        }
    }
}

fn optimisation(level: &str) -> Result<Optimisation, String> {
    match level {
        "0" => Ok(Optimisation::None),
        "s" => Ok(Optimisation::Size),
        "1" | "2" | "3" => Ok(Optimisation::Speed),
        _ => Err("the levels are 0, s and 2".into()),
    }
}

fn definition(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').unwrap_or((text, "1"));
    if name.is_empty() || name.contains(char::is_whitespace) {
        return Err("expected NAME or NAME=VALUE".into());
    }
    Ok((name.into(), value.into()))
}

fn stream(text: &str) -> Result<(u8, PathBuf), String> {
    let (number, path) =
        text.split_once('=').filter(|(_, path)| !path.is_empty()).ok_or("expected N=FILE")?;
    let number = number.parse().ok().filter(|number| FILE_STREAMS.contains(number));
    Ok((number.ok_or("a stream's number is from 3 to 15; 2 is standard output")?, path.into()))
}

/// Gives `project` the loading screen at `path`, if there is one.
pub fn add_screen(
    path: Option<&Path>,
    project: &mut Project,
    sources: &mut Sources,
    console: Console,
) -> Result<(), Failure> {
    let Some(path) = path else { return Ok(()) };
    let (bytes, name) = (sources.read(path)?, path.display());
    let screen = match picture::is_png(&bytes) {
        true => picture::screen(&bytes).map_err(|error| {
            refuse(Diagnostic::error(format!("{name}: {error}")).into(), sources, console)
        }),
        false => {
            scr::read(&bytes).copied().map_err(|error| Failure::usage(format!("{name}: {error}")))
        }
    };
    project.loading_screen = Some(Box::new(screen?));
    Ok(())
}
