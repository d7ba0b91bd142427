//! `usrc inspect`

use std::fmt::Display;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use super::console::{Console, print};
use super::{Failure, options};
use crate::basic::list;
use crate::build::{extension, split_address};
use crate::formats::inspect::{Contents, disassemble};
use crate::formats::{FormatError, bin, hex, json_map, nex, obj, sna, sym, tap, tzx, z80};
use crate::image::{Image, Model, SymbolIndex};
use crate::source::{Diagnostic, Sources, printable, read_limited};
use crate::z80::Address;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  usrc inspect game.tap
  usrc inspect game.tap --basic > loader.bas
  usrc inspect game.bin@8000h --disassemble --map game.json > game.asm")]
pub struct Args {
    /// A .tap, .tzx, .sna, .z80, .nex, .hex, .obj or .com file, or FILE.bin@ADDR
    file: PathBuf,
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
    let refuse = |path: &Path, problem: &dyn Display| {
        let message = format!("{}: {problem}", path.display());
        console.report(&Diagnostic::error(message), &Sources::default());
        Failure::Program
    };
    let map = match args.map.as_ref().or(args.bare_map.as_ref()) {
        Some(path) => read_map(path)?.map_err(|error| refuse(path, &error))?,
        None => Image::default(),
    };
    let (path, start) = split_address(&args.file)
        .map_err(|error| options::refuse(error, &Sources::default(), console))?;
    let contents = read(&path, start)?.map_err(|error| refuse(&path, &error))?;
    let text = match args.basic {
        Some(number) => program(&contents, number),
        None if args.disassemble => source(&contents, map, args.machine),
        None => Ok(contents.describe(&SymbolIndex::new(&map.symbols))),
    };
    if let Ok(text) = &text {
        print(printable(text).as_bytes())?;
    }
    match (contents.fault(), text) {
        (Some(fault), _) => Err(refuse(&path, fault)),
        (None, Err(problem)) => Err(refuse(&path, &problem)),
        (None, Ok(_)) => Ok(()),
    }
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

fn read_map(path: &Path) -> Result<Result<Image, FormatError>, Failure> {
    let read = if extension(path) == "json" { json_map::read } else { sym::read };
    Ok(read(&read_limited(path)?))
}

fn read(path: &Path, start: Option<Address>) -> Result<Result<Contents, FormatError>, Failure> {
    let bytes = &read_limited(path)?;
    Ok(match (extension(path).as_str(), start) {
        (_, Some(start)) => bin::read(bytes, start).map(Contents::Code),
        ("com", _) => bin::read(bytes, Address(0x100))
            .map(|image| Contents::Code(Image { model: Model::Cpm, ..image })),
        ("tap", _) => Ok(Contents::Tape(tap::scan(bytes))),
        ("tzx", _) => Ok(Contents::Tape(tzx::scan(bytes))),
        ("sna", _) => sna::read(bytes).map(Contents::Snapshot),
        ("z80", _) => z80::read(bytes).map(Contents::Snapshot),
        ("nex", _) => nex::read(bytes).map(Contents::Nex),
        ("hex" | "ihx", _) => hex::read(bytes).map(Contents::Code),
        ("obj", _) => obj::read(bytes).map(Contents::Code),
        _ => {
            let name = path.display();
            return Err(Failure::usage(format!("give {name} an address, as in {name}@8000h")));
        }
    })
}
