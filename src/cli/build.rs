//! `usrc build` and `usrc link`.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use super::console::{self, Console};
use super::depfile::{depfile, seen_from};
use super::failure::Failure;
use super::ledger::Ledger;
use super::options::{self, MachineArgs, ProjectArgs, SourceArgs};
use super::outputs::{self, Outputs};
use super::requested::Places;
use crate::asm::{FileContents, ListingOptions};
use crate::basic::SCREEN_STREAM;
use crate::build::{Encoder, Format, Goal, Input, LoadError, MapFormat, Project, Settings};
use crate::link::Products;
use crate::source::{Diagnostic, MessageFormat, Severity, Sources, printable};
use crate::z80::Address;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  usrc build game.asm -o game.tap
  usrc build game.asm sound.fs -o game.tap -o game.sna --map game.json --listing game.lst
  usrc build --dialect pasmo engine.asm -o engine.bin")]
pub struct BuildArgs {
    /// Assembly, Forth, a BASIC listing or tape, or what `link` takes [default: those of usrc.toml]
    #[arg(value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    project: ProjectArgs,
    #[command(flatten)]
    outputs: OutputArgs,
    /// Write an 80-column listing
    #[arg(long, value_name = "FILE")]
    listing: Option<PathBuf>,
    /// Show each instruction's T-states in the listing
    #[arg(long, requires = "listing")]
    tstates: bool,
    /// Build an interactive Forth that runs on the target, with the inputs' words in it
    #[arg(long)]
    pub resident: bool,
    /// Build again whenever a file that was read changes
    #[arg(long)]
    pub watch: bool,
    #[command(flatten)]
    pub source: SourceArgs,
}

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  usrc link main.obj main.json font.bin@0xc000 -o game.tap --entry start"
)]
pub struct LinkArgs {
    /// .obj, .hex or FILE.bin@ADDRESS, and .json or .sym maps for their symbols
    #[arg(value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    project: ProjectArgs,
    #[command(flatten)]
    outputs: OutputArgs,
    #[command(flatten)]
    target: MachineArgs,
}

#[derive(clap::Args)]
struct OutputArgs {
    /// Write the program: .tap .tzx .sna .z80 .nex .bin .hex .obj
    #[arg(short = 'o', long = "output", value_name = "OUT", value_parser = |path: &str| Format::of(path.as_ref()).map(|format| (PathBuf::from(path), format)))]
    programs: Vec<(PathBuf, Format)>,
    /// Write the symbols: .json .sym .sld, or a table as .map
    #[arg(long = "map", value_name = "FILE", value_parser = |path: &str| MapFormat::of(path.as_ref()).map(|format| (PathBuf::from(path), format)))]
    maps: Vec<(PathBuf, MapFormat)>,
    /// Write the files that were read, as a rule for make
    #[arg(long, value_name = "FILE")]
    depfile: Option<PathBuf>,
    /// Where the program starts
    #[arg(long, value_name = "NAME|ADDR")]
    entry: Option<String>,
    /// Put this in the gaps of a .bin
    #[arg(long, value_name = "BYTE", default_value = "0", value_parser = byte)]
    fill: u8,
    /// Show this .png or .scr while the tape loads, or as the snapshot starts
    #[arg(long, value_name = "FILE")]
    loading_screen: Option<PathBuf>,
    /// Write tapes that unpack themselves, and so load sooner
    #[arg(long)]
    compress: bool,
}

impl OutputArgs {
    fn settings(&self, source: &SourceArgs) -> Settings {
        let models = self.programs.iter().filter_map(|(_, format)| format.model());
        // The largest can run what is meant for the others.
        let model_of_outputs = models.max_by_key(|model| model.description().memory.banks());
        Settings {
            entry: self.entry.clone(),
            fill: self.fill,
            model_of_outputs,
            ..source.settings()
        }
    }
}

fn byte(text: &str) -> Result<u8, &'static str> {
    let value = text.parse::<Address>().ok().and_then(|number| u8::try_from(number.0).ok());
    value.ok_or("it must be a number from 0 to 255, such as 0xff")
}

pub fn build(args: &BuildArgs, ledger: &mut Ledger, console: Console) -> Result<(), Failure> {
    let settings = Settings { resident: args.resident, ..args.outputs.settings(&args.source) };
    let (project, sources) = options::load(&args.inputs, settings, console)?;
    let listing =
        args.listing.as_deref().map(|path| (path, ListingOptions { tstates: args.tstates }));
    Build { project, sources, args: &args.outputs, listing, console }.run(ledger)
}

pub fn link(args: &LinkArgs, ledger: &mut Ledger, console: Console) -> Result<(), Failure> {
    let source = SourceArgs { target: args.target.clone(), ..SourceArgs::default() };
    let settings = args.outputs.settings(&source);
    let (project, sources) = options::load(&args.inputs, settings, console)?;
    if let Some((path, _)) =
        project.inputs.iter().find(|(_, input)| matches!(input, Input::Source(..)))
    {
        let error = Diagnostic::error(format!(
            "{} is source, and `link` takes only built files",
            path.display()
        ));
        return Err(Failure::Usage(error.with_help("`usrc build` takes both")));
    }
    Build { project, sources, args: &args.outputs, listing: None, console }.run(ledger)
}

struct Build<'a> {
    project: Project,
    sources: Sources,
    args: &'a OutputArgs,
    listing: Option<(&'a Path, ListingOptions)>,
    console: Console,
}

impl Build<'_> {
    fn run(mut self, ledger: &mut Ledger) -> Result<(), Failure> {
        let screen = self.args.loading_screen.as_deref();
        options::add_screen(screen, &mut self.project, &mut self.sources, self.console)?;
        let is_raw = |(_, format): &(PathBuf, Format)| format.is_raw();
        let is_debugged = self.args.maps.iter().any(|(_, format)| *format == MapFormat::Sld);
        let goal = Goal {
            raw: self.args.programs.iter().all(is_raw),
            placements: is_debugged,
            outline: is_debugged,
            listing: self.listing.map(|(_, options)| options),
            ..Goal::default()
        };
        let mut products =
            self.project.build(goal, &mut self.sources).map_err(|error| self.refuse(error))?;
        let has_bin = self.args.programs.iter().any(|(_, format)| *format == Format::Bin);
        if has_bin && !products.diagnostics.has_errors() {
            products.diagnostics.extend(self.project.skipped_ends(&products.image, &self.sources));
        }
        let listed = products.streams.get(&SCREEN_STREAM).map_or(Ok(()), console::print);
        if let Err(failure @ Failure::Usage(_)) = listed {
            return Err(failure);
        }
        self.show(&products)?;
        let encoder = Encoder { project: &self.project, compress: self.args.compress };
        let mut outputs = self.outputs(&products, &encoder).map_err(|error| self.refuse(error))?;
        let dependencies = self.sources.dependencies();
        let places = Places {
            prefix: Path::new(""),
            folders: self.args.programs.iter().map(|(path, _)| outputs::folder_of(path)).collect(),
            chosen: Vec::new(),
            inputs: &dependencies,
            appends_to_old_files: false,
        };
        let warnings = places.add(&products.files, &encoder, &mut outputs);
        self.console.check(&warnings.map_err(|error| self.refuse(error))?, &self.sources)?;
        if outputs.paths().next().is_none() && !products.streams.contains_key(&SCREEN_STREAM) {
            return Err(Failure::Usage(
                Diagnostic::error("there is nothing to write")
                    .with_help("name an output, as in `-o game.tap`"),
            ));
        }
        if let Some(path) = &self.args.depfile {
            let named: Vec<&Path> =
                self.project.inputs.iter().map(|(path, _)| path.as_path()).collect();
            let mut targets: Vec<&Path> =
                self.args.programs.iter().map(|(path, _)| path.as_path()).collect();
            if targets.is_empty() {
                targets.extend(outputs.paths());
            }
            let folder = &self.project.settings.shared.make_folder;
            let paths = [&targets, &dependencies, &named]
                .map(|paths| Vec::from_iter(paths.iter().map(|path| seen_from(folder, path))));
            let [targets, dependencies, named] =
                paths.each_ref().map(|paths| Vec::from_iter(paths.iter().map(PathBuf::as_path)));
            outputs.add(path, depfile(&targets, &dependencies, &named)?);
        }
        let saving = self.saving(&products, &encoder).map_err(|error| self.refuse(error.into()))?;
        ledger.enter(&outputs, &dependencies)?;
        outputs.commit(&dependencies)?;
        let shows_nothing = screen.is_some() && goal.raw && products.files.is_empty();
        let unused = shows_nothing.then(|| {
            let message = "the loading screen is left out: no output is a tape or a snapshot";
            Diagnostic::new(Severity::Note, message)
        });
        saving.iter().chain(&unused).for_each(|note| self.console.report(note, &self.sources));
        listed
    }

    /// What `--compress` did for the tapes that flags or the source ask for.
    fn saving(
        &self,
        products: &Products,
        encoder: &Encoder<'_>,
    ) -> Result<Option<Diagnostic>, Diagnostic> {
        if !encoder.compress {
            return Ok(None);
        }
        let has_tape = self.args.programs.iter().any(|(_, format)| format.is_tape());
        let requested = products.files.iter().find_map(|file| match &file.contents {
            FileContents::Tape(image) => Some(&**image),
            _ => None,
        });
        Ok(Some(match has_tape.then_some(&products.image).or(requested) {
            Some(image) => encoder.saving(image)?,
            None => Diagnostic::new(
                Severity::Note,
                "compression packed nothing: no output is a tape of the whole program",
            ),
        }))
    }

    fn refuse(&self, error: LoadError) -> Failure {
        options::refuse(error, &self.sources, self.console)
    }

    /// Shows what the build printed and said, and fails if it did.
    fn show(&self, products: &Products) -> Result<(), Failure> {
        match self.console.format() {
            _ if products.printed.is_empty() => {}
            MessageFormat::Human => console::eprint(&format!(
                "{}\n",
                printable(products.printed.trim_end_matches('\n'))
            )),
            _ => self
                .console
                .report(&Diagnostic::new(Severity::Note, products.printed.as_str()), &self.sources),
        }
        let waits =
            products.wait_on_error && self.console.is_watched() && std::io::stdin().is_terminal();
        self.console.check_pausing(&products.diagnostics, &self.sources, waits)
    }

    fn outputs(&self, products: &Products, encoder: &Encoder<'_>) -> Result<Outputs, LoadError> {
        let mut outputs = Outputs::default();
        for (path, format) in &self.args.programs {
            for (path, bytes) in encoder.files(products, path, *format)? {
                outputs.add(&path, bytes);
            }
        }
        for (path, format) in &self.args.maps {
            outputs.add(path, format.encode(&products.image, &self.sources));
        }
        if let Some((path, _)) = self.listing {
            outputs.add(path, products.listing.as_deref().unwrap_or_default());
        }
        outputs.add_streams(&products.streams, &self.project.settings.streams);
        Ok(outputs)
    }
}
