//! Does a command, for each program of the project if it has no inputs of its own.

use std::mem::replace;
use std::path::{Path, PathBuf};

use clap::{ArgMatches, Parser};

use super::flags::Flags;
use super::keys;
use crate::build::manifest::{Check, FILE_NAME, Manifest, Program};
use crate::build::{self, Format, Goal, Shared};
use crate::cli::commands::{Cli, Command};
use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::cli::ledger::Ledger;
use crate::cli::outputs::resolve;
use crate::cli::test::{self, Member};
use crate::source::{Diagnostic, Sources, Watchlist};

const CHECK_TABLES: [&str; 2] = ["build", "test"];

pub fn misuse(error: clap::Error) -> Failure {
    let text = error.to_string();
    let lines = text.lines().take_while(|line| !line.is_empty()).map(str::trim);
    Failure::usage(lines.collect::<Vec<_>>().join(" ").trim_start_matches("error: "))
}

fn make_folders(files: &[PathBuf]) -> Result<(), Failure> {
    files.iter().filter_map(|path| path.parent()).try_for_each(|folder| {
        std::fs::create_dir_all(folder)
            .map_err(|error| Failure::unwritable(folder.display(), &error))
    })
}

fn read(cli: &clap::Command, sources: &mut Sources, console: Console) -> Result<Manifest, Failure> {
    let bytes = sources.read(FILE_NAME.as_ref())?;
    let file = sources.add_file(FILE_NAME.as_ref(), bytes)?;
    let faults = match Manifest::read(sources.file(file)) {
        Ok(manifest) => match keys::faults(&manifest, cli, sources.file(file).span()) {
            faults if faults.is_empty() => return Ok(manifest),
            faults => faults,
        },
        Err(fault) => vec![fault],
    };
    faults.iter().for_each(|fault| console.report(fault, sources));
    Err(Failure::Call)
}

/// What a build reads or looks for, and what its keys and directives write.
struct Files {
    read: Vec<PathBuf>,
    written: Vec<PathBuf>,
}

/// The building of what programs read from each other. The lists are in the manifest's order.
struct Needs {
    written: Vec<Vec<PathBuf>>,
    begun: Vec<bool>,
    ledger: Ledger,
}

/// A command that is for the project in the working folder.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    /// It has been built.
    pub cli: &'a clap::Command,
    pub typed: &'a ArgMatches,
    /// Where the user is, from the project's folder.
    pub from: &'a Path,
    pub console: Console,
}

impl Call<'_> {
    pub fn chosen(&self) -> Option<&String> {
        self.typed.try_get_one("program").ok().flatten()
    }
}

pub struct Project<'a> {
    pub manifest: Manifest,
    /// They have its file.
    sources: Sources,
    call: Call<'a>,
    shared: Shared,
}

impl<'a> Project<'a> {
    pub fn open(call: Call<'a>, shared: &Shared) -> Result<Self, Failure> {
        let mut sources = Sources::default().watched(shared.watchlist.clone());
        let manifest = read(call.cli, &mut sources, call.console)?;
        let known = call.chosen().map(|name| keys::check_program(name, &manifest));
        known.transpose().map_err(Failure::Usage)?;
        let is_for_make = call.typed.try_contains_id("depfile").unwrap_or_default();
        let make_folder = if is_for_make { call.from.into() } else { PathBuf::new() };
        let shared = Shared { manifest: Some(FILE_NAME.into()), make_folder, ..shared.clone() };
        Ok(Self { manifest, sources, call, shared })
    }

    /// Those that the command is for, of which there is at least one.
    pub fn programs(&self) -> Vec<&Program> {
        let chosen = self.call.chosen();
        let is_chosen = |program: &&Program| chosen.is_none() || program.name.as_ref() == chosen;
        self.manifest.programs.iter().filter(is_chosen).collect()
    }

    pub fn perform(&self, subcommand: &'a str) -> Result<(), Failure> {
        let (programs, is_for_all) = (self.programs(), self.call.chosen().is_none());
        self.build_needs(match subcommand {
            "build" | "link" if is_for_all => &[],
            "inspect" => &[],
            "test" => &programs[..],
            _ => &programs[..1],
        })?;
        match subcommand {
            "build" | "link" => self.build(subcommand, &programs),
            "test" => self.test(&programs, is_for_all),
            "inspect" => self.inspect(programs[0]),
            _ => self.start(
                &self.flags(subcommand, programs[0], None),
                self.manifest.inputs(programs[0]),
            ),
        }
    }

    /// A `check` is a run, but has nothing of what is only for `usrc run`, and all that is for the build and for tests.
    pub fn flags(
        &self,
        subcommand: &'a str,
        program: &Program,
        check: Option<&Check>,
    ) -> Flags<'a> {
        let tables = if check.is_some() { &CHECK_TABLES[..] } else { &[subcommand] };
        let mut flags = self.settings(subcommand, program, tables);
        flags.add_settings(check.iter().flat_map(|check| &check.settings));
        flags.add_typed(self.call.typed, self.call.from, |_| true);
        if subcommand != "build" {
            self.assume_machine(&mut flags, program);
        }
        flags
    }

    /// Those of a check that has no keys of its own.
    pub fn flags_of_any_check(&self, program: &Program) -> Flags<'a> {
        let mut flags = self.settings("run", program, &CHECK_TABLES);
        self.assume_machine(&mut flags, program);
        flags
    }

    /// A build chooses its machine by its outputs, and the other subcommands must agree.
    fn assume_machine(&self, flags: &mut Flags<'_>, program: &Program) {
        let built = self.settings("build", program, &["build"]);
        if built.values("output").any(|it| Format::of(it.as_ref()) == Ok(Format::Nex)) {
            flags.assume("machine", "next");
        }
    }

    fn settings(&self, subcommand: &'a str, program: &Program, tables: &[&str]) -> Flags<'a> {
        let mut flags = Flags::new(self.call.cli, subcommand);
        for layer in [&self.manifest.common, &program.layer] {
            for table in [None].into_iter().chain(tables.iter().copied().map(Some)) {
                let settings = layer.settings.iter().filter(|(only, _)| *only == table);
                flags.add_settings(settings.map(|(_, setting)| setting));
            }
        }
        flags
    }

    /// Also makes the folders that it is to write in.
    pub fn parse(&self, flags: &Flags, inputs: &[String]) -> Result<Cli, Failure> {
        let Cli { command, console } =
            Cli::try_parse_from(flags.command_line(inputs)).map_err(misuse)?;
        make_folders(&flags.written())?;
        Ok(Cli { command: command.share(&self.shared), console })
    }

    fn start(&self, flags: &Flags, inputs: &[String]) -> Result<(), Failure> {
        let Cli { command, console } = self.parse(flags, inputs)?;
        command.perform(&mut Ledger::default(), console)
    }

    fn build(&self, subcommand: &'a str, programs: &[&Program]) -> Result<(), Failure> {
        let all: Vec<Flags> = programs.iter().map(|it| self.flags(subcommand, it, None)).collect();
        let mut written: Vec<PathBuf> = Vec::new();
        for paths in all.iter().map(Flags::written) {
            make_folders(&paths)?;
            if let Some(path) = paths.iter().find(|path| written.contains(&resolve(path))) {
                let error =
                    Diagnostic::error(format!("two programs would write {}", path.display()));
                let help = "give each its own files, or choose one with `--program NAME`";
                return Err(Failure::Usage(error.with_help(help)));
            }
            written.extend(paths.iter().map(|path| resolve(path)));
        }
        let mut ledger = Ledger::default();
        programs.iter().zip(&all).try_for_each(|(program, flags)| {
            let Cli { command, console } = self.parse(flags, self.manifest.inputs(program))?;
            command.perform(&mut ledger, console)
        })
    }

    /// Builds the programs whose outputs the `wanted` ones read.
    pub fn build_needs(&self, wanted: &[&Program]) -> Result<(), Failure> {
        let programs = &self.manifest.programs;
        if wanted.is_empty() || programs.len() == 1 {
            return Ok(());
        }
        let mut needs = Needs {
            written: programs.iter().map(|it| self.files_of(it).written).collect(),
            begun: vec![false; programs.len()],
            ledger: Ledger::default(),
        };
        wanted.iter().try_for_each(|program| self.build_needs_of(program, &mut needs))
    }

    fn build_needs_of(&self, program: &Program, needs: &mut Needs) -> Result<(), Failure> {
        let read = self.files_of(program).read;
        for (index, other) in self.manifest.programs.iter().enumerate() {
            let is_needed = needs.written[index].iter().any(|path| read.contains(path));
            if is_needed && other.name != program.name && !replace(&mut needs.begun[index], true) {
                self.build_needs_of(other, needs)?;
                let Cli { command, console } =
                    self.parse(&self.flags_as_needed(other), self.manifest.inputs(other))?;
                command.perform(&mut needs.ledger, console)?;
            }
        }
        Ok(())
    }

    /// Those of a build that another program needs. It shares what is typed about reading source.
    fn flags_as_needed(&self, program: &Program) -> Flags<'a> {
        const OWN: [&str; 7] =
            ["entry", "loading-screen", "compress", "resident", "stream", "tstates", "watch"];
        let mut flags = self.settings("build", program, &["build"]);
        flags.add_typed(self.call.typed, self.call.from, |key| {
            !OWN.contains(&key) && !keys::WRITTEN.contains(&key)
        });
        flags
    }

    /// Finds them by a build that writes and says nothing, as far as that gets.
    fn files_of(&self, program: &Program) -> Files {
        let (flags, watchlist) = (self.flags_as_needed(program), Watchlist::keeping());
        let shared = Shared { watchlist: watchlist.clone(), ..self.shared.clone() };
        let cli = Cli::try_parse_from(flags.command_line(self.manifest.inputs(program)));
        let mut written = flags.written();
        if let Ok(Command::Build(args)) = cli.map(|cli| cli.command.share(&shared)) {
            let settings = args.source.settings();
            let mut sources = settings.sources();
            let products = build::Project::load(&args.inputs, settings, &mut sources)
                .and_then(|it| it.build(Goal::default(), &mut sources));
            written.extend(
                products.into_iter().flat_map(|it| it.files).map(|file| PathBuf::from(&file.path)),
            );
        }
        let resolved = |paths: Vec<PathBuf>| paths.iter().map(|path| resolve(path)).collect();
        Files { read: resolved(watchlist.paths()), written: resolved(written) }
    }

    fn inspect(&self, program: &Program) -> Result<(), Failure> {
        let built = self.settings("build", program, &["build"]);
        let output = built.values("output").next().map(|path| path.to_string_lossy().into_owned());
        let output =
            output.ok_or_else(|| Failure::usage("the project has no output to inspect"))?;
        let mut flags = Flags::new(self.call.cli, "inspect");
        flags.add_typed(self.call.typed, self.call.from, |_| true);
        self.start(&flags, &[output])
    }

    fn test(&self, programs: &[&Program], searches: bool) -> Result<(), Failure> {
        let (mut members, mut first_console) = (Vec::new(), None);
        for program in programs {
            let inputs = self.manifest.inputs(program);
            let is_own = |check: &&Check| {
                check.program.as_ref().is_none_or(|(name, _)| program.name.as_ref() == Some(name))
            };
            let checks =
                self.manifest.checks.iter().filter(is_own).map(|it| self.check(it, program));
            let checks = checks.filter_map(Result::transpose).collect::<Result<_, _>>()?;
            if let Cli { command: Command::Test(args), console } =
                self.parse(&self.flags("test", program, None), inputs)?
            {
                let name = program.name.clone().filter(|_| self.manifest.programs.len() > 1);
                members.push(Member { name, args, checks });
                first_console.get_or_insert(console);
            }
        }
        test::test_with(&members[0].args, &members, searches, first_console.unwrap_or_default())
    }

    fn check(&self, check: &Check, program: &Program) -> Result<Option<test::Check>, Failure> {
        let cli =
            self.parse(&self.flags("run", program, Some(check)), self.manifest.inputs(program))?;
        let Command::Run(args) = cli.command else { return Ok(None) };
        let line = self.sources.place(check.span).line;
        Ok(Some(test::Check { name: check.name.clone(), file: FILE_NAME.into(), line, args }))
    }
}
