//! The subcommands.

use clap::{CommandFactory, Parser};

use super::console::Console;
use super::drop_in::{self, Tool};
use super::failure::Failure;
use super::ledger::Ledger;
use super::run::{Args as RunArgs, run};
use super::{build, completions, debug, forth, inspect, new, play, test};
use crate::build::Shared;

/// Assemble, compile, link, run, test and debug programs for the ZX Spectrum
#[derive(Parser)]
#[command(name = "usrc", version, max_term_width = 100)]
#[command(after_help = "Examples:
  usrc new game
  usrc build game.asm -o game.tap
  usrc run game.tap --frames 100 --screenshot game.png
  usrc play
  usrc test

Exit status: 0 success; 1 the program is at fault; 2 the call is; 130 Ctrl-C; 141 a closed pipe.")]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub console: Console,
}

// Only the chosen subcommand's flags are built. A doc comment on one of their structs would then
// replace the description given here.
#[derive(clap::Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Make a project that builds, runs and passes its tests
    New(new::Args),
    /// Assemble, compile and link into a tape, snapshot or binary
    Build(build::BuildArgs),
    /// Combine files that are already built
    Link(build::LinkArgs),
    /// Run a program in the emulator, and show what it prints
    Run(Box<RunArgs>),
    /// Play a program in the browser, and rebuild it at each save
    Play(Box<play::Args>),
    /// Run the tests written beside the code
    Test(test::Args),
    /// Say what a tape, snapshot, object stream or binary holds
    Inspect(inspect::Args),
    /// Step through a program at the front panel
    Debug(debug::Args),
    /// Talk to Forth at a prompt, or through a pipe
    Forth(forth::Args),
    /// Stand in for sjasmplus: take its command line, and write its files
    Sjasmplus(drop_in::Args),
    /// Stand in for pasmo: take its command line, and write its files
    Pasmo(drop_in::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
    /// Print the manual page
    Man,
}

impl Command {
    pub fn is_watching(&self) -> bool {
        match self {
            Self::Build(args) => args.watch,
            Self::Test(args) => args.watch,
            _ => false,
        }
    }

    /// Whether it has been given no inputs, and so is for the project.
    pub fn is_bare(&self) -> bool {
        match self {
            Self::Build(args) => args.inputs.is_empty() && !args.resident,
            Self::Link(args) => args.inputs.is_empty(),
            Self::Run(args) => args.start.inputs.is_empty(),
            Self::Play(args) => args.start.inputs.is_empty(),
            Self::Debug(args) => args.start.inputs.is_empty(),
            Self::Test(args) => args.paths.is_empty(),
            Self::Inspect(args) => args.file.is_none(),
            _ => false,
        }
    }

    pub fn share(mut self, shared: &Shared) -> Self {
        let source = match &mut self {
            Self::Build(args) => &mut args.source,
            Self::Run(args) => &mut args.start.source,
            Self::Play(args) => &mut args.start.source,
            Self::Debug(args) => &mut args.start.source,
            Self::Test(args) => &mut args.source,
            _ => return self,
        };
        source.shared = shared.clone();
        self
    }

    pub fn perform(self, ledger: &mut Ledger, console: Console) -> Result<(), Failure> {
        match self {
            Self::New(args) => new::make(&args, console),
            Self::Build(args) => build::build(&args, ledger, console),
            Self::Link(args) => build::link(&args, ledger, console),
            Self::Run(args) => run(&args, console),
            Self::Play(_) => unreachable!("it reads its flags afresh for each build"),
            Self::Test(args) => test::test(&args, console),
            Self::Inspect(args) => inspect::inspect(&args, console),
            Self::Debug(args) => debug::run(&args, console),
            Self::Forth(args) => forth::run(&args, console),
            Self::Sjasmplus(args) => Tool::Sjasmplus.run(&args.arguments),
            Self::Pasmo(args) => Tool::Pasmo.run(&args.arguments),
            Self::Completions(args) => completions::print_script(&args, Cli::command()),
            Self::Man => completions::print_manual(Cli::command()),
        }
    }
}
