//! From the files on a command line to a program, and from a program to the bytes of a file.

mod basic;
mod choice;
mod detection;
mod error;
mod header;
mod input;
mod linking;
pub mod manifest;
mod output;
mod packed_tape;
mod project;
mod rehearsal;
mod settings;
mod skipped_ends;

pub use error::LoadError;
pub use input::{Input, SourceKind, extension};
pub use output::{Encoder, Format, MapFormat, start};
pub use project::{Goal, Project};
pub use settings::{Settings, Shared};
