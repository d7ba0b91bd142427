//! `usrc inspect`

use std::path::{Path, PathBuf};

use super::Failure;
use super::console::{Console, print};
use crate::basic::list;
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
    basic: Option<std::num::NonZeroUsize>,
    /// Take labels from a .json or .sym map
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// The machine that the code is for; `next` adds its opcodes
    #[arg(long)]
    machine: Option<Model>,
}

pub fn inspect(args: &Args, console: Console) -> Result<(), Failure> {
    let refuse = |path: &Path, problem: &dyn std::fmt::Display| {
        let message = format!("{}: {problem}", path.display());
        console.report(&Diagnostic::error(message), &Sources::default());
        Failure::Program
    };
    let map = match args.map.as_ref().or(args.bare_map.as_ref()) {
        Some(path) => read_map(path)?.map_err(|error| refuse(path, &error))?,
        None => Image::default(),
    };
    let (path, start) = split_address(&args.file)?;
    let contents = read(path, start)?.map_err(|error| refuse(path, &error))?;
    let text = if args.disassemble {
        let mut image = contents.code();
        let models = [args.machine.unwrap_or(image.model), map.model];
        image.model = args
            .machine
            .or(models.into_iter().find(|model| *model != Model::Spectrum48))
            .unwrap_or_default();
        image.entry = image.entry.or(map.entry);
        image.symbols = map.symbols;
        if image.segments.is_empty() && contents.fault().is_none() {
            return Err(refuse(path, &"it holds no code whose address is known"));
        }
        disassemble(&image)
    } else if let Some(number) = args.basic {
        let programs = contents.programs();
        match (programs.get(number.get() - 1), contents.fault()) {
            (Some(program), _) => list(program),
            (None, Some(fault)) => return Err(refuse(path, fault)),
            (None, None) => {
                let problem =
                    format!("there is no BASIC program {number}; it holds {}", programs.len());
                return Err(refuse(path, &problem));
            }
        }
    } else {
        contents.describe(&SymbolIndex::new(&map.symbols))
    };
    print(printable(&text).as_bytes())?;
    contents.fault().map_or(Ok(()), |fault| Err(refuse(path, fault)))
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn split_address(argument: &Path) -> Result<(&Path, Option<Address>), Failure> {
    match argument.to_str().and_then(|text| text.rsplit_once('@')) {
        Some((path, address)) if !argument.exists() && Path::new(path).exists() => {
            Ok((Path::new(path), Some(address.parse().map_err(Failure::usage)?)))
        }
        _ => Ok((argument, None)),
    }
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
        ("hex", _) => hex::read(bytes).map(Contents::Code),
        ("obj", _) => obj::read(bytes).map(Contents::Code),
        _ => {
            let name = path.display();
            return Err(Failure::usage(format!("give {name} an address, as in {name}@8000h")));
        }
    })
}
