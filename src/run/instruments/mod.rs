//! What can follow a run step by step: the call stack, the profile, coverage and the guards.

mod calls;
mod coverage;
mod flame;
mod guards;
mod profile;
mod summary;

use std::ops::ControlFlow;

pub use calls::CallStack;
pub use coverage::{Counts, Coverage};
pub use guards::{Guard, Guards};
pub use profile::Profile;
pub use summary::ProfileFormat;

use super::atlas::Atlas;
use crate::image::{Image, Location, TestCase};
use crate::machine::{Machine, Observer, Step};
use crate::source::Diagnostic;

/// The instruments that were asked for.
#[derive(Clone, Default)]
pub struct Instruments {
    pub calls: CallStack,
    pub profile: Option<Profile>,
    pub guards: Option<Guards>,
    /// The instruction that a guard objected to, and why.
    pub objection: Option<(Location, String)>,
}

impl Instruments {
    /// `None` if no guard is `chosen`.
    pub fn guarding(chosen: &[Guard]) -> Option<Self> {
        Guards::new(chosen).map(|guards| Self { guards: Some(guards), ..Self::default() })
    }

    /// About how many bytes a clone takes.
    pub fn footprint(&self) -> usize {
        size_of_val(self.calls.frames()) + self.guards.as_ref().map_or(0, Guards::footprint)
    }

    /// Takes note of a program, or of what has been added to it.
    pub fn learn(&mut self, image: &Image, machine: &Machine) {
        self.calls.learn(&Atlas::new(image));
        if let Some(guards) = &mut self.guards {
            guards.learn(image, machine);
        }
    }

    /// Takes note of a test that has been put in memory.
    pub(super) fn learn_test(&mut self, test: &TestCase) {
        if let Some(guards) = &mut self.guards {
            guards.learn_test(test);
        }
    }

    pub fn objection(&self, atlas: &Atlas<'_>) -> Option<Diagnostic> {
        let (location, reason) = self.objection.as_ref()?;
        let error = Diagnostic::error(format!("{reason}, at {}", atlas.name(*location)));
        Some(self.calls.blame(error, *location, atlas))
    }

    fn obey(&mut self, verdict: Option<(Location, String)>) -> ControlFlow<()> {
        match verdict {
            None => ControlFlow::Continue(()),
            Some(objection) => {
                self.objection = Some(objection);
                ControlFlow::Break(())
            }
        }
    }
}

impl Observer for Instruments {
    fn before(&mut self, machine: &Machine) -> ControlFlow<()> {
        let verdict = self.guards.as_mut().and_then(|guards| guards.before(machine));
        self.obey(verdict)
    }

    fn after(&mut self, machine: &Machine, step: &Step<'_>) -> ControlFlow<()> {
        if let Some(profile) = &mut self.profile {
            profile.charge(machine, step);
        }
        let verdict = self.guards.as_mut().and_then(|guards| guards.after(machine, step));
        self.obey(verdict)?;
        if let Some(change) = self.calls.follow(machine, step)
            && let Some(profile) = &mut self.profile
        {
            profile.follow(change);
        }
        ControlFlow::Continue(())
    }
}
