//! The program under test: built from source, or loaded from a tape or snapshot with its tests
//! linked into the memory that it leaves empty.

use std::ops::Range;
use std::path::PathBuf;

use super::prebuilt::Prebuilt;
use crate::build::{Goal, Input, LoadError, Project};
use crate::formats::Snapshot;
use crate::image::{Bank, Image, Location, Segment};
use crate::link::Products;
use crate::machine::Machine;
use crate::run::instruments::Guard;
use crate::run::saved;
use crate::source::Sources;
use crate::z80::Address;

/// Fewer zeros than this in a row are taken to be the program's own.
const LEAST_GAP: usize = 256;
/// What is kept clear below the stack pointer.
const STACK_ROOM: usize = 256;

/// A program with its tests.
pub struct Subject {
    pub products: Products,
    /// With the tape or snapshot in it, if there is one.
    saved: Option<Machine>,
}

impl Subject {
    /// Builds `project`, in which a tape or snapshot is replaced by the memory that it fills.
    pub fn build(project: &mut Project, sources: &mut Sources) -> Result<Self, LoadError> {
        let goal = goal(None);
        let is_saved = |(_, input): &(PathBuf, Input)| input.is_whole_program();
        let first_saved = project.inputs.iter().find(|input| is_saved(input));
        let Some((name, _)) = first_saved else {
            return Ok(Self { products: project.build(goal, sources)?, saved: None });
        };
        let name = name.clone();
        if let Some(basic) = project.basic(false, sources)? {
            let products = project.build_with(Some(basic), goal, sources)?;
            return Ok(Self { products, saved: None });
        }
        let files: Vec<_> = project.inputs.extract_if(.., |input| is_saved(input)).collect();
        if project.inputs.is_empty() {
            let name = name.display();
            let message =
                format!("{name} has no tests; give it to a file that has, with `--link {name}`");
            return Err(LoadError::Call(message));
        }
        let mut machine = saved::load(project, &files)?;
        machine.keep_stack();
        project.model = machine.model();
        let mut image = Image { segments: filled(&machine.snapshot()), ..Image::default() };
        for (_, input) in &mut project.inputs {
            // Only one module may both reserve memory and fill it.
            if let Input::Built(map) = input {
                image.reserved.append(&mut map.reserved);
            }
        }
        project.inputs.push((name, Input::Built(Box::new(image))));
        Ok(Self { products: project.build(goal, sources)?, saved: Some(machine) })
    }

    /// The image of a `project` that has been built, with its tests at `place`.
    pub fn rebuild(project: &Project, place: Address, sources: &mut Sources) -> Option<Image> {
        let products = project.build(goal(Some(place)), sources).ok()?;
        (!products.diagnostics.has_errors()).then_some(products.image)
    }

    /// The machine with the image loaded, and what has no source there.
    pub(super) fn load(&self, project: &Project) -> Result<(Machine, Prebuilt), LoadError> {
        let (image, mut prebuilt) = (&self.products.image, Prebuilt::of(project));
        let mut machine = self.saved.clone().map_or_else(|| project.machine(image.model), Ok)?;
        // Data for another program may be anywhere, and nothing of it will run.
        if !image.tests.is_empty() {
            machine.load(image)?;
        }
        if self.saved.is_some() {
            prebuilt.guard_helpers(image, &machine);
        }
        Ok((machine, prebuilt))
    }

    /// Those of `wanted` that can work. A tape or snapshot does not tell code from data or stack.
    pub fn guards(&self, wanted: &[Guard]) -> Vec<Guard> {
        let of_rom = |guard: &Guard| matches!(guard, Guard::Rom | Guard::All).then_some(Guard::Rom);
        match self.saved {
            Some(_) => wanted.iter().filter_map(of_rom).collect(),
            None => wanted.into(),
        }
    }
}

fn goal(tests_at: Option<Address>) -> Goal {
    Goal { placements: true, tests: true, tests_at, ..Goal::default() }
}

/// The memory that the linker must leave alone.
fn filled(snapshot: &Snapshot) -> Vec<Segment> {
    let paged = snapshot.paged_banks();
    let usual = Snapshot::new(snapshot.model).paged_banks();
    let stack_top = usize::from(snapshot.cpu.sp.wrapping_sub(1)) + 1;
    let stack = stack_top.saturating_sub(STACK_ROOM)..stack_top;
    let mut segments = Vec::new();
    for bank in (0..Snapshot::BANKS).map(Bank) {
        let start = match usual.iter().position(|&usual| usual == bank) {
            Some(slot) => Address(((slot + 1) * Bank::SIZE) as u16).into(),
            None if snapshot.has_paging() => Location::new(Some(bank), Bank::WINDOW),
            None => continue,
        };
        let (bytes, is_paged_in) = (snapshot.bank(bank), paged.contains(&bank));
        // What the linker put in a usual bank that is paged out could not be reached.
        let is_used = |offset: &usize| {
            bytes[*offset] != 0
                || !is_paged_in && start.bank.is_none()
                || is_paged_in && stack.contains(&(start.address.index() + offset))
        };
        segments.extend(runs((0..Bank::SIZE).filter(is_used)).into_iter().map(|run| Segment {
            start: start + run.start as u16,
            bytes: bytes[run].into(),
            ..Segment::default()
        }));
    }
    segments
}

/// Joins rising offsets into ranges, across short gaps.
fn runs(offsets: impl Iterator<Item = usize>) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for offset in offsets {
        match runs.last_mut() {
            Some(run) if offset - run.end < LEAST_GAP => run.end = offset + 1,
            _ => runs.push(offset..offset + 1),
        }
    }
    runs
}
