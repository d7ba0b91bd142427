//! Turns what has been played into a check of the project.

use std::path::{Path, PathBuf};

use super::origin::{NewCheck, Origin, Proposal};
use crate::build::manifest::FILE_NAME;
use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::cli::outputs::Outputs;
use crate::cli::test;
use crate::play::Moment;
use crate::run::Interrupt;
use crate::source::Diagnostic;

const FOLDER: &str = "checks";
const LONGEST_STEM: usize = 40;

/// Adds the check only if it passes, and says what has been written.
pub fn save(
    name: &str,
    moment: &Moment<'_>,
    origin: &dyn Origin,
    interrupt: &Interrupt,
    console: Console,
) -> Result<String, Failure> {
    let name = name.trim();
    if name.is_empty() || name.contains(char::is_control) {
        return Err(Failure::usage("a check needs a name of one line"));
    } else if !moment.machine.description().ports.has_ula {
        return Err(Failure::usage("this machine has no screen for a check to expect"));
    }
    let files = |keys: &Path, screen: &Path| {
        let mut outputs = Outputs::default();
        outputs.add(keys, moment.script());
        outputs.add(screen, moment.picture().to_png());
        outputs
    };
    let scratch = tempfile::tempdir().map_err(|error| Failure::unwritable("a trial", &error))?;
    let [keys, screen] = &["check.keys", "check.png"].map(|name| scratch.path().join(name));
    let trial =
        NewCheck { name, keys, screen, frames: moment.frames(), model: moment.machine.model() };
    files(keys, screen).commit(&[])?;
    let Proposal { args, other_flags, .. } = origin.with_check(trial)?;
    if !test::passes(&args, interrupt, console)? {
        let error = Diagnostic::error("the check fails when it is tried, so it has not been added");
        let note =
            |key| format!("{FILE_NAME} gives checks a `{key}` that this was not played with");
        return Err(Failure::Usage(
            other_flags.iter().map(note).fold(error, Diagnostic::with_note),
        ));
    }

    let [keys, screen] = &unused_paths(name);
    let mut outputs = files(keys, screen);
    outputs.add(FILE_NAME, origin.with_check(NewCheck { keys, screen, ..trial })?.text);
    std::fs::create_dir_all(FOLDER).map_err(|error| Failure::unwritable(FOLDER, &error))?;
    outputs.commit(&[])?;
    Ok(format!(
        "{FILE_NAME} has the check \"{name}\", with {} and {}",
        keys.display(),
        screen.display()
    ))
}

/// For the script and the screen. They are in `checks/` whatever the name has in it.
fn unused_paths(name: &str) -> [PathBuf; 2] {
    let words = name.split(|it: char| !it.is_ascii_alphanumeric()).filter(|it| !it.is_empty());
    let mut stem = words.collect::<Vec<_>>().join("-").to_ascii_lowercase();
    stem.truncate(LONGEST_STEM);
    let stem = if stem.is_empty() { "check" } else { &stem };
    let stems = (1..).map(|count| if count == 1 { stem.into() } else { format!("{stem}-{count}") });
    let mut pairs =
        stems.map(|stem| ["keys", "png"].map(|it| format!("{FOLDER}/{stem}.{it}").into()));
    let is_unused = |pair: &[PathBuf; 2]| pair.iter().all(|path| path.symlink_metadata().is_err());
    pairs.find(is_unused).unwrap_or_default()
}
