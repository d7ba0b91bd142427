//! The assembler: text in, an [`Image`](crate::image::Image) and diagnostics out.

mod assembly;
mod options;

pub use assembly::{Assembly, FileContents, RequestedFile, Section, StreamOutput};
pub use options::{
    Dialect, Environment, Input, Linking, ListingOptions, Options, Protected, RemLine,
};

use crate::source::{Diagnostic, Sources};

/// Assembles one module.
pub fn assemble(_sources: &mut Sources, _input: &Input, _options: &Options<'_>) -> Assembly {
    let mut assembly = Assembly::default();
    assembly.diagnostics.push(Diagnostic::error("the assembler is not written yet"));
    assembly
}
