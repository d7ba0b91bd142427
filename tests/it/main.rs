//! Tests that drive the `usrc` binary as a user would. One binary keeps linking time short.

mod asm;
mod assets;
mod cartridge;
mod cli;
mod debug;
mod expect;
mod formats;
mod forth;
mod machine;
mod optimiser;
mod play;
mod project;
mod released;
mod support;
mod vocabularies;
