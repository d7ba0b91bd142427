//! Reads one input, and tells what it is: by content if that can tell, and else by extension.

use std::path::{Path, PathBuf};

use super::error::LoadError;
use crate::basic::{Saved, is_listing};
use crate::formats::{self, FileKind, FormatError, Snapshot, Tape, nex::Nex};
use crate::image::{Image, Model, System};
use crate::source::{Diagnostic, FileId, Sources, is_text};
use crate::z80::Address;

/// The languages of a text file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SourceKind {
    Assembly,
    Forth,
    Basic,
}

impl SourceKind {
    /// What the extension of `path` says, in any letter case.
    pub fn of(path: &Path) -> Option<Self> {
        match extension(path).as_str() {
            "asm" | "z80" | "s" | "a80" | "inc" => Some(Self::Assembly),
            "fs" | "fth" | "f" | "4th" => Some(Self::Forth),
            "bas" => Some(Self::Basic),
            _ => None,
        }
    }

    fn guess(text: &str) -> Self {
        let is_forth =
            |line: &str| [": ", "% ", "\\ ", "( "].iter().any(|start| line.starts_with(start));
        if text.lines().any(is_forth) { Self::Forth } else { Self::Assembly }
    }
}

/// The contents of one input.
#[derive(Debug)]
pub enum Input {
    Source(SourceKind, FileId),
    /// Code with its addresses, or the symbols of a map.
    Built(Box<Image>),
    Tape(Tape),
    Snapshot(Box<Snapshot>),
    Nex(Box<Nex>),
}

/// In lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

impl Input {
    /// Whether it starts itself, and so cannot be linked.
    pub fn is_whole_program(&self) -> bool {
        matches!(self, Self::Tape(_) | Self::Snapshot(_) | Self::Nex(_))
    }

    /// Whether the name says that it is raw bytes, which may look like anything.
    pub fn is_named_as_code(path: &Path) -> bool {
        matches!(extension(path).as_str(), "bin" | "rom" | "com" | "scr" | "obj")
    }

    /// Reads `argument`, which is a path or `PATH@ADDRESS`.
    pub fn read(
        argument: &Path,
        model: Option<Model>,
        sources: &mut Sources,
    ) -> Result<Self, LoadError> {
        let (path, address) = split_address(argument)?;
        let bytes = sources.read(&path)?;
        let damaged = |error| damaged(&path, error);
        let built =
            |image: Result<Image, FormatError>| Ok(Self::Built(Box::new(image.map_err(damaged)?)));
        if let Some(address) = address {
            return built(formats::bin::read(&bytes, address));
        }
        if !Self::is_named_as_code(&path)
            && let Some(kind) = formats::identify(&bytes, &extension(&path))
        {
            return Self::whole_program(kind, &path, &bytes);
        }
        let program_for = |model: Model| {
            let image = formats::bin::read(&bytes, model.description().memory.program_start);
            image.map(|image| Image { model, ..image })
        };
        match (extension(&path).as_str(), model.map(|model| (model, model.description().system))) {
            ("obj", _) => built(formats::obj::read(&bytes)),
            ("hex" | "ihx", _) => built(formats::hex::read(&bytes)),
            ("json", _) => built(formats::json_map::read(&bytes)),
            ("sym", _) => built(formats::sym::read(&bytes)),
            // Other assemblers' names for a symbol file, which source may have too.
            ("exp" | "symbol" | "symbols" | "publics", _)
                if let Ok(symbols) = formats::sym::read(&bytes) =>
            {
                built(Ok(symbols))
            }
            ("com", _) => built(program_for(Model::Cpm)),
            ("bin", Some((model, System::Cpm))) => built(program_for(model)),
            ("bin" | "rom", Some((_, System::Bare))) => {
                built(formats::bin::read(&bytes, Address(0)))
            }
            ("bin" | "rom" | "scr", _) => Err(needs_address(&path)),
            _ if is_text(&bytes) || SourceKind::of(&path).is_some() => {
                Self::source(&path, bytes, sources)
            }
            _ => built(formats::obj::read(&bytes)).map_err(|_| needs_address(&path)),
        }
    }

    fn source(path: &Path, bytes: Vec<u8>, sources: &mut Sources) -> Result<Self, LoadError> {
        let file = sources.add_file(path, bytes)?;
        let text = sources.file(file).text();
        let kind = match SourceKind::of(path) {
            _ if is_listing(text) => SourceKind::Basic,
            Some(kind) => kind,
            None => SourceKind::guess(text),
        };
        Ok(Self::Source(kind, file))
    }

    fn whole_program(kind: FileKind, path: &Path, bytes: &[u8]) -> Result<Self, LoadError> {
        let name = path.display().to_string();
        let refused = |what: &str| Err(LoadError::Call(format!("{name} is {what}")));
        let snapshot = |snapshot| Self::Snapshot(Box::new(snapshot));
        let input = match kind {
            FileKind::Tap => formats::tap::scan(bytes).into_tape(&name).map(Self::Tape),
            FileKind::Tzx => formats::tzx::scan(bytes).into_tape(&name).map(Self::Tape),
            FileKind::Sna => formats::sna::read(bytes).map(snapshot),
            FileKind::Z80 => formats::z80::read(bytes).map(snapshot),
            FileKind::Nex => formats::nex::read(bytes).map(|nex| Self::Nex(Box::new(nex))),
            FileKind::Szx => {
                return refused(
                    "an SZX snapshot, which usrc does not read: have the emulator save a .z80 or .sna",
                );
            }
            FileKind::Trd | FileKind::Scl => {
                return refused(
                    "a TR-DOS disk, and no disk drive is emulated: `usrc inspect` lists its files",
                );
            }
            FileKind::Other(what) => {
                return refused(&format!("{what}, which usrc does not read"));
            }
        };
        input.map_err(|error| damaged(path, error))
    }
}

fn damaged(path: &Path, error: FormatError) -> LoadError {
    Diagnostic::error(format!("{}: {error}", path.display())).into()
}

fn needs_address(path: &Path) -> LoadError {
    let path = path.display();
    LoadError::Call(format!(
        "{path} is raw bytes, so it needs an address to load at, as in {path}@32768"
    ))
}

/// Takes `PATH@ADDRESS` apart, unless a file has that very name.
fn split_address(argument: &Path) -> Result<(PathBuf, Option<Address>), LoadError> {
    let split = argument.to_str().and_then(|text| text.rsplit_once('@'));
    match split.filter(|(path, _)| !argument.exists() && !Path::new(path).is_dir()) {
        Some((path, address)) => match address.parse() {
            Ok(address) => Ok((path.into(), Some(address))),
            Err(reason) if Path::new(path).exists() => Err(LoadError::Call(reason)),
            Err(_) => Ok((argument.into(), None)),
        },
        None => Ok((argument.into(), None)),
    }
}

/// Each BASIC program on a tape before any that is damaged, with the number of parts up to its end.
pub(super) fn programs(tape: &Tape) -> impl Iterator<Item = (Saved, usize)> {
    let programs = tape.files().filter_map(|file| Some((file.header.program(file.data)?, file)));
    programs.map_while(|(saved, file)| (!file.is_damaged).then_some((saved, file.end)))
}
