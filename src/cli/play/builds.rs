//! Builds the program that is played, and tells when it needs building again.

use std::path::{Path, PathBuf};

use super::args::Args;
use super::origin::Origin;
use crate::build::Shared;
use crate::cli::block_file::{self, BlockFile};
use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::cli::options;
use crate::cli::watch::Watcher;
use crate::play::Program;
use crate::run::{Interrupt, Session};
use crate::source::{Diagnostic, Severity, Sources, Watchlist};

/// A program, and what the command needs to know of it.
pub struct Built {
    pub program: Program,
    pub name: String,
    pub blocks: BlockFile,
    /// The files that no output may replace.
    pub inputs: Vec<PathBuf>,
}

pub struct Builds<'a> {
    origin: &'a dyn Origin,
    shared: Shared,
    watcher: Watcher,
    interrupt: Interrupt,
}

impl<'a> Builds<'a> {
    pub fn new(origin: &'a dyn Origin, shared: Shared, interrupt: Interrupt) -> Self {
        Self { origin, watcher: Watcher::new(shared.watchlist.clone()), shared, interrupt }
    }

    /// Whether a file of the last build has been changed.
    pub fn is_stale(&mut self) -> bool {
        self.watcher.look().is_some()
    }

    /// The command has itself changed `path`, in a way that needs no build.
    pub fn overlook(&self, path: &Path) {
        self.shared.watchlist.accept(path);
    }

    pub fn build(&mut self) -> Result<Built, Failure> {
        self.shared.watchlist = Watchlist::keeping();
        let flags = self.origin.flags(&self.shared);
        let built = flags.and_then(|(args, console)| self.build_with(&args, console));
        self.watcher = Watcher::new(self.shared.watchlist.clone());
        built
    }

    fn build_with(&self, args: &Args, console: Console) -> Result<Built, Failure> {
        let (mut project, mut peripherals, mut sources) = args.start.load(console)?;
        // The player's keys go on from a script, even an empty one, and count frames from its start.
        let keys = peripherals.keys.get_or_insert_default().clone();
        project.settings.is_abandoned = self.interrupt.flag();
        let (session, products) = Session::start(&project, &peripherals, &mut sources)
            .map_err(|error| options::refuse(error, &sources, console))?;
        if !products.printed.is_empty() {
            console.report(&Diagnostic::new(Severity::Note, products.printed.trim_end()), &sources);
        }
        console.check(&products.diagnostics, &sources)?;
        if !peripherals.streams.is_empty() {
            let warning = Diagnostic::warning("`usrc play` writes no stream to its file");
            console.report(&warning, &Sources::default());
        }
        let name = args.start.inputs.first().and_then(|path| path.file_name()).unwrap_or_default();
        Ok(Built {
            name: name.to_string_lossy().into(),
            blocks: BlockFile::of(&project, &sources),
            inputs: block_file::protected(&project, &sources)
                .into_iter()
                .map(PathBuf::from)
                .collect(),
            program: Program {
                session: session.ok_or(Failure::Program)?,
                sources,
                guards: args.guards.check.clone(),
                keys,
                is_model_chosen: project.is_model_chosen,
            },
        })
    }
}
