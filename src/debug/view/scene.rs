//! All that a view is drawn from.

use super::settings::Settings;
use crate::debug::engine::{Debugger, Points, Trail};
use crate::image::Image;
use crate::machine::Machine;
use crate::source::Sources;

/// All that there is to show.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub(in crate::debug) machine: &'a Machine,
    pub(in crate::debug) trail: &'a Trail,
    pub(in crate::debug) image: &'a Image,
    pub(in crate::debug) sources: &'a Sources,
    pub(in crate::debug) points: &'a Points,
    /// The T-states at the entry point.
    pub(in crate::debug) origin: u64,
    pub(in crate::debug) settings: &'a Settings,
}

impl<'a> View<'a> {
    pub(in crate::debug) fn of(debugger: &'a Debugger, settings: &'a Settings) -> Self {
        Self {
            machine: debugger.machine(),
            trail: debugger.trail(),
            image: &debugger.session().image,
            sources: debugger.sources(),
            points: &debugger.points,
            origin: debugger.session().origin,
            settings,
        }
    }
}
