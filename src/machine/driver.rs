//! Running a machine on another's behalf.

use super::computer::Machine;
use super::stop::Stop;

/// Runs a machine on behalf of code that needs something run, so that the caller of that code
/// decides on limits, observers and when output is flushed.
pub trait Driver {
    /// Runs until a stop that the driver does not deal with itself.
    fn run(&mut self, machine: &mut Machine) -> Stop;

    /// The same, for a caller that can be called again after [`Stop::Limit`] as if nothing had
    /// happened, because it is in the middle of no work of its own.
    fn run_resumably(&mut self, machine: &mut Machine) -> Stop {
        self.run(machine)
    }

    /// Shows what the host sends to the screen's stream, which need not be text.
    fn show(&mut self, machine: &mut Machine, bytes: &[u8]) {
        machine.append_output(&String::from_utf8_lossy(bytes));
    }
}

/// A driver with a budget of T-states, which all its runs share.
#[derive(Clone, Copy, Debug)]
pub struct Limited {
    /// What is left.
    pub tstates: u64,
}

impl Limited {
    /// With the time limit of `machine`.
    pub fn usual(machine: &Machine) -> Self {
        Self { tstates: machine.description().timing.time_limit() }
    }
}

impl Driver for Limited {
    fn run(&mut self, machine: &mut Machine) -> Stop {
        let start = machine.tstates();
        let stop = machine.run(start.saturating_add(self.tstates));
        self.tstates = self.tstates.saturating_sub(machine.tstates() - start);
        stop
    }
}
