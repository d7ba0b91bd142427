//! Turns a program into the bytes of each kind of output file.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::error::LoadError;
use super::input::extension;
use super::packed_tape;
use super::project::Project;
use super::rehearsal::{keep_stack_off, misses_basic};
use crate::asm::NativeFile;
use crate::formats::{self, Packing, Snapshot, TapeBlock, TapeOptions};
use crate::image::{Image, Model};
use crate::link::Products;
use crate::machine::Machine;
use crate::source::{Diagnostic, Sources};

/// What BASIC uses after its program: for a command, its variables and the calculator's stack.
const WORKSPACE: usize = 128;

/// A kind of program file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Tap,
    Tzx,
    Sna,
    Z80,
    Nex,
    Bin,
    Hex,
    Obj,
}

impl Format {
    const EXTENSIONS: &[(&str, Self)] = &[
        ("tap", Self::Tap),
        ("tzx", Self::Tzx),
        ("sna", Self::Sna),
        ("z80", Self::Z80),
        ("nex", Self::Nex),
        ("bin", Self::Bin),
        ("rom", Self::Bin),
        ("com", Self::Bin),
        ("hex", Self::Hex),
        ("obj", Self::Obj),
    ];

    pub fn of(path: &Path) -> Result<Self, String> {
        by_extension(&extension(path), Self::EXTENSIONS)
    }

    /// The machine that it is usually for.
    pub fn model(self) -> Option<Model> {
        match self {
            Self::Nex => Some(formats::nex::MODEL),
            _ => (!self.is_raw()).then(Model::default),
        }
    }

    pub fn is_tape(self) -> bool {
        matches!(self, Self::Tap | Self::Tzx)
    }

    /// Whether it holds only code, and nothing to start it.
    pub fn is_raw(self) -> bool {
        match self {
            Self::Bin | Self::Hex | Self::Obj => true,
            Self::Tap | Self::Tzx | Self::Sna | Self::Z80 | Self::Nex => false,
        }
    }
}

/// A kind of symbol map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MapFormat {
    Json,
    Sym,
    Sld,
    Text,
}

impl MapFormat {
    const EXTENSIONS: &[(&str, Self)] = &[
        ("json", Self::Json),
        ("sym", Self::Sym),
        ("sld", Self::Sld),
        ("map", Self::Text),
        ("txt", Self::Text),
    ];

    pub fn of(path: &Path) -> Result<Self, String> {
        match extension(path).as_str() {
            "" => Ok(Self::Text),
            extension => by_extension(extension, Self::EXTENSIONS),
        }
    }

    pub fn encode(self, image: &Image, sources: &Sources) -> Vec<u8> {
        match self {
            Self::Json => formats::json_map::write(image, sources),
            Self::Sym => formats::sym::write(image),
            Self::Sld => {
                formats::sld::write(image, sources, |file| file.path().map(|_| file.name().into()))
            }
            Self::Text => formats::text_map::write(image, sources),
        }
    }
}

fn by_extension<T: Copy>(extension: &str, formats: &[(&str, T)]) -> Result<T, String> {
    let found = formats.iter().find(|(known, _)| *known == extension);
    found.map(|&(_, format)| format).ok_or_else(|| {
        let mut known: Vec<String> = formats.iter().map(|(known, _)| format!(".{known}")).collect();
        let last = known.pop().unwrap_or_default();
        format!("its extension must be {} or {last}", known.join(", "))
    })
}

/// Writes programs in any [`Format`].
pub struct Encoder<'a> {
    pub project: &'a Project,
    /// Whether tapes unpack themselves.
    pub compress: bool,
}

impl Encoder<'_> {
    /// What an output at `path` amounts to: the files that the source's own assembler would write,
    /// if it writes this format and no flag asks for more, and else the one program.
    pub fn files(
        &self,
        products: &Products,
        path: &Path,
        format: Format,
    ) -> Result<Vec<(PathBuf, Vec<u8>)>, LoadError> {
        let is_plain =
            format.is_raw() || !self.has_own_machine() && self.project.settings.entry.is_none();
        let is_wanted =
            |file: &&NativeFile| by_extension(file.extension, Format::EXTENSIONS) == Ok(format);
        let beside = |file: &NativeFile| {
            let mut name = path.file_stem().unwrap_or_default().to_owned();
            name.push(format!("{}.", file.suffix.replace(['/', '\\'], "_")));
            name.push(path.extension().unwrap_or_default());
            (path.with_file_name(name), file.bytes.clone())
        };
        let native: Vec<_> = products.native.iter().filter(is_wanted).map(beside).collect();
        if is_plain && !(self.compress && format.is_tape()) && !native.is_empty() {
            return Ok(native);
        }
        Ok(vec![(path.into(), self.encode(&products.image, format)?)])
    }

    pub fn encode(&self, image: &Image, format: Format) -> Result<Vec<u8>, LoadError> {
        if !format.is_raw() {
            check_runnable(image)?;
        }
        let tape = || self.tape(image, self.compress);
        Ok(match format {
            Format::Tap => formats::tap::write(&tape()?),
            Format::Tzx => formats::tzx::write(&tape()?),
            Format::Sna => formats::sna::write(&self.snapshot(image)?, image),
            Format::Z80 => formats::z80::write(&self.snapshot(image)?, image),
            Format::Nex => formats::nex::write(&self.snapshot(image)?, image),
            Format::Bin => formats::bin::write(image, self.project.settings.fill),
            Format::Hex => formats::hex::write(image),
            Format::Obj => formats::obj::write(image),
        }?)
    }

    /// A note of the loading time that packing saves.
    pub fn saving(&self, image: &Image) -> Result<Diagnostic, Diagnostic> {
        let note = packed_tape::saving(&self.tape(image, false)?, &self.tape(image, true)?);
        Ok(match image.entry.is_none() && image.basic.is_none() {
            true => note.with_help("it starts nothing, unless `--entry` says where"),
            false => note,
        })
    }

    fn tape(&self, image: &Image, is_packed: bool) -> Result<Vec<TapeBlock>, Diagnostic> {
        let packer = &self.project.settings.shared.packer;
        let packing = is_packed.then_some(Packing { packer, routine: &packed_tape::routine });
        let (name, loading_screen) = (&self.name(), self.project.loading_screen.as_deref());
        formats::program_tape(image, &TapeOptions { name, loading_screen, packing })
    }

    /// Whether flags have a say in the machine that a snapshot is of.
    pub fn has_own_machine(&self) -> bool {
        self.project.loading_screen.is_some() || self.project.settings.rom.is_some()
    }

    /// The first input's name, so that a tape's bytes do not depend on where it is written.
    fn name(&self) -> String {
        let stem = self.project.inputs.first().and_then(|(path, _)| path.file_stem());
        stem.map_or("forth".into(), |stem| stem.to_string_lossy().into_owned())
    }

    fn snapshot(&self, image: &Image) -> Result<Snapshot, LoadError> {
        if !image.model.description().has_sinclair_rom() {
            let error = Diagnostic::error("only a Spectrum can be saved as a snapshot");
            return Err(error.with_help("write a .bin or a .hex for this machine").into());
        }
        let mut machine = self.project.machine(image.model)?;
        let home = formats::basic_home(image, WORKSPACE);
        start_with(&mut machine, image, &home)?;
        if let Err(crowded) = home
            && misses_basic(&machine)
        {
            return Err(crowded_out(crowded).into());
        }
        let mut snapshot = machine.snapshot();
        snapshot.port_7ffd |= image.paged.map_or(0, |bank| bank.0 & 7);
        Ok(snapshot)
    }
}

/// Loads `image` into a fresh machine and leaves it about to run.
pub fn start(machine: &mut Machine, image: &Image) -> Result<(), Diagnostic> {
    let has_basic = machine.description().has_sinclair_rom();
    let margin = if image.basic.is_some() { WORKSPACE } else { 0 };
    let home = if has_basic { formats::basic_home(image, margin) } else { Ok(None) };
    start_with(machine, image, &home)
}

/// `home` is where BASIC has to go, or why it cannot. Machine code may do without it.
fn start_with(
    machine: &mut Machine,
    image: &Image,
    home: &Result<Option<Range<usize>>, Diagnostic>,
) -> Result<(), Diagnostic> {
    check_runnable(image)?;
    match home {
        Ok(Some(home)) => {
            machine.load(&Image { basic_memory: Some(home.clone()), ..image.clone() })?
        }
        Err(crowded) if image.basic.is_some() => return Err(crowded_out(crowded.clone())),
        _ => machine.load(image)?,
    }
    match (&image.basic, image.entry) {
        (Some(basic), _) => {
            machine.set_program(&basic.program, &basic.variables);
            machine.go_to(basic.first_line);
        }
        (None, Some(entry)) => {
            machine.call(entry);
            keep_stack_off(machine, image)?;
        }
        (None, None) => return Err(nothing_to_run()),
    }
    Ok(())
}

fn crowded_out(crowded: Diagnostic) -> Diagnostic {
    Diagnostic::error(
        "the code lies over BASIC's channels or program, and there is no room to move them",
    )
    .at(crowded.span)
    .with_help("start the code at 6000h or above, or leave BASIC a larger gap")
}

fn check_runnable(image: &Image) -> Result<(), Diagnostic> {
    let is_empty = image.segments.iter().all(|segment| segment.bytes.is_empty());
    if is_empty && image.basic.is_none() {
        Err(Diagnostic::error("the program has no code"))
    } else {
        Ok(())
    }
}

fn nothing_to_run() -> Diagnostic {
    Diagnostic::error("the program has no entry point")
        .with_help("give it an instruction or a Forth word `main`, or name one with `--entry`")
}
