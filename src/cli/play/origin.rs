//! Where the program that is played comes from.

use std::path::Path;

use super::args::Args;
use crate::build::Shared;
use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::cli::run::Args as RunArgs;

/// A check that the project does not have yet.
#[derive(Clone, Copy)]
pub struct NewCheck<'a> {
    pub name: &'a str,
    pub keys: &'a Path,
    pub screen: &'a Path,
    pub frames: u32,
}

pub trait Origin {
    /// The flags as they are now. What was read to find them is in the watchlist of `shared`.
    fn flags(&self, shared: &Shared) -> Result<(Args, Console), Failure>;

    /// The project file's text with `check` added, and the flags that this would then have.
    fn with_check(&self, check: NewCheck<'_>) -> Result<(String, Box<RunArgs>), Failure>;
}
