//! Gives a command that has no inputs those of `usrc.toml`.
//!
//! The file's keys are flags, so a project's command is a longer command line, which is parsed as
//! any other is.

mod bare;
mod finding;
mod flags;
mod keys;
mod playing;

pub use finding::perform;
