//! The command from its start to Ctrl-C.

use std::path::{Path, PathBuf};

use super::builds::Builds;
use super::origin::Origin;
use super::stage::Stage;
use crate::build::{Shared, SourceKind};
use crate::cli::console::{self, Console};
use crate::cli::failure::Failure;
use crate::cli::outputs::{self, Outputs};
use crate::cli::signals::Signals;
use crate::play::{self, Played};
use crate::serve::page::Server;
use crate::source::{Diagnostic, Severity, Sources};

pub fn run(origin: &dyn Origin, shared: &Shared) -> Result<(), Failure> {
    let (args, console) = origin.flags(shared)?;
    let port = args.port.unwrap_or(0);
    let server = Server::start(port)
        .map_err(|error| Failure::usage(format!("cannot listen on port {port}: {error}")))?;
    let url = server.url().to_owned();
    let signals = Signals::catch();
    let builds = Builds::new(origin, shared.clone(), signals.interrupt());
    let mut stage = Stage::new(server, builds, origin, signals.interrupt(), console);
    stage.describe(|facts| {
        (facts.replays, facts.has_project) =
            (args.replay, args.start.source.shared.manifest.is_some());
    });
    // A program with errors can be mended while the page shows them.
    let first = match stage.build() {
        Err(Failure::Usage(_) | Failure::Call) => return Err(Failure::Call),
        built => built.ok(),
    };
    if let Some(path) = &args.record {
        check_can_record(path, stage.inputs().iter().chain(&args.start.inputs))?;
        signals.catch_hang_up();
    }
    console::print(format!("{url}\n"))?;
    if !args.no_open {
        open_browser(url, console);
    }
    let played = first.or_else(|| stage.await_program()).map(|it| play::play(it, &mut stage));
    if let Some((path, played)) = args.record.as_deref().zip(played) {
        record(path, played, stage.inputs(), console)?;
    }
    signals.overrule(Ok(()))
}

fn record(
    path: &Path,
    played: Played,
    inputs: &[PathBuf],
    console: Console,
) -> Result<(), Failure> {
    if !played.has_moves {
        let is_kept = path.is_file();
        let outcome = if is_kept { "is left as it was" } else { "has none" };
        let message = format!(
            "no key has been pressed since the program last started, so {} {outcome}",
            path.display()
        );
        console.report(&Diagnostic::new(Severity::Note, message), &Sources::default());
        if is_kept {
            return Ok(());
        }
    }
    let mut outputs = Outputs::default();
    outputs.add(path, played.script);
    outputs.commit(&Vec::from_iter(inputs.iter().map(PathBuf::as_path)))
}

/// Before an hour has been played for nothing.
fn check_can_record<'a>(
    path: &Path,
    mut inputs: impl Iterator<Item = &'a PathBuf>,
) -> Result<(), Failure> {
    if let Some(input) = inputs.find(|input| outputs::same_file(input, path)) {
        return Err(Failure::usage(format!(
            "--record would replace the input {}",
            input.display()
        )));
    } else if SourceKind::of(path).is_some() {
        return Err(Failure::usage(format!(
            "--record would write {}, which is named as source is",
            path.display()
        )));
    }
    outputs::probe(path).map_err(|error| Failure::unwritable(path.display(), &error))
}

/// Some openers last for as long as the browser does.
fn open_browser(url: String, console: Console) {
    std::thread::spawn(move || {
        if open::that(url).is_err() {
            let note = Diagnostic::new(Severity::Note, "no browser has opened; go to that address");
            console.report(&note, &Sources::default());
        }
    });
}
