//! Its flags.

use std::path::PathBuf;

use crate::cli::run::{GuardArgs, StartArgs};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  usrc play                                    the project, rebuilt at each save
  usrc play game.tap
  usrc play game.asm --record level1.keys      then: usrc run game.asm --keys-file level1.keys")]
pub struct Args {
    /// Only print the page's address
    #[arg(long)]
    pub no_open: bool,
    /// The port on 127.0.0.1 [default: any that is free]
    #[arg(long, value_name = "N")]
    pub port: Option<u16>,
    /// At Ctrl-C, write what was played as a script for `usrc run --keys-file`
    #[arg(long, value_name = "FILE")]
    pub record: Option<PathBuf>,
    /// After each rebuild, replay the keys so far at full speed
    #[arg(long)]
    pub replay: bool,
    #[command(flatten)]
    pub guards: GuardArgs,
    #[command(flatten)]
    pub start: StartArgs,
}
