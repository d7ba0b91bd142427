//! Plays the µSource cartridge for a BASIC program that the real ROM runs.
//!
//! [`Cartridge`] takes over whenever the program assigns to a reserved variable, as the original
//! did. [`build()`] makes a program that needs no cartridge: it rehearses the BASIC to learn what
//! the assembler imports, and refuses whatever would depend on how a later run goes.

mod assembler;
mod build;
mod copies;
mod effects;
mod flow;
mod footprint;
mod labels;
mod live;
mod memory;
mod options;
mod program;
mod rehearsal;
mod settled;
mod standalone;
mod statement;
mod streams;
mod succession;
mod tenancy;

pub use build::build;
pub use labels::take_in_labels;
pub use live::{Cartridge, Event, terminated};
pub use options::{Options, Target};
pub use program::assembly_only;
