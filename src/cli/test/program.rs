//! Builds one program with its tests.

use std::path::{Path, PathBuf};

use super::args::Args;
use crate::build::{LoadError, Project};
use crate::cli::outputs::same_file;
use crate::run::{Interrupt, Subject};
use crate::source::{Diagnostic, Severity, Sources};

/// Builds `path` with the inputs of `--link` and with `more`. Its warnings are in the products.
pub fn build(
    path: &Path,
    more: &[&PathBuf],
    args: &Args,
    interrupt: &Interrupt,
    sources: &mut Sources,
) -> Result<(Project, Subject), LoadError> {
    let others = args.link.iter().chain(more.iter().copied());
    let others = others.filter(|other| !same_file(other, path)).cloned();
    let inputs: Vec<PathBuf> = std::iter::once(path.to_path_buf()).chain(others).collect();
    let mut project = Project::load(&inputs, args.settings(), sources)?;
    project.settings.is_abandoned = interrupt.flag();
    let subject = Subject::build(&mut project, sources)?;
    match subject.products.diagnostics.has_errors() {
        true => Err(LoadError::Source(subject.products.diagnostics)),
        false => Ok((project, subject)),
    }
}

/// The inputs of a project that the tests in `path` need: none if it builds alone, and else those
/// that it does not include.
pub fn modules_for<'a>(
    path: &Path,
    inputs: &'a [PathBuf],
    args: &Args,
    interrupt: &Interrupt,
) -> Vec<&'a PathBuf> {
    let mut sources = args.settings().sources();
    if inputs.is_empty() || build(path, &[], args, interrupt, &mut sources).is_ok() {
        return Vec::new();
    }
    let read = sources.dependencies();
    inputs.iter().filter(|input| !read.iter().any(|file| same_file(file, input))).collect()
}

/// Advice for a `path` that does not build, if it would with other files on the command line.
pub fn advise_linking(path: &Path, args: &Args, interrupt: &Interrupt) -> Option<Diagnostic> {
    /// Each trial is a build.
    const MOST_TRIED_ALONE: usize = 8;
    let others: Vec<&PathBuf> =
        args.paths.iter().filter(|other| !other.is_dir() && !same_file(other, path)).collect();
    let alone = others.chunks(1).filter(|_| (2..=MOST_TRIED_ALONE).contains(&others.len()));
    let builds = |more: &&[&PathBuf]| {
        let mut sources = args.settings().sources();
        !more.is_empty() && build(path, more, args, interrupt, &mut sources).is_ok()
    };
    let needed = std::iter::once(&others[..]).chain(alone).find(builds)?;
    let links = args.link.iter().chain(needed.iter().copied());
    let flags: String = links.map(|link| format!(" --link {}", link.display())).collect();
    let note = Diagnostic::new(Severity::Note, "each file that is named is a program of its own");
    Some(note.with_help(format!("to link them, use `usrc test {}{flags}`", path.display())))
}
