//! What the cartridge is asked to do.

use std::collections::BTreeMap;

use crate::{asm, forth};

/// How the cartridge's two compilers work, and what it can read and write.
#[derive(Clone, Default)]
pub struct Options {
    /// The cartridge supplies the environment and the open streams.
    pub assembler: asm::Options<'static>,
    pub forth: forth::Options,
    /// The open streams, each with what its file holds now.
    pub streams: BTreeMap<u8, Vec<u8>>,
}

/// What a build is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// Just the assembled code and Forth's dictionary.
    Code,
    /// The whole program, for a Spectrum without the cartridge. [`Image::basic`] is set.
    ///
    /// [`Image::basic`]: crate::image::Image::basic
    Standalone,
}
