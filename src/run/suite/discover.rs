//! Finds the programs in a folder that have tests.

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};

use crate::build::SourceKind;
use crate::source::{ReadError, Sources, is_text};

/// What a glance at a source file shows.
struct Glance {
    path: PathBuf,
    has_tests: bool,
    /// The file names that it includes, in lower case and without their folders.
    includes: BTreeSet<String>,
}

/// A file that may be a program with tests.
pub struct Candidate {
    pub path: PathBuf,
    /// Another file seems to include it, so it is a program only if no other turns out to read it.
    pub seems_included: bool,
}

/// The files named in `paths`, and those below the folders among them that have tests. In a
/// folder, a file that another includes is tested through that other, since it may not build alone.
pub fn find_programs(paths: &[PathBuf]) -> Result<Vec<Candidate>, ReadError> {
    let mut candidates = Vec::new();
    for path in paths {
        if !path.is_dir() {
            candidates.push(Candidate { path: path.clone(), seems_included: false });
            continue;
        }
        let mut files = Vec::new();
        glance_below(path, &mut files)?;
        for file in &files {
            let seems_included = files.iter().any(|other| other.includes(file));
            if file.has_tests || !seems_included && reaches_tests(file, &files) {
                let path = file.path.strip_prefix(".").unwrap_or(&file.path).into();
                candidates.push(Candidate { path, seems_included });
            }
        }
    }
    candidates.sort_by_key(|candidate| candidate.seems_included);
    let mut seen = BTreeSet::new();
    candidates.retain(|candidate| seen.insert(candidate.path.clone()));
    Ok(candidates)
}

/// Hidden folders are passed over, and so are links to folders, which could lead in a circle.
fn glance_below(folder: &Path, files: &mut Vec<Glance>) -> Result<(), ReadError> {
    let entries = std::fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>);
    let mut entries = entries.map_err(|error| ReadError::Io { path: folder.into(), error })?;
    entries.sort_by_key(std::fs::DirEntry::file_name);
    for entry in
        entries.iter().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."))
    {
        let path = entry.path();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            glance_below(&path, files)?;
        } else if SourceKind::of(&path).is_some() && path.is_file() {
            files.extend(Glance::at(path)?);
        }
    }
    Ok(())
}

fn reaches_tests(root: &Glance, files: &[Glance]) -> bool {
    let mut reached = vec![root];
    let mut next = 0;
    while let Some(&file) = reached.get(next) {
        let is_new = |other: &&Glance| {
            file.includes(other) && reached.iter().all(|known| known.path != other.path)
        };
        reached.extend(files.iter().filter(is_new).collect::<Vec<_>>());
        next += 1;
    }
    reached.iter().any(|file| file.has_tests)
}

impl Glance {
    fn at(path: PathBuf) -> Result<Option<Self>, ReadError> {
        let mut sources = Sources::default();
        let bytes = sources.read(&path)?;
        if !is_text(&bytes) {
            return Ok(None);
        }
        let file = sources.add_file(&path, bytes)?;
        let text = sources.file(file).text().to_lowercase();
        let is_assembly = SourceKind::of(&path) != Some(SourceKind::Forth);
        let code = text
            .lines()
            .map(|line| line.split(if is_assembly { ";" } else { "\\ " }).next().unwrap_or(line));
        let mut glance = Self { path, has_tests: false, includes: BTreeSet::new() };
        for line in code {
            let words = || line.split_whitespace().map(|word| word.trim_start_matches(['.', '!']));
            glance.has_tests |=
                words().any(|word| word == "t{" || word.split('"').next() == Some("testcase"));
            if words().any(|word| word.starts_with("include") || word.starts_with("require")) {
                glance.includes.extend(file_names(line));
            }
        }
        Ok(Some(glance))
    }

    fn includes(&self, other: &Self) -> bool {
        let name = other.path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        self.path != other.path && self.includes.contains(&name)
    }
}

/// Whatever on a line could be a file's name, quoted or bare.
fn file_names(line: &str) -> impl Iterator<Item = String> {
    let pieces = line.split(['"', '\'']).chain(line.split_whitespace());
    pieces.filter_map(|piece| piece.trim().rsplit(['/', '\\']).next()).map(String::from)
}
