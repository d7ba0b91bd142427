//! The files that a build has read or looked for, and how they were then.

use std::collections::BTreeMap;
use std::fs::Metadata;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

/// Its clones add to one list. The default one keeps nothing, and costs nothing.
#[derive(Clone, Debug, Default)]
pub struct Watchlist(Option<Arc<Mutex<Files>>>);

/// `None` for a file that is to be taken as it is when the build has ended.
type Files = BTreeMap<PathBuf, Option<Stamp>>;

/// What tells one version of a file from another, even if it was renamed into place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stamp {
    Missing,
    There { len: u64, modified: Option<SystemTime>, identity: Identity },
}

/// Its inode, and when that last changed, which no program can set back.
type Identity = (u64, i64, i64);

impl Stamp {
    fn of(path: &Path) -> Self {
        path.metadata().map_or(Self::Missing, |it| Self::There {
            len: it.len(),
            modified: it.modified().ok(),
            identity: identity(&it),
        })
    }
}

#[cfg(unix)]
fn identity(metadata: &Metadata) -> Identity {
    use std::os::unix::fs::MetadataExt;
    (metadata.ino(), metadata.ctime(), metadata.ctime_nsec())
}

#[cfg(not(unix))]
fn identity(_: &Metadata) -> Identity {
    Identity::default()
}

/// How the files of a [`Watchlist`] differ from what was read.
#[derive(Debug, PartialEq, Eq)]
pub struct Changes(Vec<(PathBuf, Stamp)>);

impl Changes {
    pub fn first(&self) -> Option<&Path> {
        self.0.first().map(|(path, _)| path.as_path())
    }

    /// Whether a file has gone, as it does for a moment while some editors save it.
    pub fn has_gap(&self) -> bool {
        self.0.iter().any(|(_, stamp)| *stamp == Stamp::Missing)
    }
}

impl Watchlist {
    pub fn keeping() -> Self {
        Self(Some(Arc::default()))
    }

    /// Call it before the file is read, so that a change during the build is not missed.
    pub fn note(&self, path: &Path) {
        self.insert(path, Some);
    }

    /// For a file that the build may itself go on to write.
    pub fn note_loosely(&self, path: &Path) {
        self.insert(path, |_| None);
    }

    /// Takes the file as it is now for what was read.
    pub fn accept(&self, path: &Path) {
        if let (Some(mut files), Ok(path)) = (self.files(), std::path::absolute(path)) {
            files.entry(path).and_modify(|stamp| *stamp = None);
        }
    }

    fn insert(&self, path: &Path, keep: fn(Stamp) -> Option<Stamp>) {
        if let Some(mut files) = self.files()
            && let Ok(path) = std::path::absolute(path)
        {
            files.entry(path).or_insert_with_key(|path| keep(Stamp::of(path)));
        }
    }

    pub fn paths(&self) -> Vec<PathBuf> {
        self.files().iter().flat_map(|files| files.keys().cloned()).collect()
    }

    pub fn changes(&self) -> Changes {
        let mut changes = Vec::new();
        for (path, was) in self.files().iter_mut().flat_map(|files| files.iter_mut()) {
            let now = Stamp::of(path);
            changes.extend((*was.get_or_insert(now) != now).then(|| (path.clone(), now)));
        }
        Changes(changes)
    }

    fn files(&self) -> Option<MutexGuard<'_, Files>> {
        Some(self.0.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner))
    }
}
