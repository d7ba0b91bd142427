//! The user's time in the debugger, on a terminal or through a pipe.

mod fullscreen;
mod piped;

use std::collections::BTreeMap;
use std::io::{self, IsTerminal};

use super::console::Console;
use super::failure::Failure;
use crate::debug::{Debugger, Front};
use crate::run::Session;
use crate::source::Sources;
use crate::z80::Address;

/// What is left when the user has gone.
pub struct Visit {
    pub session: Session,
    pub sources: Sources,
    /// What O sent to each stream.
    pub streams: BTreeMap<u8, Vec<u8>>,
    pub verdict: Result<(), Failure>,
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

pub fn visit(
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
