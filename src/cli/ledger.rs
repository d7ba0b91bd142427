//! Keeps the programs of one command from replacing each other's files.

use std::path::{Path, PathBuf};

use super::failure::Failure;
use super::outputs::{Outputs, is_device, resolve};
use crate::source::Diagnostic;

/// What the programs that have been built so far have read and written.
#[derive(Default)]
pub struct Ledger {
    read: Vec<PathBuf>,
    written: Vec<(PathBuf, Vec<u8>)>,
}

impl Ledger {
    /// Adds a program, unless it would change such a file.
    pub fn enter(&mut self, outputs: &Outputs, inputs: &[&Path]) -> Result<(), Failure> {
        for (path, bytes) in outputs.files().filter(|(path, _)| !is_device(path)) {
            let place = resolve(path);
            let name = path.display();
            let (message, help) = match self.written.iter().find(|(other, _)| *other == place) {
                Some((_, other)) if other != bytes => (
                    format!("two programs would write {name}"),
                    "give each its own files, or choose one with `--program NAME`",
                ),
                None if self.read.contains(&place) => (
                    format!("this program would replace {name}, which another has read"),
                    "put the program that writes it first",
                ),
                _ => continue,
            };
            return Err(Failure::Usage(Diagnostic::error(message).with_help(help)));
        }
        self.read.extend(inputs.iter().map(|path| resolve(path)));
        self.written.extend(outputs.files().map(|(path, bytes)| (resolve(path), bytes.into())));
        Ok(())
    }
}
