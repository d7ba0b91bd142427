//! Finds the files that source text asks for, on disk or in the embedded library.

use std::path::{Component, Path, PathBuf};

use super::files::{FileId, ReadError, Search, Sources};
use super::span::Span;

/// `stdlib/` as `(path below it, text)`, sorted by path.
static LIBRARY: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/stdlib.rs"));

/// The text of a file of `stdlib/`, such as `asm/print.asm`.
pub fn library(path: &str) -> Option<&'static str> {
    let index = LIBRARY.binary_search_by_key(&path, |(name, _)| name).ok()?;
    Some(LIBRARY[index].1)
}

/// A file as source text names it.
#[derive(Clone, Copy, Debug)]
pub enum Include<'a> {
    /// `"name"`: beside the including file, then in the `-I` folders, then in the working folder.
    Quoted(&'a str),
    /// `<name>`: in the `-I` folders, then in this folder of the library, then as if quoted.
    Library { folder: &'a str, name: &'a str },
}

impl<'a> Include<'a> {
    /// `<name>` in this `folder` of the library, or else `"name"`.
    pub fn new(name: &'a str, in_angle_brackets: bool, folder: &'a str) -> Self {
        if in_angle_brackets { Self::Library { folder, name } } else { Self::Quoted(name) }
    }
}

/// Why an included file could not be had.
#[derive(Debug, thiserror::Error)]
pub enum IncludeError {
    #[error("cannot find `{name}` in {searched}")]
    NotFound { name: String, searched: String },
    #[error("`{name}` could be `{}` or `{}`, which differ only in letter case", .first.display(), .second.display())]
    Ambiguous { name: String, first: PathBuf, second: PathBuf },
    #[error(transparent)]
    Read(#[from] ReadError),
}

impl Sources {
    /// Loads the text that the directive at `from` asks for. A file is read only once.
    pub fn include(&mut self, include: Include<'_>, from: Span) -> Result<FileId, IncludeError> {
        let path = match include {
            Include::Quoted(name) => self.locate(name, from)?,
            Include::Library { folder, name } => match self.find(name, &self.include_dirs)? {
                Some(path) => path,
                None if self.search != Search::Usual => self.locate(name, from)?,
                None => {
                    let own = (!is_released(name)).then(|| self.locate(name, from).ok()).flatten();
                    let in_library = format!("{folder}/{}", name.replace('\\', "/").to_lowercase());
                    match own {
                        Some(path) => path,
                        None if let Some(id) = self.library_file(&in_library) => return Ok(id),
                        None => self.locate(name, from)?,
                    }
                }
            },
        };
        if let Some(&id) = self.included.get(&path) {
            return Ok(id);
        }
        let bytes = self.read(&path)?;
        let id = self.add_file(&path, bytes)?;
        self.included.insert(path, id);
        Ok(id)
    }

    /// Reads the binary file that the directive at `from` asks for. The library has none.
    pub fn include_binary(
        &mut self,
        include: Include<'_>,
        from: Span,
    ) -> Result<Vec<u8>, IncludeError> {
        let path = match include {
            Include::Library { name, .. }
                if let Some(path) = self.find(name, &self.include_dirs)? =>
            {
                path
            }
            Include::Library { name, .. } | Include::Quoted(name) => self.locate(name, from)?,
        };
        Ok(self.read(&path)?)
    }

    /// Adds a file of `stdlib/`, once. Messages call it `<path>`.
    pub fn library_file(&mut self, path: &str) -> Option<FileId> {
        let text = library(path)?;
        let name = format!("<{path}>");
        if let Some(&id) = self.included.get(Path::new(&name)) {
            return Some(id);
        }
        let id = self.add_text(name.clone(), text);
        self.included.insert(name.into(), id);
        Some(id)
    }

    fn locate(&self, name: &str, from: Span) -> Result<PathBuf, IncludeError> {
        let beside = self.file_of(from).path().and_then(Path::parent);
        let mut folders = self.include_dirs.clone();
        if let Some(beside) = beside {
            let turn = if self.search == Search::FoldersFirst { folders.len() } else { 0 };
            folders.insert(turn, beside.into());
        }
        if !folders.contains(&PathBuf::new()) {
            folders.push(PathBuf::new());
        }
        self.find(name, &folders)?.ok_or_else(|| {
            let is_first =
                |(index, folder): &(usize, &PathBuf)| !folders[..*index].contains(folder);
            let distinct = folders.iter().enumerate().filter(is_first);
            let shown: Vec<String> =
                distinct.map(|(_, folder)| format!("`{}`", openable(folder).display())).collect();
            IncludeError::NotFound { name: name.into(), searched: shown.join(", ") }
        })
    }

    /// An exact name in any folder beats one that matches only when letter case is ignored.
    fn find(&self, name: &str, folders: &[PathBuf]) -> Result<Option<PathBuf>, IncludeError> {
        let relative = PathBuf::from(name.replace('\\', "/"));
        let exact = folders.iter().map(|folder| folder.join(&relative));
        let mut exact = exact.inspect(|path| {
            if self.provided(path).is_none() {
                self.watchlist.note(path);
            }
        });
        if let Some(path) = exact.find(|path| path.is_file() || self.provided(path).is_some()) {
            return Ok(Some(path));
        }
        for folder in folders {
            if let Some(path) = ignoring_case(name, folder, &relative)? {
                return Ok(Some(path));
            }
        }
        Ok(None)
    }
}

/// Whether the first release's library had this file. A later one gives way to the user's.
fn is_released(name: &str) -> bool {
    let stems =
        ["im2", "keys", "math", "ports", "print", "random", "rom", "screen", "spectrum", "sysvars"];
    name.to_lowercase().strip_suffix(".asm").is_some_and(|stem| stems.contains(&stem))
}

fn ignoring_case(
    name: &str,
    folder: &Path,
    relative: &Path,
) -> Result<Option<PathBuf>, IncludeError> {
    let mut path = folder.to_path_buf();
    for component in relative.components() {
        if !matches!(component, Component::Normal(_)) || path.join(component).exists() {
            path.push(component);
            continue;
        }
        let wanted = component.as_os_str().to_string_lossy().to_lowercase();
        let entries = std::fs::read_dir(openable(&path)).into_iter().flatten().flatten();
        let mut matches: Vec<PathBuf> = entries
            .filter(|entry| entry.file_name().to_string_lossy().to_lowercase() == wanted)
            .map(|entry| path.join(entry.file_name()))
            .collect();
        matches.sort();
        let mut matches = matches.into_iter();
        match (matches.next(), matches.next()) {
            (None, _) => return Ok(None),
            (Some(only), None) => path = only,
            (Some(first), Some(second)) => {
                return Err(IncludeError::Ambiguous { name: name.into(), first, second });
            }
        }
    }
    Ok(path.is_file().then_some(path))
}

fn openable(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}
