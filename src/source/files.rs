//! The files of one build, and the way from a span back to its file, line and column.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::encoding::{Encoding, decode};
use super::span::Span;
use super::watchlist::Watchlist;

const MAX_FILE_BYTES: u64 = 64 << 20;
/// Keeps every offset well inside a `u32`.
const MAX_TOTAL_BYTES: u32 = 1 << 30;

/// Why a file could not be read.
#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error("cannot read {}: {error}", path.display())]
    Io { path: PathBuf, error: io::Error },
    #[error("{} is larger than the limit of {} MiB", .0.display(), MAX_FILE_BYTES >> 20)]
    TooLarge(PathBuf),
    #[error("{0} takes the source text past the limit of {limit} MiB in all", limit = MAX_TOTAL_BYTES >> 20)]
    TooMuchText(String),
}

/// Reads a whole file, but refuses an endless or absurdly large one.
pub fn read_limited(path: &Path) -> Result<Vec<u8>, ReadError> {
    read_all(path, || {
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        Ok((file, size))
    })
}

/// As [`read_limited`], for standard input.
pub fn read_stdin() -> Result<Vec<u8>, ReadError> {
    read_all(Path::new("standard input"), || Ok((io::stdin(), 0)))
}

/// `open` also gives the size that is expected.
fn read_all<R: Read>(
    path: &Path,
    open: impl Fn() -> io::Result<(R, u64)>,
) -> Result<Vec<u8>, ReadError> {
    let read = || -> io::Result<Vec<u8>> {
        let (reader, size) = open()?;
        let mut bytes = Vec::with_capacity(size.min(MAX_FILE_BYTES) as usize + 1);
        reader.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    };
    match read() {
        Ok(bytes) if bytes.len() as u64 > MAX_FILE_BYTES => Err(ReadError::TooLarge(path.into())),
        Ok(bytes) => Ok(bytes),
        Err(error) => Err(ReadError::Io { path: path.into(), error }),
    }
}

/// A file in [`Sources`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(u32);

/// One decoded file.
#[derive(Debug)]
pub struct SourceFile {
    name: String,
    path: Option<PathBuf>,
    text: String,
    encoding: Encoding,
    base: u32,
    /// Built on first use, since a clean build never asks for a line number.
    line_starts: OnceLock<Vec<u32>>,
}

impl SourceFile {
    /// The name that messages show.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Where it was read from; `None` for the library and for text made in memory.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The whole text, with `\n` line endings.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// The span of the whole text.
    pub fn span(&self) -> Span {
        Span::new(self.base, self.base + self.text.len() as u32)
    }

    /// Line `number`, counted from 1, without its newline.
    pub fn line(&self, number: u32) -> Option<Span> {
        let starts = self.line_starts();
        let start = *starts.get(number.checked_sub(1)? as usize)?;
        let end = starts.get(number as usize).map_or(self.text.len() as u32, |next| next - 1);
        Some(Span::new(self.base + start, self.base + end))
    }

    /// The number, from 1, of the line in which `span` starts.
    pub fn line_of(&self, span: Span) -> u32 {
        self.line_starts().partition_point(|&start| start <= span.start - self.base) as u32
    }

    /// The text of a span in this file.
    pub fn slice(&self, span: Span) -> &str {
        &self.text[(span.start - self.base) as usize..(span.end - self.base) as usize]
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let after_newlines =
                memchr::memchr_iter(b'\n', self.text.as_bytes()).map(|at| at as u32 + 1);
            std::iter::once(0).chain(after_newlines).collect()
        })
    }
}

/// A span's start as people name it. Lines and columns count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place<'a> {
    pub file: &'a str,
    pub line: u32,
    pub column: u32,
}

impl std::fmt::Display for Place<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// How included files are looked for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Search {
    /// As [`Include`](super::Include) says.
    #[default]
    Usual,
    WithoutLibrary,
    /// The `-I` folders come before the including file's own, and there is no library.
    FoldersFirst,
}

/// Every file that a build has read. Cloning shares the text.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<Arc<SourceFile>>,
    pub(super) include_dirs: Vec<PathBuf>,
    pub(super) search: Search,
    pub(super) included: rustc_hash::FxHashMap<PathBuf, FileId>,
    dependencies: Vec<PathBuf>,
    /// What scripts have read, and what they have written.
    data: Vec<PathBuf>,
    provided: rustc_hash::FxHashMap<PathBuf, Arc<[u8]>>,
    pub(super) watchlist: Watchlist,
}

impl Sources {
    /// `include_dirs` are searched after the including file's own folder.
    pub fn new(include_dirs: Vec<PathBuf>) -> Self {
        Self::searching(include_dirs, Search::Usual)
    }

    pub fn searching(include_dirs: Vec<PathBuf>, search: Search) -> Self {
        Self { include_dirs, search, ..Self::default() }
    }

    /// Has each file that is read or looked for added to `watchlist`.
    pub fn watched(self, watchlist: Watchlist) -> Self {
        Self { watchlist, ..self }
    }

    /// Reads a file's bytes and notes that the build depends on it.
    pub fn read(&mut self, path: &Path) -> Result<Vec<u8>, ReadError> {
        if let Some(bytes) = self.provided(path) {
            return Ok(bytes.into());
        }
        self.watchlist.note(path);
        let bytes = read_limited(path)?;
        self.dependencies.push(path.into());
        Ok(bytes)
    }

    /// Notes a file that a script has read. The build depends on it, unless a script writes it too.
    pub fn note_data(&mut self, path: &Path) {
        self.watchlist.note_loosely(path);
        self.data.push(path.into());
    }

    /// Has `path` hold what a script has written, though that is not yet on disk.
    pub fn provide(&mut self, path: &Path, bytes: &[u8]) {
        if self.provided(path) != Some(bytes) {
            self.provided.insert(tidy(path), bytes.into());
            self.included.retain(|included, _| tidy(included) != tidy(path));
        }
    }

    pub(super) fn provided(&self, path: &Path) -> Option<&[u8]> {
        Some(self.provided.get(&tidy(path))?)
    }

    /// Decodes and adds the `bytes` that were read from `path`.
    pub fn add_file(&mut self, path: &Path, bytes: Vec<u8>) -> Result<FileId, ReadError> {
        self.add_bytes(path.display().to_string(), Some(path.into()), bytes)
    }

    /// Decodes and adds `bytes` that came from no file.
    pub fn add_stream(&mut self, name: &str, bytes: Vec<u8>) -> Result<FileId, ReadError> {
        self.add_bytes(name.into(), None, bytes)
    }

    fn add_bytes(
        &mut self,
        name: String,
        path: Option<PathBuf>,
        bytes: Vec<u8>,
    ) -> Result<FileId, ReadError> {
        if self.next_base() > MAX_TOTAL_BYTES {
            return Err(ReadError::TooMuchText(name));
        }
        let (text, encoding) = decode(bytes);
        Ok(self.push(name, path, text, encoding))
    }

    /// Adds text made in memory, whose lines end in `\n`. The caller bounds how much it adds.
    pub fn add_text(&mut self, name: impl Into<String>, text: impl Into<String>) -> FileId {
        self.push(name.into(), None, text.into(), Encoding::Unicode)
    }

    /// Clone the `Arc` to keep the text while adding other files.
    pub fn file(&self, id: FileId) -> &Arc<SourceFile> {
        &self.files[id.0 as usize]
    }

    /// The file that holds `span`.
    pub fn id_of(&self, span: Span) -> FileId {
        FileId(self.files.partition_point(|file| file.base <= span.start) as u32 - 1)
    }

    /// The file that holds `span`.
    pub fn file_of(&self, span: Span) -> &Arc<SourceFile> {
        self.file(self.id_of(span))
    }

    pub fn text(&self, span: Span) -> &str {
        self.file_of(span).slice(span)
    }

    pub fn place(&self, span: Span) -> Place<'_> {
        let file = self.file_of(span);
        let line = file.line_of(span);
        let line_start = file.base + file.line_starts()[line as usize - 1];
        let column = file.slice(Span::new(line_start, span.start)).chars().count() as u32 + 1;
        Place { file: &file.name, line, column }
    }

    /// The whole line in which `span` starts, without its newline.
    pub fn line_around(&self, span: Span) -> Span {
        let file = self.file_of(span);
        file.line(file.line_of(span)).unwrap_or(span)
    }

    /// Every file read from disk, text or binary, once each and in order.
    pub fn dependencies(&self) -> Vec<&Path> {
        let mut seen = rustc_hash::FxHashSet::default();
        let data = self.data.iter().filter(|path| self.provided(path).is_none());
        self.dependencies
            .iter()
            .chain(data)
            .map(PathBuf::as_path)
            .filter(|path| seen.insert(*path))
            .collect()
    }

    /// One past the last file's end, so that a span at the very end of a file is still its own.
    fn next_base(&self) -> u32 {
        self.files.last().map_or(0, |file| file.span().end + 1)
    }

    fn push(
        &mut self,
        name: String,
        path: Option<PathBuf>,
        text: String,
        encoding: Encoding,
    ) -> FileId {
        let base = self.next_base();
        self.files.push(Arc::new(SourceFile {
            name,
            path,
            text,
            encoding,
            base,
            line_starts: OnceLock::new(),
        }));
        FileId(self.files.len() as u32 - 1)
    }
}

/// Without any `.`.
pub fn tidy(path: &Path) -> PathBuf {
    path.components().filter(|part| *part != Component::CurDir).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_span_finds_its_file_line_and_column() {
        let mut sources = Sources::default();
        let first = sources.add_text("a", "one\n");
        let second = sources.add_text("b", "x\n££ y");
        let y = sources.file(second).span().slice(7..8);
        assert_eq!(sources.text(y), "y");
        assert_eq!(sources.place(y).to_string(), "b:2:4");
        assert_eq!(sources.text(sources.line_around(y)), "££ y");
        assert_eq!(sources.id_of(sources.file(first).span().slice(4..4)), first);
    }
}
