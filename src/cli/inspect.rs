//! `usrc inspect`

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use super::console::{Console, print};
use super::failure::Failure;
use super::options;
use crate::basic::list;
use crate::build::{Input, extension};
use crate::formats::inspect::{Contents, disassemble};
use crate::formats::{FileKind, identify, scl, tap, trd, tzx};
use crate::image::{Image, Model, SymbolIndex};
use crate::source::{Diagnostic, Sources, printable, read_limited};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  usrc inspect game.tap
  usrc inspect game.tap --basic > loader.bas
  usrc inspect game.bin@8000h --disassemble --map game.json > game.asm")]
pub struct Args {
    /// A .tap, .tzx, .sna, .z80, .nex, .trd, .scl, .hex, .obj or .com file, or FILE.bin@ADDR
    /// [default: the first output of usrc.toml]
    pub file: Option<PathBuf>,
    /// The same as --map
    #[arg(hide = true, conflicts_with = "map")]
    bare_map: Option<PathBuf>,
    /// Print source that assembles to the same bytes
    #[arg(short, long)]
    disassemble: bool,
    /// Print only a BASIC program: the first, or the Nth
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "1", conflicts_with = "disassemble")]
    basic: Option<NonZeroUsize>,
    /// Take labels from a .json or .sym map
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// The machine that the code is for; `next` adds its opcodes
    #[arg(long)]
    machine: Option<Model>,
}

pub fn inspect(args: &Args, console: Console) -> Result<(), Failure> {
    let file = args.file.as_deref().ok_or_else(|| Failure::usage("there is nothing to inspect"))?;
    let map = match args.map.as_ref().or(args.bare_map.as_ref()) {
        None => Image::default(),
        Some(path) => match read(path, None, console)? {
            Contents::Code(map) if map.segments.is_empty() => map,
            _ => return Err(Failure::usage(format!("{} is not a map", path.display()))),
        },
    };
    let contents = read(file, args.machine, console)?;
    let text = match args.basic {
        Some(number) => program(&contents, number),
        None if args.disassemble => source(&contents, map, args.machine),
        None => Ok(contents.describe(&SymbolIndex::new(&map.symbols))),
    };
    if let Ok(text) = &text {
        print(printable(text).as_bytes())?;
    }
    let Some(problem) = contents.fault().map(|fault| fault.to_string()).or(text.err()) else {
        return Ok(());
    };
    let message = format!("{}: {problem}", file.display());
    console.report(&Diagnostic::error(message), &Sources::default());
    Err(Failure::Program)
}

fn program(contents: &Contents, number: NonZeroUsize) -> Result<String, String> {
    let programs = contents.programs();
    let missing = || format!("there is no BASIC program {number}; it holds {}", programs.len());
    programs.get(number.get() - 1).map(list).ok_or_else(missing)
}

fn source(contents: &Contents, map: Image, machine: Option<Model>) -> Result<String, String> {
    let code = contents.code();
    if code.segments.is_empty() {
        return Err("it holds no code whose address is known".into());
    }
    // Most formats name no machine, and a map always does.
    let model =
        machine.unwrap_or(if code.model == Model::default() { map.model } else { code.model });
    let entry = code.entry.or(map.entry);
    Ok(disassemble(&Image { model, entry, symbols: map.symbols, ..code }))
}

fn read(path: &Path, model: Option<Model>, console: Console) -> Result<Contents, Failure> {
    // Unlike the other commands, this one has a use for disks, and for all of a damaged tape.
    if path.is_file() && !Input::is_named_as_code(path) {
        let bytes = read_limited(path)?;
        match identify(&bytes, &extension(path)) {
            Some(FileKind::Tap) => return Ok(Contents::Tape(tap::scan(&bytes))),
            Some(FileKind::Tzx) => return Ok(Contents::Tape(tzx::scan(&bytes))),
            Some(FileKind::Trd) => return Ok(Contents::Disk(trd::scan(&bytes))),
            Some(FileKind::Scl) => return Ok(Contents::Disk(scl::scan(&bytes))),
            _ => {}
        }
    }
    let mut sources = Sources::default();
    let input = Input::read(path, model, &mut sources);
    Ok(match input.map_err(|error| options::refuse(error, &sources, console))? {
        Input::Built(image) => Contents::Code(*image),
        Input::Snapshot(snapshot) => Contents::Snapshot(*snapshot),
        Input::Nex(nex) => Contents::Nex(*nex),
        Input::Tape(_) => return Err(Failure::usage(format!("{} is not a file", path.display()))),
        Input::Source(..) => {
            let message = format!("{} is source text, not a built file", path.display());
            return Err(Failure::Usage(
                Diagnostic::error(message).with_help("`usrc build` it first"),
            ));
        }
    })
}
