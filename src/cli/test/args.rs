//! The flags of `usrc test`.

use std::path::PathBuf;

use crate::build::Settings;
use crate::cli::options::{ProjectArgs, SourceArgs};
use crate::cli::run::GuardArgs;
use crate::forth::Optimisation;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  usrc test
  usrc test tests.asm --link game.sna --link game.sym
  usrc test src/game.asm --filter score --junit results.xml --coverage game.lcov")]
pub struct Args {
    /// Programs, or folders to search for programs with tests [default: the project of usrc.toml,
    /// or else this folder]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    project: ProjectArgs,
    /// Test again whenever a file that was read changes
    #[arg(long)]
    pub watch: bool,
    /// Run only the tests whose names contain this
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    pub(super) filter: String,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    pub(super) junit: Option<PathBuf>,
    /// Write which lines and branches ran, as lcov
    #[arg(long, value_name = "FILE.lcov")]
    pub(super) coverage: Option<PathBuf>,
    /// Change each instruction that the tests run, and fail on a change that none notices
    #[arg(long)]
    pub(super) mutate: bool,
    /// Link this module, tape, snapshot or symbol file with each program
    #[arg(long, value_name = "INPUT")]
    pub(super) link: Vec<PathBuf>,
    /// Fail a test, or one input of it, after this many T-states; 0 is never [default: 30 emulated seconds]
    #[arg(long, value_name = "N")]
    pub(super) max_tstates: Option<u64>,
    #[command(flatten)]
    pub(super) guards: GuardArgs,
    #[command(flatten)]
    pub source: SourceArgs,
}

impl Args {
    pub(super) fn settings(&self) -> Settings {
        let mut settings = self.source.settings();
        if self.coverage.is_some() || self.mutate {
            // Optimised code has lost some lines and merged others.
            settings.optimisation = self.source.optimisation.unwrap_or(Optimisation::None);
        }
        settings
    }
}
