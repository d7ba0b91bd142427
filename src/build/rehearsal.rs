//! Tries out a program that lies over BASIC's memory, to see whether it needs what was there.

use crate::basic::rom::PRINT_A_2;
use crate::basic::sysvars::{CHANNELS, CURCHL, PROGRAM_START};
use crate::machine::{Machine, Stop};
use crate::z80::Address;

/// How long it is watched for a crash.
const REHEARSAL_SECONDS: u64 = 5;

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
