//! Says why the debugger has stopped.

use crate::debug::engine::{Debugger, End, Pause};
use crate::image::{Image, Location};
use crate::machine::{AccessKind, Stop};
use crate::run::Atlas;

/// `loop+3 (8003h)`, or the bare address.
pub fn place_name(image: &Image, location: Location) -> String {
    Atlas::new(image).name(location)
}

/// Nothing needs saying when a command has simply done what it was asked.
pub fn describe(pause: Pause, debugger: &Debugger) -> Option<String> {
    let (machine, image) = (debugger.machine(), &debugger.session().image);
    let here = || place_name(image, machine.location(machine.pc()));
    Some(match pause {
        Pause::Arrived => return None,
        Pause::Breakpoint(number) => format!("stopped by breakpoint {number} at {}", here()),
        Pause::Access { watchpoint, access, by } => {
            let memory = || place_name(image, machine.location(access.address));
            let (value, port) = (format!("{:02X}h", access.value), access.address);
            let deed = match access.kind {
                AccessKind::Read => format!("reads {value} from {}", memory()),
                AccessKind::Write => format!("writes {value} to {}", memory()),
                AccessKind::Input => format!("reads {value} from port {port}"),
                AccessKind::Output => format!("writes {value} to port {port}"),
            };
            let prefix = watchpoint.map(|number| format!("watchpoint {number}: "));
            format!("{}{} {deed}", prefix.unwrap_or_default(), place_name(image, by))
        }
        Pause::Reset => "the program resets the machine".into(),
        Pause::Interrupted => format!("BREAK at {}", here()),
        Pause::Limit => format!("still running after {} T-states, at {}", debugger.limit, here()),
        Pause::StartOfHistory => "this is as far back as history goes".into(),
        Pause::Ended(End::Failed) => "the cartridge has stopped the program".into(),
        Pause::Ended(End::Stopped(stop)) => match (stop, debugger.session().fault(stop, None)) {
            (_, Some(fault)) => fault.headline(),
            (Stop::Report(report), _) => format!("BASIC reports \"{report}\""),
            (Stop::Halted, _) => "the CPU is halted with interrupts off".into(),
            (Stop::NeedsInput, _) => "the program waits for input; I gives it some".into(),
            _ => "the program has returned".into(),
        },
    })
}
