//! A cross-development toolchain for the ZX Spectrum.

pub mod asm;
pub mod basic;
pub mod build;
pub mod cartridge;
pub mod cli;
pub mod debug;
pub mod formats;
pub mod forth;
pub mod image;
pub mod link;
pub mod machine;
pub mod run;
pub mod source;
pub mod z80;
