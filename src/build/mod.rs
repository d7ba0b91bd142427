//! From the files on a command line to a program, and from a program to the bytes of a file.

mod basic;
mod header;
mod input;
mod output;
mod project;
mod settings;

pub use input::{Input, SourceKind, extension};
pub use output::{Encoder, Format, MapFormat, start};
pub use project::{Goal, LoadError, Project};
pub use settings::Settings;
