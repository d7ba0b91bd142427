//! A cross-development toolchain for the ZX Spectrum: assembler, Forth compiler, linker, emulator,
//! test runner and debugger.
//!
//! The interface is the command line, which [`cli::run`] serves within another program too.
//!
//! ```
//! use std::process::ExitCode;
//!
//! assert_eq!(usrc::cli::run(["usrc", "--version"]), ExitCode::SUCCESS);
//! ```

#![warn(missing_docs)]

mod asm;
mod basic;
mod build;
mod cartridge;
pub mod cli;
mod debug;
mod formats;
mod forth;
mod image;
mod link;
mod machine;
mod play;
mod run;
mod serve;
mod source;
mod z80;
