//! `usrc forth`: a prompt on a terminal, or a filter on a pipe.

mod break_key;
mod driver;
mod editor;
mod session;
mod stdin;

use std::io::{self, BufRead, IsTerminal};
use std::path::PathBuf;

use super::block_file::{self, BlockFile};
use super::console::{self, Console};
use super::failure::Failure;
use super::options::{self, SourceArgs};
use super::outputs::Outputs;
use crate::build::{Goal, Input, LoadError, Project, SourceKind};
use crate::forth::{Options, Vocabulary};
use crate::image::Image;
use crate::machine::Machine;
use crate::run::Peripherals;
use crate::source::{Diagnostic, Sources};
use driver::PromptDriver;
use session::Session;
use stdin::read_line;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  usrc forth words.fs sprites.asm
  echo '6 7 * .' | usrc forth --forth standard")]
pub struct Args {
    /// Forth to load first, and any assembly or built files for it to use
    files: Vec<PathBuf>,
    #[command(flatten)]
    source: SourceArgs,
}

pub fn run(args: &Args, console: Console) -> Result<(), Failure> {
    let (mut project, mut sources) = options::load(&args.files, args.source.settings(), console)?;
    let files = project.forth_files();
    let mut text: String =
        files.iter().flat_map(|&file| [sources.file(file).text(), "\n"]).collect();
    let is_terminal = io::stdin().is_terminal();
    if !is_terminal && project.vocabulary().is_none() {
        // Whatever has arrived is looked at, without waiting for a writer that wants answers.
        text += &String::from_utf8_lossy(io::stdin().lock().fill_buf().unwrap_or_default());
    }
    let vocabulary = project.vocabulary().or_else(|| Vocabulary::shown_by(&text));
    let options = project.forth_options(Goal::default(), &sources);
    let (machine, linked) = start(&mut project, &mut sources)
        .map_err(|error| options::refuse(error, &sources, console))?;
    let usual = if project.model.description().has_sinclair_rom() {
        Vocabulary::Usource
    } else {
        Vocabulary::Standard
    };
    let options = Options { vocabulary: vocabulary.unwrap_or(usual), linked, ..options };
    let driver = PromptDriver::new(BlockFile::of(&project, &sources), is_terminal);
    let mut session =
        Session::new(options, vocabulary.is_some(), machine, sources, driver, console);
    if is_terminal {
        break_key::catch();
    }
    files.into_iter().try_for_each(|file| session.interpret(file))?;
    let ending =
        if is_terminal { editor::converse(&mut session) } else { filter(&mut session, console) };

    let mut outputs = Outputs::default();
    let streams = &project.settings.streams;
    let written = streams.keys().map(|&stream| (stream, session.machine.take_stream(stream)));
    outputs.add_streams(&written.filter(|(_, bytes)| !bytes.is_empty()).collect(), streams);
    let written = outputs.commit(&block_file::protected(&project, &session.sources));
    session.driver.finish(&session.machine).and(written).and(ending)
}

/// A machine with every input that is not Forth built and loaded.
fn start(project: &mut Project, sources: &mut Sources) -> Result<(Machine, Image), LoadError> {
    project.inputs.retain(|(_, input)| !matches!(input, Input::Source(SourceKind::Forth, _)));
    let mut machine = project.machine(project.model)?;
    Peripherals::of(project).connect(&mut machine);
    if project.inputs.is_empty() {
        return Ok((machine, Image::default()));
    }
    let products = project.build(Goal::default(), sources)?;
    if products.diagnostics.has_errors() {
        return Err(LoadError::Source(products.diagnostics));
    }
    machine.load(&products.image)?;
    Ok((machine, products.image))
}

/// Reads a pipe. Only what the words print goes out, and then any cells that are left.
fn filter(session: &mut Session, console: Console) -> Result<(), Failure> {
    while let Some(line) = (!session.forth.has_said_bye()).then(read_line).flatten() {
        session.enter(line, read_line)?;
    }
    session.driver.end_line()?;
    if session.forth.is_defining() {
        session.has_failed = true;
        console.report(&Diagnostic::error("the input ended within a definition"), &session.sources);
    }
    if !session.forth.stack(&session.machine).is_empty() {
        console::print(session.stack() + "\n")?;
    }
    if session.has_failed { Err(Failure::Program) } else { Ok(()) }
}
