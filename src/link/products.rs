//! What comes of linking.

use std::collections::BTreeMap;

use crate::asm::{NativeFile, RequestedFile};
use crate::image::Image;
use crate::source::{Diagnostics, Span};

/// All that a build makes. With errors, only the diagnostics and the listings may be used.
#[derive(Clone, Debug, Default)]
pub struct Products {
    pub image: Image,
    pub diagnostics: Diagnostics,
    pub listing: Option<String>,
    /// What was sent to each stream; 2 is standard output.
    pub streams: BTreeMap<u8, Vec<u8>>,
    /// What Forth's top-level code printed.
    pub printed: String,
    /// The block file, if that code changed it. Only a run keeps it.
    pub block_file: Option<Vec<u8>>,
    /// The files that the source itself asks for.
    pub files: Vec<RequestedFile>,
    /// What the dialect's original writes, where that is not the plain image.
    pub native: Vec<NativeFile>,
    /// The names that assembly uses and no module declares. Each has its error too.
    pub undefined: Vec<(String, Span)>,
    /// `OPT 4`: wait after each error, where there is a terminal.
    pub wait_on_error: bool,
    /// `OPT 64`: errors end with "X Program Terminated".
    pub terminate_on_error: bool,
}
