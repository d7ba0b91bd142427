//! Says how a run ended and, if badly, where.

use std::ops::ControlFlow;

use super::atlas::Atlas;
use super::session::Session;
use crate::basic::sysvars::{PPC, SUBPPC};
use crate::image::Location;
use crate::machine::{Machine, Observer, Stop};
use crate::source::{Diagnostic, Span};
use crate::z80::Address;

/// How long to watch for a program that is in the ROM to come out, and how deep to look for its
/// return address if it does not.
const SAMPLED_FRAMES: u64 = 2;
const STACK_WORDS_SEARCHED: u16 = 32;

pub(super) fn missed_paging() -> Diagnostic {
    Diagnostic::warning("the program pages memory at port 7FFDh, which a 48K does not have")
        .with_help("run it with `--machine 128`, or say that you mean `--machine 48`")
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Ending {
    /// The code returned, or BASIC ended without an error.
    Returned,
    Halted,
    /// It has had its `--frames`.
    Frames,
    /// It waits for input that has ended.
    Input,
    /// The user broke in, or its output could not be written.
    Interrupted,
    Limit,
    Reset,
    Error,
}

/// Notes the last of the program's own instructions to run.
struct LastSeen<'a> {
    atlas: &'a Atlas<'a>,
    own: Option<Location>,
    in_ram: Option<Location>,
}

impl Observer for LastSeen<'_> {
    fn before(&mut self, machine: &Machine) -> ControlFlow<()> {
        let here = machine.location(machine.pc());
        if self.atlas.holds(here) {
            self.own = Some(here);
        } else if !machine.is_rom(machine.pc()) && machine.peek(machine.pc()) != 0 {
            self.in_ram = Some(here);
        }
        ControlFlow::Continue(())
    }
}

impl Session {
    /// The error that `stop` is, if it is one. `earlier` is the same machine a while before.
    pub fn fault(&self, stop: Stop, earlier: Option<&Machine>) -> Option<Diagnostic> {
        let (machine, atlas) = (&self.machine, &Atlas::new(&self.image));
        let placed = |message: String, place: Option<Location>, preposition: &str| match place {
            Some(place) => atlas.point(
                Diagnostic::error(format!("{message} {preposition} {}", atlas.name(place))),
                place,
            ),
            None => Diagnostic::error(message),
        };
        let error = match stop {
            Stop::Returned
            | Stop::Halted
            | Stop::NeedsInput
            | Stop::Interrupted
            | Stop::Observer
            | Stop::Trap(_) => {
                return None;
            }
            Stop::Report(report) if !report.is_error() => return None,
            Stop::Report(report) => {
                let place = report.raised_at.map(|address| machine.location(address));
                let error = placed(format!("BASIC reports \"{report}\""), place, "from");
                return Some(self.in_basic(error, report.line, report.statement));
            }
            Stop::Reset => {
                let place = earlier
                    .and_then(|earlier| last_seen(atlas, earlier.clone(), machine.tstates() + 1));
                return Some(placed(
                    "the program reset the machine".into(),
                    place,
                    "after the instruction at",
                ));
            }
            Stop::Limit => {
                let tstates = machine.tstates() - self.origin;
                let place = where_busy(atlas, machine).unwrap_or(machine.location(machine.pc()));
                placed(format!("the run limit is reached after {tstates} T-states: the program is looping"), Some(place), "at")
                    .with_help("`--frames N` ends a program that never returns; `--max-tstates 0` lifts the limit")
            }
            Stop::EndOfTape => placed(
                "the program waits for a tape block, and there is none left".into(),
                on_stack(atlas, machine),
                "at",
            ),
            Stop::DamagedTape => Diagnostic::error(machine.tape_fault().unwrap_or_default()),
            Stop::Unserved(call) => placed(
                format!("{call} is not provided"),
                on_stack(atlas, machine),
                "for the call at",
            ),
        };
        Some(self.in_basic(error, machine.peek_word(PPC), machine.peek(SUBPPC)))
    }

    /// What may explain a run that goes wrong without an error. The machine `is_chosen` or the usual.
    pub fn misgivings(&self, is_chosen: bool) -> impl Iterator<Item = Diagnostic> {
        let paging = (self.machine.has_missed_paging() && !is_chosen).then(missed_paging);
        let damage = self.machine.tape_fault().map(|fault| {
            Diagnostic::warning(format!("the program has read a damaged block: {fault}"))
        });
        paging.into_iter().chain(damage)
    }

    /// Adds the BASIC statement, if it has source.
    fn in_basic(&self, error: Diagnostic, line: u16, statement: u8) -> Diagnostic {
        let place: Option<Span> =
            self.cartridge.as_ref().and_then(|cartridge| cartridge.place(line, statement));
        match error.span {
            Some(_) => error.with_related(place, "called from here"),
            None => error.at(place),
        }
    }
}

fn last_seen(atlas: &Atlas<'_>, mut machine: Machine, until: u64) -> Option<Location> {
    let mut seen = LastSeen { atlas, own: None, in_ram: None };
    while let Stop::Trap(_) = machine.run_observed(until, &mut seen) {}
    seen.own.or(seen.in_ram)
}

/// The instruction of the program's own that it is at, or is waiting for the ROM to return to.
fn where_busy(atlas: &Atlas<'_>, machine: &Machine) -> Option<Location> {
    let here = machine.location(machine.pc() - machine.is_halted().into());
    if atlas.holds(here) {
        return Some(here);
    }
    let until = machine.tstates() + SAMPLED_FRAMES * machine.frame_length();
    last_seen(atlas, machine.clone(), until).or_else(|| on_stack(atlas, machine))
}

/// The program's innermost call that has a return address on the stack.
fn on_stack(atlas: &Atlas<'_>, machine: &Machine) -> Option<Location> {
    let sp = Address(machine.registers().sp);
    let mut calls = (0..STACK_WORDS_SEARCHED)
        .map(|word| machine.location(Address(machine.peek_word(sp + word * 2)) - 1));
    let last_byte = calls.find(|call| atlas.holds(*call))?;
    Some(atlas.lines.at(last_byte).map_or(last_byte, |placement| placement.start))
}
