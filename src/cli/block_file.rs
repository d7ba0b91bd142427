//! Forth's block file, which is replaced whole each time that the program has changed it.

use std::path::{Path, PathBuf};

use super::failure::Failure;
use super::outputs::Outputs;
use crate::build::Project;
use crate::source::Sources;

/// The file of `--blocks`, if there is one.
#[derive(Default)]
pub struct BlockFile {
    path: Option<PathBuf>,
    inputs: Vec<PathBuf>,
}

impl BlockFile {
    pub fn of(project: &Project, sources: &Sources) -> Self {
        let inputs = sources.dependencies().into_iter().map(Path::to_path_buf).collect();
        Self { path: project.settings.blocks.clone(), inputs }
    }

    pub fn replace(&self, contents: &[u8]) -> Result<(), Failure> {
        let mut outputs = Outputs::default();
        self.path.iter().for_each(|path| outputs.add(path, contents));
        outputs.commit(&self.inputs.iter().map(PathBuf::as_path).collect::<Vec<_>>())
    }
}

/// The files that no other output of a run may replace.
pub fn protected<'a>(project: &'a Project, sources: &'a Sources) -> Vec<&'a Path> {
    sources.dependencies().into_iter().chain(project.settings.blocks.as_deref()).collect()
}
