//! Writes a command's files: all of them whole, or none, and never over an input.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::failure::Failure;

/// The files that a command means to write.
#[derive(Default)]
pub struct Outputs(Vec<(PathBuf, Vec<u8>)>);

/// A file that is one step from being in place.
enum Staged<'a> {
    Replacement {
        temporary: NamedTempFile,
        target: PathBuf,
    },
    /// A device or pipe, such as `/dev/stdout`, which cannot be replaced.
    Direct(&'a [u8]),
}

impl Outputs {
    pub fn add(&mut self, path: impl Into<PathBuf>, contents: impl Into<Vec<u8>>) {
        self.0.push((path.into(), contents.into()));
    }

    /// Adds each stream that was written to and has a file.
    pub fn add_streams(&mut self, written: &BTreeMap<u8, Vec<u8>>, files: &BTreeMap<u8, PathBuf>) {
        for (stream, path) in files {
            if let Some(bytes) = written.get(stream) {
                self.add(path, bytes.as_slice());
            }
        }
    }

    pub fn includes(&self, path: &Path) -> bool {
        self.paths().any(|other| resolve(other) == resolve(path))
    }

    pub fn files(&self) -> impl Iterator<Item = (&Path, &[u8])> {
        self.0.iter().map(|(path, contents)| (path.as_path(), contents.as_slice()))
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.0.iter().map(|(path, _)| path.as_path())
    }

    /// Everything is written beside its target before anything is renamed, so a full disk or an
    /// interruption leaves the old files as they were.
    pub fn commit(self, inputs: &[&Path]) -> Result<(), Failure> {
        self.refuse_collisions(inputs)?;
        let failed = |path: &Path, error: io::Error| Failure::unwritable(path.display(), &error);
        let mut staged = Vec::new();
        for (path, contents) in &self.0 {
            staged.push((path, stage(path, contents).map_err(|error| failed(path, error))?));
        }
        // A device can still refuse its bytes, so devices go before any file is replaced.
        staged.sort_by_key(|(_, file)| matches!(file, Staged::Replacement { .. }));
        let mut verdict = Ok(());
        for (path, file) in staged {
            let done = match file {
                Staged::Replacement { temporary, target } => {
                    temporary.persist(target).map(drop).map_err(|error| error.error)
                }
                Staged::Direct(contents) => append(path, contents),
            };
            match done.map_err(|error| failed(path, error)) {
                // A reader that has had all it wanted is no reason to lose the files.
                Err(Failure::ClosedPipe) => verdict = Err(Failure::ClosedPipe),
                other => other?,
            }
        }
        verdict
    }

    fn refuse_collisions(&self, inputs: &[&Path]) -> Result<(), Failure> {
        let files = self.paths().filter(|path| !is_device(path));
        let targets: Vec<(&Path, PathBuf)> = files.map(|path| (path, resolve(path))).collect();
        for (index, (path, target)) in targets.iter().enumerate() {
            if targets[..index].iter().any(|(_, earlier)| earlier == target) {
                return Err(Failure::usage(format!("{} is named for two outputs", path.display())));
            }
            if let Some(input) = inputs.iter().find(|input| same_file(input, target)) {
                let message = format!(
                    "the output {} would replace the input {}",
                    path.display(),
                    input.display()
                );
                return Err(Failure::usage(message));
            }
        }
        Ok(())
    }
}

/// Whether writing `path` would stay inside `folder`, once links and `..` are followed.
pub fn is_below(path: &Path, folder: &Path) -> bool {
    let resolved = resolve(path);
    let plain = !resolved.components().any(|part| part == std::path::Component::ParentDir);
    plain && fs::canonicalize(or_current(folder)).is_ok_and(|folder| resolved.starts_with(folder))
}

/// Whether two paths name one file that exists.
pub fn same_file(one: &Path, other: &Path) -> bool {
    other.exists() && same_file::is_same_file(one, other).unwrap_or(false)
}

/// Finds whether `path` could be written, and leaves it as it is.
pub fn probe(path: &Path) -> io::Result<()> {
    stage(path, &[]).map(drop)
}

fn stage<'a>(path: &Path, contents: &'a [u8]) -> io::Result<Staged<'a>> {
    if is_device(path) {
        return Ok(Staged::Direct(contents));
    }
    let target = resolve(path);
    let old = fs::metadata(&target).ok();
    if old.as_ref().is_some_and(fs::Metadata::is_dir) {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    let mut builder = tempfile::Builder::new();
    builder.prefix(".usrc-");
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    // The crate's own message would name the temporary file.
    let created = builder.tempfile_in(folder_of(&target));
    let mut temporary = created.map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => {
            io::Error::other(format!("the folder {} does not exist", folder_of(path).display()))
        }
        kind => kind.into(),
    })?;
    if let Some(old) = old {
        temporary.as_file().set_permissions(old.permissions())?;
    }
    temporary.as_file_mut().write_all(contents)?;
    Ok(Staged::Replacement { temporary, target })
}

fn append(path: &Path, contents: &[u8]) -> io::Result<()> {
    // Opening a redirected stream again would not move its position, so later text would cover ours.
    match path.to_str() {
        Some("/dev/stdout") => io::stdout().write_all(contents).and_then(|()| io::stdout().flush()),
        Some("/dev/stderr") => io::stderr().write_all(contents),
        _ => fs::OpenOptions::new().append(true).open(path)?.write_all(contents),
    }
}

pub fn is_device(path: &Path) -> bool {
    // When stdout is redirected, these lead to an ordinary file that is not ours to replace.
    ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|stream| path.starts_with(stream))
        || fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

/// The real place of a file that need not exist yet.
pub fn resolve(path: &Path) -> PathBuf {
    const MAX_LINKS: usize = 40;
    let mut path = path.to_path_buf();
    for _ in 0..MAX_LINKS {
        match fs::read_link(&path) {
            Ok(destination) => path = folder_of(&path).join(destination),
            Err(_) => break,
        }
    }
    match (fs::canonicalize(folder_of(&path)), path.file_name()) {
        (Ok(folder), Some(name)) => folder.join(name),
        _ => std::path::absolute(&path).unwrap_or(path),
    }
}

pub fn folder_of(path: &Path) -> &Path {
    or_current(path.parent().unwrap_or(path))
}

fn or_current(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}
