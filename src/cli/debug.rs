//! `usrc debug`, and `LET debug` in a running program.

mod fullscreen;
mod piped;

use std::collections::BTreeMap;
use std::io::{self, IsTerminal};

use super::Failure;
use super::console::Console;
use super::options;
use super::outputs::Outputs;
use super::run::StartArgs;
use super::terminal::StandardStreams;
use crate::build::Project;
use crate::cartridge::Cartridge;
use crate::debug::{Debugger, Front};
use crate::forth::Optimisation;
use crate::run::{self, Peripherals, Plan, Session};
use crate::source::Sources;
use crate::z80::Address;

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
    start: StartArgs,
}

/// What is left when the user has gone.
struct Visit {
    session: Session,
    sources: Sources,
    /// What O sent to each stream.
    streams: BTreeMap<u8, Vec<u8>>,
    verdict: Result<(), Failure>,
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
    let mut terminal = StandardStreams::new(console, !project.settings.streams.is_empty());
    let finished = run::execute(project, &plan, sources, &mut terminal);
    terminal.end_line();
    let finished = finished.map_err(|error| options::refuse(error, sources, console))?;
    let finished = finished.filter(|finished| finished.is_success).ok_or(Failure::Program)?;
    let mut outputs = Outputs::default();
    outputs.add_streams(&finished.streams, &project.settings.streams);
    outputs.commit(&sources.dependencies())?;
    terminal.failure.map_or(Ok(()), Err)
}

/// Serves `LET debug=address`, and comes back when BASIC is to go on.
pub fn attend(
    session: &mut Session,
    address: Address,
    sources: &mut Sources,
    streams: &[u8],
    console: Console,
) -> Result<(), Failure> {
    let debugger = Debugger::invoked(session.clone(), sources.clone(), address);
    let visit = visit(debugger, false, None, streams, console);
    let origin = session.origin;
    (*session, *sources) = (visit.session, visit.sources);
    session.origin = origin;
    for (stream, text) in visit.streams {
        session.machine.append_stream(stream, &text);
    }
    visit.verdict
}

fn visit(
    mut debugger: Debugger,
    runs_basic: bool,
    max_tstates: Option<u64>,
    streams: &[u8],
    console: Console,
) -> Visit {
    let is_terminal = io::stdin().is_terminal() && io::stdout().is_terminal();
    debugger.limit = match max_tstates {
        // A script has nobody to press BREAK.
        None if !is_terminal => debugger.machine().description().timing.time_limit(),
        None | Some(0) => u64::MAX,
        Some(tstates) => tstates,
    };
    let mut front = Front::new(debugger, streams);
    let verdict = match is_terminal {
        true => fullscreen::converse(&mut front, runs_basic, console),
        false => piped::converse(&mut front, runs_basic, console),
    };
    let (debugger, mut streams) = front.close();
    streams.retain(|_, text| !text.is_empty());
    let (mut session, sources) = debugger.leave();
    if !is_terminal {
        // It has been printed among the debugger's own lines.
        session.machine.take_output();
    }
    Visit { session, sources, streams, verdict }
}
