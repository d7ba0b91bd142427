//! Finds the programs in a folder that have tests.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::io;
use std::path::{Path, PathBuf};

use super::glance::Glance;
use crate::build::{SourceKind, extension};
use crate::source::{Diagnostic, ReadError, Severity};

/// Files that may quote a test without being source.
const NOT_SOURCE: &[&str] = &[
    "md", "markdown", "rst", "adoc", "htm", "html", "xml", "json", "lst", "log", "bak", "orig",
    "diff", "patch", "rs", "py", "sh",
];
/// A larger file that is not named as source is not looked into.
const MAX_STRAY_BYTES: u64 = 1 << 20;

/// A file that may be a program with tests.
pub struct Candidate {
    pub path: PathBuf,
    /// Another file may include it, so it is a program only if no other turns out to read it.
    pub seems_included: bool,
    /// It shows no tests, but has an include that only a build can follow, as by a DEFINE or a
    /// macro. This is all that is to be said if that build fails before it comes to any.
    pub unsearched: Option<Diagnostic>,
}

/// The line on which a test seems to begin.
#[derive(Clone, Debug)]
pub struct Sighting {
    pub path: PathBuf,
    pub line: u32,
}

/// What is to be tested.
pub struct Discovery {
    /// Each after those that include it.
    pub candidates: Vec<Candidate>,
    /// Every test in the files that were looked at, by which any that no program has can be told.
    pub sightings: Vec<Sighting>,
    /// Of the links to nothing that show no sign of tests.
    pub notes: Vec<Diagnostic>,
    /// The folders and sources that were looked at, in which a test may yet appear.
    pub searched: BTreeSet<PathBuf>,
}

/// The files named in `paths`, and the sources below the folders among them that have tests or
/// include some. In a folder, a file that another includes is tested through that other, since it
/// may not build alone.
pub fn discover(paths: &[PathBuf], include_dirs: &[PathBuf]) -> Result<Discovery, ReadError> {
    let mut files = Files::default();
    let mut found: Vec<(PathBuf, bool)> = Vec::new();
    let (mut notes, mut searched) = (Vec::new(), BTreeSet::new());
    for path in paths {
        let is_named = !path.is_dir();
        for path in if is_named { vec![path.clone()] } else { files_below(path, &mut searched)? } {
            if is_named || may_be_source(&path) {
                files.add(&path, include_dirs);
            }
            match SourceKind::of(&path) {
                None if !is_named => {}
                _ if is_named || path.exists() || speaks_of_tests(&path) => {
                    found.push((path, is_named))
                }
                _ => notes.push(unsearched(&path, "it is a link to nothing")),
            }
        }
    }
    searched.extend(found.iter().map(|(path, _)| path.clone()));
    let reached: Vec<_> = found.iter().map(|(path, _)| files.reached_from(path)).collect();
    let missing = |index: usize| {
        let own = identity(&found[index].0);
        reached[index].iter().chain([&own]).find_map(|file| files.missing(file))
    };
    let has_hidden_includes = (0..found.len()).any(|index| missing(index).is_some());
    let mut ranked = Vec::new();
    for (index, (path, is_named)) in found.iter().enumerate() {
        let own = identity(path);
        let others = reached.iter().enumerate().filter(|(other, _)| *other != index);
        let includers = others.filter(|(_, reached)| reached.contains(&own));
        let rank = if *is_named { 0 } else { includers.count() };
        let shows_tests =
            *is_named || reached[index].iter().chain([&own]).any(|file| files.may_have_tests(file));
        let unsearched = match missing(index) {
            _ if shows_tests => None,
            Some(name) if rank == 0 => {
                Some(unsearched(path, &format!("the include `{name}` cannot be read")))
            }
            _ => continue,
        };
        let seems_included = rank > 0 || has_hidden_includes && !is_named;
        // A program whose includes are not all known may turn out to read any of the others.
        let order = (rank, seems_included && missing(index).is_none());
        ranked.push((order, own, Candidate { path: path.clone(), seems_included, unsearched }));
    }
    ranked.sort_by_key(|(order, ..)| *order);
    let mut seen = BTreeSet::new();
    ranked.retain(|(_, own, _)| seen.insert(own.clone()));
    let candidates = ranked.into_iter().map(|(.., candidate)| candidate).collect();
    Ok(Discovery { candidates, sightings: files.sightings, notes, searched })
}

fn unsearched(path: &Path, reason: &str) -> Diagnostic {
    let message = format!("{} could not be searched for tests: {reason}", path.display());
    Diagnostic::new(Severity::Note, message)
}

/// The files that have been looked at.
#[derive(Default)]
struct Files {
    /// By identity. `None` if it cannot be read.
    glances: BTreeMap<PathBuf, Option<Glance>>,
    sightings: Vec<Sighting>,
}

impl Files {
    /// Looks at `path` and all that it includes.
    fn add(&mut self, path: &Path, include_dirs: &[PathBuf]) {
        let mut pending = VecDeque::from([path.to_path_buf()]);
        while let Some(path) = pending.pop_front() {
            // A pipe can be read only once, and that is for the build.
            if (path.is_file() || is_dangling(&path))
                && !self.glances.contains_key(&identity(&path))
            {
                let glance = Glance::at(&path, include_dirs).ok();
                if let Some(glance) = &glance {
                    let sighting = |&line: &u32| Sighting { path: path.clone(), line };
                    self.sightings.extend(glance.test_lines.iter().map(sighting));
                    pending.extend(glance.includes.iter().cloned());
                }
                self.glances.insert(identity(&path), glance);
            }
        }
    }

    /// The identities of the files that `path` includes, at any depth.
    fn reached_from(&self, path: &Path) -> BTreeSet<PathBuf> {
        let (mut reached, mut pending) = (BTreeSet::new(), vec![identity(path)]);
        while let Some(file) = pending.pop() {
            let glance = self.glances.get(&file).and_then(Option::as_ref);
            let included = glance.iter().flat_map(|glance| &glance.includes);
            let included = included.map(|path| identity(path));
            pending.extend(included.filter(|file| reached.insert(file.clone())));
        }
        reached
    }

    /// The first include of `file` that cannot be had.
    fn missing(&self, file: &Path) -> Option<&String> {
        self.glances.get(file)?.as_ref()?.missing.first()
    }

    /// One that cannot be read may have, and so may one whose missing include sounds like tests.
    /// Its build will say what is wrong.
    fn may_have_tests(&self, file: &Path) -> bool {
        let may_have = |glance: &Glance| {
            let is_of_tests =
                |name: &String| speaks_of_tests(file) || speaks_of_tests(name.as_ref());
            glance.may_have_tests || glance.missing.iter().any(is_of_tests)
        };
        self.glances.get(file).is_some_and(|glance| glance.as_ref().is_none_or(may_have))
    }
}

/// Whether the name of the file or of its folder has a word for tests, or a link leads to such.
fn speaks_of_tests(path: &Path) -> bool {
    let is_of_tests = |word: &str| {
        let lower = word.to_lowercase();
        word.contains("Test")
            || lower.starts_with("test")
            || lower.ends_with("tests")
            || ["cases", "checks", "spec", "specs"].contains(&lower.as_str())
    };
    let has_word = |path: &Path| {
        let mut names = path.iter().rev().take(2).map(|name| name.to_string_lossy());
        names.any(|name| name.split(|c: char| !c.is_alphabetic()).any(is_of_tests))
    };
    has_word(path) || path.read_link().is_ok_and(|target| has_word(&target))
}

fn is_dangling(path: &Path) -> bool {
    path.is_symlink() && !path.exists()
}

/// The same for all paths to a file. A link to a file is a file of its own, since what it includes
/// is looked for beside the link.
fn identity(path: &Path) -> PathBuf {
    let folder = Path::new(".").join(path.parent().unwrap_or(path));
    match (folder.canonicalize(), path.file_name()) {
        (Ok(folder), Some(name)) => folder.join(name),
        _ => path.into(),
    }
}

fn may_be_source(path: &Path) -> bool {
    let extension = extension(path);
    SourceKind::of(path).is_some()
        || !NOT_SOURCE.contains(&extension.as_str())
            && !extension.ends_with('~')
            && path.metadata().is_ok_and(|metadata| metadata.len() <= MAX_STRAY_BYTES)
}

/// In the order of their names, and those by way of a link to a folder last. What is hidden is
/// passed over, and so is a link to a folder that holds the link.
fn files_below(top: &Path, folders: &mut BTreeSet<PathBuf>) -> Result<Vec<PathBuf>, ReadError> {
    let (mut files, mut visited) = (Vec::new(), BTreeSet::new());
    let mut pending = VecDeque::from([top.to_path_buf()]);
    while let Some(path) = pending.pop_front() {
        let unreadable = |error| ReadError::Io { path: path.clone(), error };
        if path.is_file() || is_dangling(&path) {
            files.push(path.strip_prefix(".").unwrap_or(&path).into());
        } else if path.is_dir() && visited.insert(path.canonicalize().map_err(unreadable)?) {
            folders.insert(path.clone());
            let entries = path.read_dir().and_then(Iterator::collect::<io::Result<Vec<_>>>);
            let mut entries = entries.map_err(unreadable)?;
            entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
            entries.sort_by_key(std::fs::DirEntry::file_name);
            let here = path.canonicalize().map_err(unreadable)?;
            let (links, plain): (Vec<_>, Vec<_>) = entries
                .iter()
                .map(std::fs::DirEntry::path)
                .partition(|entry| entry.is_symlink() && entry.is_dir());
            plain.into_iter().rev().for_each(|entry| pending.push_front(entry));
            let leads_on =
                |link: &PathBuf| link.canonicalize().is_ok_and(|to| !here.starts_with(to));
            pending.extend(links.into_iter().filter(leads_on));
        }
    }
    Ok(files)
}
