//! Watches a test's run for the checks that it reaches, and for its end.

use std::ops::ControlFlow::{self, Break};

use rustc_hash::FxHashMap;

use crate::image::{Check, Image, Location, SymbolKind};
use crate::machine::{Machine, Observer, Step, StepKind};
use crate::run::atlas::{Atlas, instruction_at};
use crate::run::branch::was_taken;
use crate::run::instruments::Instruments;
use crate::source::Sources;
use crate::z80::isa::Flow;

/// The checks of a program, by physical address and by test.
pub(super) struct CheckIndex<'a> {
    places: FxHashMap<usize, Place<'a>>,
    by_test: Vec<Vec<&'a Check>>,
    /// By address, whatever the bank: a quick answer for most instructions.
    is_near_check: Vec<bool>,
    /// By address, whatever the bank.
    has_source: Vec<bool>,
}

#[derive(Default)]
struct Place<'a> {
    checks: Vec<&'a Check>,
    labels: usize,
}

impl<'a> CheckIndex<'a> {
    pub fn new(image: &'a Image) -> Self {
        let mut index = Self {
            places: FxHashMap::default(),
            by_test: vec![Vec::new(); image.tests.len()],
            is_near_check: vec![false; 0x1_0000],
            has_source: vec![false; 0x1_0000],
        };
        for placement in &image.placements {
            index
                .has_source
                .iter_mut()
                .skip(placement.start.address.index())
                .take(placement.len as usize)
                .for_each(|has| *has = true);
        }
        for check in &image.checks {
            index.places.entry(check.at.physical()).or_default().checks.push(check);
            index.is_near_check[check.at.address.index()] = true;
            if let Some(test) = check.test {
                index.by_test[test].push(check);
            }
        }
        for label in image.symbols.iter().filter(|symbol| symbol.kind != SymbolKind::Constant) {
            index.places.entry(label.location().physical()).and_modify(|place| place.labels += 1);
        }
        index
    }

    pub fn of_test(&self, test: usize) -> &[&'a Check] {
        &self.by_test[test]
    }
}

/// How the CPU came to an address, if not from the instruction before it.
#[derive(Clone, Copy)]
enum Arrival {
    /// The instruction there is going round again.
    Repeat,
    Jump {
        from: Location,
    },
}

/// Stops the machine where there is something to do.
pub(super) struct Watch<'a> {
    pub instruments: Instruments,
    /// The last instruction to run that has source.
    pub last_own: Option<Location>,
    index: &'a CheckIndex<'a>,
    end: Location,
    arrival: Option<(Location, Arrival)>,
    /// Set once the checks at the program counter are done, until their instruction has run.
    served: Option<Location>,
}

impl<'a> Watch<'a> {
    pub fn new(index: &'a CheckIndex<'a>, end: Location, instruments: Instruments) -> Self {
        Self { instruments, last_own: None, index, end, arrival: None, served: None }
    }

    /// The checks that the CPU has reached at `here`. A check takes no room, so a label after it
    /// has the same address, and yet a jump to that label does not reach it.
    pub fn take_checks(
        &mut self,
        here: Location,
        atlas: &Atlas<'_>,
        sources: &Sources,
    ) -> Vec<&'a Check> {
        self.served = Some(here);
        let Some(place) = self.index.places.get(&here.physical()) else { return Vec::new() };
        let arrival = self.arrival.take_if(|(at, _)| *at == here).map(|(_, arrival)| arrival);
        let is_reached = |check: &&Check| match arrival {
            None => true,
            Some(Arrival::Repeat) => false,
            Some(Arrival::Jump { .. }) if check.labels_after.is_empty() => true,
            Some(Arrival::Jump { .. }) if place.labels <= check.labels_after.len() => false,
            Some(Arrival::Jump { from }) => {
                let jump =
                    atlas.lines.at(from).map_or("", |placement| sources.text(placement.span));
                let target = jump.rsplit([' ', '\t', ',']).next().unwrap_or_default();
                !check.labels_after.iter().any(|label| {
                    sources.text(*label).trim_end_matches(':').eq_ignore_ascii_case(target)
                })
            }
        };
        place.checks.iter().copied().filter(is_reached).collect()
    }
}

impl Observer for Watch<'_> {
    fn before(&mut self, machine: &Machine) -> ControlFlow<()> {
        let pc = machine.pc();
        if self.index.is_near_check[pc.index()] || pc == self.end.address {
            let here = machine.location(pc);
            let is_due = self.served.take_if(|served| *served == here).is_none();
            if is_due
                && (here.physical() == self.end.physical()
                    || self.index.places.contains_key(&here.physical()))
            {
                return Break(());
            }
        }
        if self.index.has_source[pc.index()] {
            self.last_own = Some(machine.location(pc));
        }
        self.instruments.before(machine)
    }

    fn after(&mut self, machine: &Machine, step: &Step<'_>) -> ControlFlow<()> {
        let pc = machine.pc();
        if self.index.is_near_check[pc.index()] && step.kind == StepKind::Instruction {
            let arrival =
                instruction_at(machine, step.pc).and_then(|instruction| match instruction.flow() {
                    Flow::Repeat | Flow::Jump(_) if pc == step.pc => Some(Arrival::Repeat),
                    Flow::Jump(_) | Flow::Call(_) if was_taken(machine, step) != Some(false) => {
                        Some(Arrival::Jump { from: machine.location(step.pc) })
                    }
                    _ => None,
                });
            if let Some(arrival) = arrival {
                self.arrival = Some((machine.location(pc), arrival));
            }
        }
        self.instruments.after(machine, step)
    }
}
