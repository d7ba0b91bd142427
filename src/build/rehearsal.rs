//! Tries out a program that lies over BASIC's memory or its stack, to see whether it needs what was there.

use crate::basic::rom::PRINT_A_2;
use crate::basic::sysvars::{CHANNELS, CURCHL, PROGRAM_START};
use crate::image::{Image, Segment};
use crate::machine::{Machine, Stop};
use crate::source::Diagnostic;
use crate::z80::Address;

/// How long it is watched for a crash.
const REHEARSAL_SECONDS: u64 = 5;
const STACK_WATCHED: u16 = 32;

/// Where a program has left the stack no room, gives it back the bytes that its call has covered.
/// It must then move the stack before anything else is pushed.
pub(super) fn keep_stack_off(machine: &mut Machine, image: &Image) -> Result<(), Diagnostic> {
    let sp = Address(machine.registers().sp);
    let stack = (sp - STACK_WATCHED).index()..sp.index() + 2;
    let is_under = |segment: &&Segment| {
        let start = segment.start.physical();
        // Zeros are taken for free memory, as in a dump.
        stack.clone().any(|at| segment.bytes.get(at.wrapping_sub(start)).is_some_and(|&it| it != 0))
    };
    let has_basic = machine.description().has_sinclair_rom();
    let Some(segment) = image.segments.iter().find(is_under).filter(|_| has_basic) else {
        return Ok(());
    };
    machine.store(segment.start, &segment.bytes);
    let mut trial = machine.clone();
    trial.run(trial.tstates() + trial.description().timing.seconds(REHEARSAL_SECONDS));
    let [before, after] =
        [&*machine, &trial].map(|it| it.read(sp - STACK_WATCHED, STACK_WATCHED.into()));
    if before == after || !stack.contains(&trial.registers().sp.into()) {
        return Ok(());
    }
    let error =
        Diagnostic::error(format!("the stack has no room, and would overwrite this at {sp}"));
    Err(error.at(segment.origin).with_help("leave some memory free, or begin with `ld sp,...`"))
}

/// Whether the program that is about to run in `start` crashes, prints through a channel that it
/// lies over, or returns to a BASIC that cannot go on.
pub(super) fn misses_basic(start: &Machine) -> bool {
    let (mut machine, fresh) = (start.clone(), Machine::start(start.model()));
    let end = machine.description().timing.seconds(REHEARSAL_SECONDS);
    machine.set_trap(PRINT_A_2);
    loop {
        match machine.run(end) {
            Stop::Trap(_) => {
                let channel = Address(machine.peek_word(CURCHL));
                let [now, loaded, usual] =
                    [&machine, start, &fresh].map(|it| it.peek_word(channel));
                if (CHANNELS..PROGRAM_START).contains(&channel) && now == loaded && now != usual {
                    return true;
                }
            }
            Stop::Returned => {
                machine.clear_trap(PRINT_A_2);
                let stop = machine.run(machine.tstates() + end);
                return !matches!(stop, Stop::Report(report) if !report.is_error());
            }
            stop => return matches!(stop, Stop::Reset | Stop::Report(_)),
        }
    }
}
