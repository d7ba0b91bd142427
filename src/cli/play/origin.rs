//! Where the program that is played comes from.

use std::path::Path;

use super::args::Args;
use crate::build::Shared;
use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::cli::run::Args as RunArgs;
use crate::image::Model;

/// A check that the project does not have yet.
#[derive(Clone, Copy)]
pub struct NewCheck<'a> {
    pub name: &'a str,
    pub keys: &'a Path,
    pub screen: &'a Path,
    pub frames: u32,
    pub model: Model,
}

/// A project as it would be with one more check.
pub struct Proposal {
    /// The project file's.
    pub text: String,
    pub args: Box<RunArgs>,
    /// The flags that the check would have from the project, and that were not played with.
    pub other_flags: Vec<String>,
}

pub trait Origin {
    /// The flags as they are now. What was read to find them is in the watchlist of `shared`.
    fn flags(&self, shared: &Shared) -> Result<(Args, Console), Failure>;

    fn with_check(&self, check: NewCheck<'_>) -> Result<Proposal, Failure>;
}
