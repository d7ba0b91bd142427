//! The command line: the only code that prints, exits or writes files.

mod block_file;
mod build;
mod completions;
mod console;
mod debug;
mod debugger;
mod depfile;
mod drop_in;
mod failure;
mod forth;
mod inspect;
mod options;
mod outputs;
mod progress;
mod requested;
mod run;
mod signals;
mod terminal;
mod test;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::source::Sources;
use console::Console;
use drop_in::Tool;
use failure::Failure;

/// Assemble, compile, link, run, test and debug programs for the ZX Spectrum
#[derive(Parser)]
#[command(name = "usrc", version, max_term_width = 100)]
#[command(after_help = "Examples:
  usrc build game.asm -o game.tap
  usrc run game.tap --frames 100 --screenshot game.png
  usrc test

Exit status: 0 success; 1 the program is at fault; 2 the call is; 130 Ctrl-C; 141 a closed pipe.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    console: Console,
}

// Only the chosen subcommand's flags are built. A doc comment on one of their structs would then
// replace the description given here.
#[derive(clap::Subcommand)]
#[command(defer = true)]
enum Command {
    /// Assemble, compile and link into a tape, snapshot or binary
    Build(build::BuildArgs),
    /// Combine files that are already built
    Link(build::LinkArgs),
    /// Run a program in the emulator, and show what it prints
    Run(Box<run::Args>),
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
    let Cli { command, console } = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli,
        Err(message) => {
            let printed = message.print().map_err(|error| console::unwritable(&error));
            return exit(
                if message.use_stderr() { Err(Failure::Call) } else { printed },
                Console::default(),
            );
        }
    };
    let done = match command {
        Command::Build(args) => build::build(&args, console),
        Command::Link(args) => build::link(&args, console),
        Command::Run(args) => run::run(&args, console),
        Command::Test(args) => test::test(&args, console),
        Command::Inspect(args) => inspect::inspect(&args, console),
        Command::Debug(args) => debug::run(&args, console),
        Command::Forth(args) => forth::run(&args, console),
        Command::Sjasmplus(args) => Tool::Sjasmplus.run(&args.arguments),
        Command::Pasmo(args) => Tool::Pasmo.run(&args.arguments),
        Command::Completions(args) => completions::print_script(&args, Cli::command()),
        Command::Man => completions::print_manual(Cli::command()),
    };
    exit(done, console)
}

fn exit(done: Result<(), Failure>, console: Console) -> ExitCode {
    if let Err(Failure::Usage(diagnostic)) = &done {
        console.report(diagnostic, &Sources::default());
    }
    done.map_or_else(|failure| failure.status().into(), |()| ExitCode::SUCCESS)
}
