//! `usrc debug`.

use super::block_file::BlockFile;
use super::console::Console;
use super::debugger::visit;
use super::failure::Failure;
use super::options;
use super::outputs::Outputs;
use super::run::StartArgs;
use super::terminal::StandardStreams;
use crate::build::Project;
use crate::cartridge::Cartridge;
use crate::debug::Debugger;
use crate::forth::Optimisation;
use crate::run::{self, Interrupt, Peripherals, Plan, Session};
use crate::source::Sources;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  usrc debug game.asm                          the panel; ? shows its keys
  usrc debug game.tap game.json                a tape, with the labels of its map
  printf 'B draw\\nG\\nP hl\\n' | usrc debug game.asm")]
pub struct Args {
    /// Stop any one command after this many T-states; 0 is never
    /// [default: five emulated minutes from a pipe, never on a terminal]
    #[arg(long, value_name = "N")]
    max_tstates: Option<u64>,
    #[command(flatten)]
    pub start: StartArgs,
}

pub fn run(args: &Args, console: Console) -> Result<(), Failure> {
    let (mut project, peripherals, mut sources) = args.start.load(console)?;
    project.settings.optimisation = args.start.source.optimisation.unwrap_or(Optimisation::None);
    let mut trial_sources = sources.clone();
    let (session, products) = Session::start(&project, &peripherals, &mut trial_sources)
        .map_err(|error| options::refuse(error, &trial_sources, console))?;
    if session.iter().flat_map(|session| &session.cartridge).any(Cartridge::invokes_debugger) {
        return run_until_invoked(args, &project, peripherals, &mut sources, console);
    }
    console.check(&products.diagnostics, &trial_sources)?;
    let session = session.ok_or(Failure::Program)?;
    let runs_basic = session.machine.is_running_command();
    let debugger = Debugger::new(session, trial_sources);
    let visit = visit(debugger, runs_basic, args.max_tstates, &peripherals.streams, console);
    let misgivings = visit.session.misgivings(project.is_model_chosen);
    misgivings.for_each(|warning| console.report(&warning, &visit.sources));
    let mut outputs = Outputs::default();
    outputs.add_streams(&visit.streams, &project.settings.streams);
    outputs.commit(&visit.sources.dependencies())?;
    visit.verdict
}

/// A program with `LET debug` says for itself where the debugger opens.
fn run_until_invoked(
    args: &Args,
    project: &Project,
    peripherals: Peripherals,
    sources: &mut Sources,
    console: Console,
) -> Result<(), Failure> {
    let plan = Plan { max_tstates: args.max_tstates, peripherals, ..Plan::default() };
    let has_streams = !project.settings.streams.is_empty();
    let mut terminal =
        StandardStreams::new(console, Interrupt::default(), BlockFile::default(), has_streams);
    let finished = run::execute(project, &plan, sources, &mut terminal);
    terminal.end_line();
    let finished = finished.map_err(|error| options::refuse(error, sources, console))?;
    let Some(finished) = finished.filter(|finished| finished.is_success) else {
        return terminal.overrule(Err(Failure::Program));
    };
    let mut outputs = Outputs::default();
    outputs.add_streams(&finished.streams, &project.settings.streams);
    outputs.commit(&sources.dependencies())?;
    terminal.overrule(Ok(()))
}
