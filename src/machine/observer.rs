//! Watching a run step by step, for profiles, checks and the debugger.

use std::ops::ControlFlow;

use super::computer::Machine;
use super::hardware::Step;

/// Something that follows [`Machine::run_observed`]. A `Break` ends the run with
/// [`Stop::Observer`](super::Stop::Observer).
pub trait Observer {
    /// Called when the instruction at the program counter is about to run. After a `Break` it has
    /// not run, and the next run asks again.
    fn before(&mut self, _machine: &Machine) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// Called after every step.
    fn after(&mut self, _machine: &Machine, _step: &Step) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}
