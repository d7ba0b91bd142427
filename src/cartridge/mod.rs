//! Plays the µSource cartridge for a BASIC program that the real ROM runs.
//!
//! [`Cartridge`] takes over whenever the program assigns to a reserved variable, as the original
//! did. [`build`] makes a program that needs no cartridge: it rehearses the BASIC to learn what
//! the assembler imports, and refuses whatever would depend on how a later run goes.

mod assembler;
mod build;
mod effects;
mod flow;
mod live;
mod memory;
mod program;
mod rehearsal;
mod settled;
mod standalone;
mod statement;
mod streams;

use std::collections::BTreeMap;

pub use build::{Target, build};
pub use live::{Cartridge, Event, terminated};
pub use program::assembly_only;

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
