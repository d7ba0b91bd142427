//! `usrc sjasmplus`.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::job;
use super::sjasmplus_flags::{Flags, HELP, Naming, PathStyle, Verbosity};
use crate::asm::{self, Assembly, Dialect, PastEnd, Purpose};
use crate::build::{Encoder, Input, LoadError, Project, Settings, SourceKind};
use crate::cli::console::{self, Console};
use crate::cli::failure::Failure;
use crate::cli::outputs::{self, Outputs};
use crate::cli::requested::Places;
use crate::formats::{equates, lst, sld};
use crate::source::{Diagnostic, Diagnostics, FileId, Search, Severity, SourceFile, Sources, Span};

/// The release whose behaviour is followed. Scripts ask for it to see what they may use.
const PEER_VERSION: &str = "1.23.1";

pub fn run(arguments: &[OsString]) -> Result<(), Failure> {
    let preset = std::env::var_os("SJASMPLUSOPTS").unwrap_or_default();
    let preset = job::text_of(&preset)?.split_whitespace().map(OsString::from);
    let flags = Flags::parse(&preset.chain(arguments.iter().cloned()).collect::<Vec<_>>())?;
    if flags.wants_help {
        return console::print(HELP);
    }
    if flags.wants_version {
        let own = concat!("usrc ", env!("CARGO_PKG_VERSION"), ", standing in for SjASMPlus v");
        console::eprint(&format!("{}{PEER_VERSION}\n", if flags.hides_logo { "" } else { own }));
    }
    match flags.sources.is_empty() {
        true if flags.wants_version => Ok(()),
        true => Err(Failure::Usage(
            Diagnostic::error("no source file is named").with_help("`--help` shows the usage"),
        )),
        false => Run::assemble(flags)?.finish(),
    }
}

/// A source that has been assembled.
struct Run {
    flags: Flags,
    sources: Sources,
    /// One for each of the flags' sources.
    files: Vec<FileId>,
    assembly: Assembly,
    /// Finding a file's real path is too slow to do for each of its lines.
    shown_paths: RefCell<BTreeMap<PathBuf, String>>,
}

impl Run {
    fn assemble(flags: Flags) -> Result<Self, Failure> {
        if let Some(folder) =
            flags.include_dirs.iter().find(|folder| !Path::new(".").join(folder).is_dir())
        {
            return Err(Failure::usage(format!(
                "the include path {} is no folder",
                folder.display()
            )));
        }
        let folders = flags.include_dirs.iter().rev().cloned().collect();
        let mut sources = Sources::searching(folders, Search::WithoutLibrary);
        let files = flags.sources.iter().map(|path| job::read_source(path, &mut sources));
        let files = files.collect::<Result<Vec<_>, _>>()?;
        let prelude = sources.add_text("<command line>", flags.prelude.as_str());
        let options = asm::Options {
            dialect: Some(Dialect::Sjasmplus),
            defines: flags.defines.clone(),
            past_end: if flags.has_long_addresses { PastEnd::Allowed } else { PastEnd::Warning },
            opens_hex: flags.hex.is_some(),
            label_order: flags.order,
            outline: flags.sld.is_some(),
            transcript: flags.listing.is_some() || flags.verbosity == Verbosity::Listing,
            name_table: flags.symbols.is_some() || flags.lists_labels,
            ..asm::Options::default()
        };
        let assembly = job::assemble([&[prelude], &files[..]].concat(), &options, &mut sources);
        Ok(Self { flags, sources, files, assembly, shown_paths: RefCell::default() })
    }

    fn finish(self) -> Result<(), Failure> {
        if self.flags.verbosity == Verbosity::Listing {
            console::eprint(&self.whole_listing());
        }
        let mut diagnostics = self.assembly.diagnostics.clone();
        if self.flags.denies_warnings && diagnostics.warnings() > 0 {
            diagnostics.push(Diagnostic::error("there are warnings, and `--syntax=w` was given"));
        }
        let mut outputs = None;
        if !diagnostics.has_errors() {
            match self.outputs() {
                Ok((made, warnings)) => {
                    diagnostics.append(warnings);
                    outputs = Some(made);
                }
                Err(LoadError::Source(errors)) => diagnostics.append(errors),
                Err(LoadError::Call(message)) => diagnostics.push(Diagnostic::error(message)),
            }
        }
        self.show(&diagnostics);
        outputs.ok_or(Failure::Program)?.commit(&self.sources.dependencies())?;
        Ok(())
    }

    /// With warnings.
    fn outputs(&self) -> Result<(Outputs, Diagnostics), LoadError> {
        let Self { flags, assembly, sources, .. } = self;
        let mut outputs = Outputs::default();
        if let Some(path) = &flags.raw {
            job::add_output(&mut outputs, path, assembly.raw());
        }
        if let Some(path) = &flags.symbols {
            outputs.add(path, equates::sjasmplus(&assembly.names, flags.order));
        }
        match &flags.listing {
            Some(Naming::Given(path)) => outputs.add(path, self.whole_listing()),
            Some(Naming::AfterSource) => {
                for (file, text) in self.listings() {
                    if let Some(path) = sources.file(file).path().map(|it| it.with_extension("lst"))
                        && !outputs.includes(&path)
                    {
                        outputs.add(path, text + &self.labels());
                    }
                }
            }
            None => {}
        }
        if let Some(naming) = &flags.sld {
            let path = match naming {
                Naming::Given(path) => path.clone(),
                Naming::AfterSource => self.first_source().with_extension("sld.txt"),
            };
            let name_of = |file: &SourceFile| file.path().map(|_| self.name_of(file));
            outputs.add(path, sld::write(&assembly.image, sources, name_of));
        }
        let warnings = self.add_requested(&mut outputs)?;
        // Makefiles count on this file even if nothing is exported.
        if let Some(path) = flags.exports.as_ref().filter(|path| !outputs.includes(path)) {
            outputs.add(path, "");
        }
        Ok((outputs, warnings))
    }

    fn add_requested(&self, outputs: &mut Outputs) -> Result<Diagnostics, LoadError> {
        let chosen = [(Purpose::Hex, &self.flags.hex), (Purpose::Exports, &self.flags.exports)];
        let chosen =
            chosen.map(|(purpose, path)| Some((purpose, job::output_path(path.as_ref()?))));
        let chosen: Vec<(Purpose, &Path)> = chosen.into_iter().flatten().collect();
        let named = outputs
            .paths()
            .chain(chosen.iter().map(|&(_, path)| path))
            .filter(|path| !outputs::is_device(path));
        let named: Vec<PathBuf> = named.map(|path| outputs::folder_of(path).into()).collect();
        let prefix = self.flags.prefix.as_path();
        let places = Places {
            prefix,
            folders: named.iter().map(PathBuf::as_path).chain([prefix]).collect(),
            chosen,
            inputs: &self.sources.dependencies(),
            appends_to_old_files: true,
        };
        let mut project = Project::load(&[], Settings::default(), &mut Sources::default())?;
        let source = Input::Source(SourceKind::Assembly, self.files[0]);
        project.inputs.push((self.first_source().into(), source));
        let encoder = Encoder { project: &project, compress: false };
        places.add(&self.assembly.files, &encoder, outputs)
    }

    /// What outputs are named after.
    fn first_source(&self) -> &Path {
        let mut paths = self.files.iter().filter_map(|&file| self.sources.file(file).path());
        paths.next().unwrap_or(Path::new("asm"))
    }

    /// One for each source.
    fn listings(&self) -> impl Iterator<Item = (FileId, String)> {
        let Assembly { statements, bytes, .. } = &self.assembly;
        let listings = lst::write(statements, bytes, &self.sources, |file| self.name_of(file));
        listings.into_iter().filter(|(file, _)| self.files.contains(file))
    }

    fn whole_listing(&self) -> String {
        self.listings().map(|(_, text)| text).chain([self.labels()]).collect()
    }

    fn labels(&self) -> String {
        if self.flags.lists_labels {
            lst::labels(&self.assembly.names, self.flags.order)
        } else {
            String::new()
        }
    }

    fn name_of(&self, file: &SourceFile) -> String {
        let Some(path) = file.path() else { return file.name().into() };
        let mut known = self.shown_paths.borrow_mut();
        known.entry(path.into()).or_insert_with(|| shown(path, self.flags.paths)).clone()
    }

    /// In sjasmplus's form, for the editors that are set up to read it.
    fn show(&self, diagnostics: &Diagnostics) {
        let colours = Console::coloured(self.flags.colour).colours(&std::io::stderr());
        let place = |span: Span| {
            let file = self.sources.file_of(span);
            format!("{}({}): ", self.name_of(file), file.line_of(span))
        };
        for diagnostic in job::all_of(diagnostics) {
            let (least, colour) = match diagnostic.severity {
                Severity::Error => (Verbosity::Errors, "31"),
                Severity::Warning => (Verbosity::Warnings, "33"),
                Severity::Note => {
                    console::eprint(&format!("> {}\n", job::one_line(&diagnostic)));
                    continue;
                }
            };
            if self.flags.verbosity >= least {
                let severity = diagnostic.severity.as_str();
                let text = format!("{severity}: {}", job::one_line(&diagnostic));
                let text = if colours { format!("\x1b[{colour}m{text}\x1b[0m") } else { text };
                let at = diagnostic.span.map(place).unwrap_or_default();
                console::eprint(&format!("{at}{text}\n"));
                for (span, label) in &diagnostic.related {
                    console::eprint(&format!("{}^ {label}\n", place(*span)));
                }
            }
        }
        if self.flags.verbosity == Verbosity::Summary {
            let (errors, warnings) = (diagnostics.errors(), diagnostics.warnings());
            console::eprint(&format!("Errors: {errors}, warnings: {warnings}\n"));
        }
    }
}

/// A file outside the working folder is named by its absolute path.
fn shown(path: &Path, style: PathStyle) -> String {
    let real = path.canonicalize().unwrap_or_else(|_| path.into());
    let working = Path::new(".").canonicalize().unwrap_or_default();
    let shown = match style {
        PathStyle::Absolute => &real,
        PathStyle::Relative => real.strip_prefix(working).unwrap_or(&real),
        PathStyle::NameOnly => real.file_name().map_or(path, Path::new),
    };
    shown.display().to_string()
}
