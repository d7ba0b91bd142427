//! The parts of a program that come without source, and what they must leave alone.

use std::ops::Range;

use super::addresses::AddressSet;
use crate::build::{Input, Project};
use crate::image::{Content, Image, Location};
use crate::machine::{AccessKind, Machine};

#[derive(Clone, Default)]
pub(super) struct Prebuilt {
    /// By physical address.
    areas: Vec<Range<usize>>,
    /// Only beside a tape or snapshot, whose empty memory may not be free.
    helpers: Option<Helpers>,
}

/// What the file of tests has outside them.
#[derive(Clone, Default)]
struct Helpers {
    code: AddressSet,
    /// Other than zeros, which may be a buffer that it lends.
    data: AddressSet,
}

impl Prebuilt {
    pub fn of(project: &Project) -> Self {
        let built = project.inputs.iter().filter_map(|(_, input)| match input {
            Input::Built(image) => Some(&image.segments),
            _ => None,
        });
        let areas = built.flatten().map(|it| it.extent());
        Self { areas: areas.collect(), helpers: None }
    }

    /// `machine` has `image` loaded.
    pub fn guard_helpers(&mut self, image: &Image, machine: &Machine) {
        let (mut helpers, memory) = (Helpers::default(), machine.all_memory());
        for placement in &image.placements {
            let start = placement.start.physical();
            for at in start..start + placement.len as usize {
                match placement.content {
                    Content::Code => helpers.code.insert(at),
                    Content::Data if memory.get(at) != Some(&0) => helpers.data.insert(at),
                    Content::Data => {}
                }
            }
        }
        self.helpers = Some(helpers);
    }

    pub fn holds(&self, at: Location) -> bool {
        self.areas.iter().any(|area| area.contains(&at.physical()))
    }

    /// Whether the instruction at `by` takes a helper at `target` for memory of its own.
    #[inline]
    pub fn intrudes(&self, kind: AccessKind, target: Location, by: Location) -> bool {
        self.helpers.as_ref().is_some_and(|Helpers { code, data }| {
            let at = target.physical();
            (code.contains(at) || kind == AccessKind::Write && data.contains(at)) && self.holds(by)
        })
    }
}
