//! All the inputs of one command, and what each gives the linker.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::choice::{chosen_model, chosen_vocabulary, usual_model};
use super::error::LoadError;
use super::header::Header;
use super::input::{Input, SourceKind};
use super::settings::Settings;
use crate::asm::{self, ListingOptions};
use crate::formats::{Screen, scr};
use crate::forth::{self, Vocabulary};
use crate::image::Model;
use crate::link::Module;
use crate::machine::Machine;
use crate::source::{Diagnostic, FileId, ReadError, Sources, read_limited};
use crate::z80::Address;

/// What a build is for.
#[derive(Clone, Copy, Debug, Default)]
pub struct Goal {
    /// Only bytes are wanted, not a program that starts itself on a Spectrum.
    pub raw: bool,
    pub placements: bool,
    pub outline: bool,
    pub listing: Option<ListingOptions>,
    pub tests: bool,
    /// Where the assembler's tests go, in place of where the linker would put them.
    pub tests_at: Option<Address>,
}

/// Inputs that have been read.
pub struct Project {
    /// What its machines have on the screen at the start.
    pub loading_screen: Option<Box<Screen>>,
    pub settings: Settings,
    pub model: Model,
    /// Whether a flag or a file asked for it.
    pub is_model_chosen: bool,
    pub inputs: Vec<(PathBuf, Input)>,
    /// The contents of the block file.
    pub blocks: Option<Vec<u8>>,
    headers: BTreeMap<FileId, Header>,
    rom: Option<Vec<u8>>,
}

impl Project {
    /// Reads the files that `arguments` name.
    pub fn load(
        arguments: &[PathBuf],
        settings: Settings,
        sources: &mut Sources,
    ) -> Result<Self, LoadError> {
        let mut inputs = Vec::new();
        let mut headers = BTreeMap::new();
        for argument in arguments {
            let input = Input::read(argument, settings.model, sources)?;
            if let Input::Source(_, file) = input {
                headers.insert(file, Header::read(sources.file(file))?);
            }
            inputs.push((argument.clone(), input));
        }
        let rom = settings.rom.as_deref().map(|path| sources.read(path)).transpose()?;
        let chosen = match settings.model {
            None => chosen_model(&headers, &inputs)?,
            flagged => flagged,
        };
        let model = chosen.unwrap_or_else(|| usual_model(&settings, &headers));
        let blocks = settings.blocks.as_deref().map(read_if_there).transpose()?;
        Ok(Self {
            loading_screen: None,
            settings,
            model,
            is_model_chosen: chosen.is_some(),
            inputs,
            blocks,
            headers,
            rom,
        })
    }

    /// A freshly started machine, with the ROM of `--rom`.
    pub fn machine(&self, model: Model) -> Result<Machine, LoadError> {
        let mut machine = Machine::new(model, self.rom.as_deref())
            .map_err(|error| LoadError::Call(format!("--rom does not fit: {error}")))?;
        if let Some(screen) =
            self.loading_screen.as_deref().filter(|_| model.description().has_sinclair_rom())
        {
            machine.write(scr::START, screen);
        }
        Ok(machine)
    }

    /// `None` for a Forth file, since they all make one module.
    pub(super) fn module(
        &self,
        index: usize,
        goal: Goal,
    ) -> Result<Option<Module<'static>>, LoadError> {
        let (path, input) = &self.inputs[index];
        let name = path.display().to_string();
        let refusal = match input {
            Input::Source(SourceKind::Assembly, file) => {
                let options = self.assembler_options(self.headers.get(file), goal);
                return Ok(Some(Module::Assembly { input: asm::Input::File(*file), options }));
            }
            Input::Source(SourceKind::Forth, _) => return Ok(None),
            Input::Built(image) => return Ok(Some(Module::Built { name, image: image.clone() })),
            Input::Source(SourceKind::Basic, _) => {
                "is a second BASIC program, and a Spectrum holds only one"
            }
            Input::Tape(tape) if let Some(fault) = tape.fault() => {
                return Err(Diagnostic::error(fault).into());
            }
            Input::Tape(_) => {
                "has no BASIC with `REM !` or `REM #` lines, so it can be run or inspected but not built"
            }
            Input::Snapshot(_) | Input::Nex(_) => {
                "is a whole machine, which can be run or inspected but not built or linked"
            }
        };
        Err(LoadError::Call(format!("{name} {refusal}")))
    }

    pub(super) fn forth_module(&self, goal: Goal, sources: &Sources) -> Option<Module<'static>> {
        let files = self.forth_files();
        (self.settings.resident || !files.is_empty())
            .then(|| Module::Forth { files, options: Box::new(self.forth_options(goal, sources)) })
    }

    pub fn forth_files(&self) -> Vec<FileId> {
        let file = |(_, input): &(PathBuf, Input)| match input {
            Input::Source(SourceKind::Forth, file) => Some(*file),
            _ => None,
        };
        self.inputs.iter().filter_map(file).collect()
    }

    pub(super) fn assembler_options(
        &self,
        header: Option<&Header>,
        goal: Goal,
    ) -> asm::Options<'static> {
        let header = header.copied().unwrap_or_default();
        asm::Options {
            dialect: self.settings.dialect.or(header.dialect),
            auto_local: self.settings.auto_local || header.auto_local,
            ignores_case: self.settings.ignores_case || header.ignores_case,
            model: self.model,
            is_model_chosen: self.settings.model.is_some() || header.model.is_some(),
            defines: self.settings.defines.clone(),
            open_streams: self.settings.streams.keys().copied().collect(),
            placements: goal.placements,
            outline: goal.outline,
            listing: goal.listing,
            tests: goal.tests,
            packer: self.settings.shared.packer.clone(),
            ..asm::Options::default()
        }
    }

    /// Whether `file` is plain assembly for which no dialect has been chosen. One that is not an
    /// input has been included, by any of those that are.
    pub(super) fn lacks_dialect(&self, file: FileId) -> bool {
        let is_input = self.headers.contains_key(&file);
        let mut sources = self.inputs.iter().filter_map(|(_, input)| match *input {
            Input::Source(kind, id) if id == file || !is_input => Some((kind, id)),
            _ => None,
        });
        let is_plain = |(kind, id): (SourceKind, FileId)| {
            kind == SourceKind::Assembly && self.headers[&id].dialect.is_none()
        };
        self.settings.dialect.is_none()
            && sources.next().is_some_and(is_plain)
            && sources.all(is_plain)
    }

    /// The vocabulary that a flag or a file's header asks for.
    pub fn vocabulary(&self) -> Option<Vocabulary> {
        chosen_vocabulary(&self.settings, &self.headers)
    }

    pub fn forth_options(&self, goal: Goal, sources: &Sources) -> forth::Options {
        let from_text = || {
            let texts: Vec<&str> =
                self.forth_files().into_iter().map(|file| sources.file(file).text()).collect();
            Vocabulary::of(&texts.join("\n"))
        };
        forth::Options {
            vocabulary: self.vocabulary().unwrap_or_else(from_text),
            model: self.model,
            optimisation: self.settings.optimisation,
            ignores_break: self.settings.ignores_break,
            defines: self.settings.defines.clone(),
            entry: self.settings.entry.clone(),
            tests: goal.tests,
            listing: goal.listing.is_some(),
            dictionary: goal.raw,
            resident: self.settings.resident,
            blocks: self.blocks.clone(),
            packer: self.settings.shared.packer.clone(),
            is_abandoned: self.settings.is_abandoned.clone(),
            ..forth::Options::default()
        }
    }
}

/// A file that the program may write as well as read.
pub(super) fn read_if_there(path: &Path) -> Result<Vec<u8>, ReadError> {
    if path.is_file() { read_limited(path) } else { Ok(Vec::new()) }
}
