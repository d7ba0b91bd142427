//! What the command line says about how to build.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::asm::Dialect;
use crate::formats::zx0::Packer;
use crate::forth::{Optimisation, Vocabulary};
use crate::image::Model;
use crate::source::{Sources, Watchlist};

/// The flags of a build. Where one is `None`, the files themselves may choose.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub dialect: Option<Dialect>,
    pub auto_local: bool,
    pub ignores_case: bool,
    pub vocabulary: Option<Vocabulary>,
    pub optimisation: Optimisation,
    pub ignores_break: bool,
    pub model: Option<Model>,
    /// The machine that the output formats are usually for.
    pub model_of_outputs: Option<Model>,
    pub rom: Option<PathBuf>,
    pub defines: Vec<(String, String)>,
    pub include_dirs: Vec<PathBuf>,
    pub streams: BTreeMap<u8, PathBuf>,
    /// v-Forth's block file.
    pub blocks: Option<PathBuf>,
    pub entry: Option<String>,
    /// What a `.bin` has in its gaps.
    pub fill: u8,
    /// Whether to build an interactive Forth, with the program's words in its dictionary.
    pub resident: bool,
    /// Once this is set, Forth that runs at build time is stopped.
    pub is_abandoned: Arc<AtomicBool>,
    pub shared: Shared,
}

/// What the builds of one command have in common.
#[derive(Clone, Debug, Default)]
pub struct Shared {
    pub watchlist: Watchlist,
    pub packer: Packer,
    /// The project file, if the command comes from one.
    pub manifest: Option<PathBuf>,
    /// The folder below the project's that a depfile's paths are from.
    pub make_folder: PathBuf,
}

impl Settings {
    /// Those of a build that has read nothing yet.
    pub fn sources(&self) -> Sources {
        let Shared { watchlist, manifest, .. } = &self.shared;
        let mut sources = Sources::new(self.include_dirs.clone()).watched(watchlist.clone());
        manifest.iter().for_each(|path| sources.note_data(path));
        sources
    }
}
