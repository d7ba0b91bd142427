//! The optional checks that stop a program at the instruction that goes astray.

use std::ops::Range;

use crate::image::{Bank, Content, Image, Location, Placement, TestCase};
use crate::machine::{AccessKind, Machine, Step, StepKind};
use crate::z80::Address;

/// A mistake to look out for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Guard {
    /// A write into ROM
    Rom,
    /// The stack growing into code or data
    Stack,
    /// Execution of data, or of memory never loaded
    Execute,
    /// All of these
    All,
}

/// What is known of a byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Use {
    Unloaded,
    /// Put there by the system, or at run time.
    Written,
    Code,
    Data,
    Reserved,
    /// Data or reserved memory that has since been written, and so may be code now.
    Changed,
}

impl Use {
    fn is_program(self) -> bool {
        !matches!(self, Self::Unloaded | Self::Written)
    }
}

/// The state of the chosen guards.
#[derive(Clone, Debug)]
pub struct Guards {
    chosen: Vec<Guard>,
    /// By physical address. Empty while nothing is known of the program's bytes, as with a tape.
    uses: Vec<Use>,
    /// Each DEFS or data statement, any of which may be meant as a stack.
    areas: std::sync::Arc<[Range<usize>]>,
    /// The area into which the program last pointed SP.
    stack_area: Range<usize>,
    previous: Option<Location>,
}

type Objection = Option<(Location, String)>;

impl Guards {
    pub fn new(chosen: &[Guard]) -> Option<Self> {
        (!chosen.is_empty()).then(|| Self {
            chosen: chosen.into(),
            uses: Vec::new(),
            areas: [].into(),
            stack_area: 0..0,
            previous: None,
        })
    }

    pub(super) fn footprint(&self) -> usize {
        size_of_val(&*self.uses)
    }

    pub(super) fn learn(&mut self, image: &Image, machine: &Machine) {
        if image.segments.is_empty() && image.tests.is_empty() {
            return;
        }
        self.uses.resize(
            (8 + usize::from(machine.description().memory.banks())) * Bank::SIZE,
            Use::Unloaded,
        );
        for address in (0..=u16::MAX).map(Address).filter(|address| machine.peek(*address) != 0) {
            self.mark(machine.location(address), 1, Use::Written);
        }
        let mut areas = Vec::new();
        for segment in &image.segments {
            self.mark(segment.start, segment.bytes.len(), Use::Code);
        }
        for area in &image.reserved {
            areas.push(self.mark(area.start, area.len, Use::Reserved));
        }
        areas
            .extend(image.placements.iter().filter_map(|placement| self.mark_statement(placement)));
        self.areas = areas.into();
        self.note_stack(machine);
    }

    /// What a test's statements leave between them is a DEFS, and may be its stack.
    pub(super) fn learn_test(&mut self, test: &TestCase) {
        let usage = if test.is_assembled() { Use::Reserved } else { Use::Code };
        let whole = self.mark(test.entry, test.bytes().len(), usage);
        let mut areas: Vec<_> =
            test.placements.iter().filter_map(|placement| self.mark_statement(placement)).collect();
        let mut start = whole.start;
        for run in self.uses.get(whole).unwrap_or_default().chunk_by(|one, next| one == next) {
            areas.extend((run[0] == Use::Reserved).then_some(start..start + run.len()));
            start += run.len();
        }
        self.areas = areas.into_iter().chain(self.areas.iter().cloned()).collect();
    }

    /// Gives its range if it is data.
    fn mark_statement(&mut self, placement: &Placement) -> Option<Range<usize>> {
        let is_data = placement.content == Content::Data;
        let usage = if is_data { Use::Data } else { Use::Code };
        Some(self.mark(placement.start, placement.len as usize, usage)).filter(|_| is_data)
    }

    fn mark(&mut self, start: Location, len: usize, usage: Use) -> Range<usize> {
        let range = start.physical()..start.physical() + len;
        self.uses.get_mut(range.clone()).unwrap_or_default().fill(usage);
        range
    }

    fn wants(&self, guard: Guard) -> bool {
        self.chosen.contains(&guard) || self.chosen.contains(&Guard::All)
    }

    fn usage(&self, location: Location) -> Use {
        self.uses.get(location.physical()).copied().unwrap_or(Use::Written)
    }

    /// Whether the instruction at `address` is the system's rather than the program's.
    fn is_system(&self, machine: &Machine, address: Address) -> bool {
        machine.is_rom(address) && !self.usage(machine.location(address)).is_program()
    }

    pub(super) fn before(&mut self, machine: &Machine) -> Objection {
        let here = machine.location(machine.pc());
        let from = self.previous.replace(here).unwrap_or(here);
        if !self.wants(Guard::Execute) || self.is_system(machine, machine.pc()) {
            return None;
        }
        match self.usage(here) {
            Use::Data => Some((here, "data is executed as code".into())),
            Use::Unloaded | Use::Reserved => {
                Some((from, format!("execution goes on to {here}, which was never loaded")))
            }
            Use::Written | Use::Code | Use::Changed => None,
        }
    }

    pub(super) fn after(&mut self, machine: &Machine, step: &Step<'_>) -> Objection {
        let here = machine.location(step.pc);
        let moved = machine.registers().sp.wrapping_sub(step.sp.0) as i16;
        let mut writes =
            step.accesses.iter().filter(|access| access.kind == AccessKind::Write).peekable();
        let is_push = moved == -2 && writes.peek().is_some();
        if !(-2..=2).contains(&moved) {
            self.note_stack(machine);
        }
        for write in writes {
            let target = machine.location(write.address);
            if machine.is_rom(write.address) {
                // The Spectrum's ROM is known to write to itself.
                if self.wants(Guard::Rom)
                    && (step.kind == StepKind::Interrupt || !self.is_system(machine, step.pc))
                {
                    return Some((
                        here,
                        format!("a write to {}, which is in the ROM", write.address),
                    ));
                }
                continue;
            }
            let usage = self.usage(target);
            if is_push
                && self.wants(Guard::Stack)
                && usage.is_program()
                && !self.stack_area.contains(&target.physical())
            {
                let what = if usage == Use::Code { "code" } else { "data" };
                return Some((here, format!("the stack grows into the {what} at {target}")));
            }
            match usage {
                Use::Unloaded => self.mark(target, 1, Use::Written),
                Use::Data | Use::Reserved => self.mark(target, 1, Use::Changed),
                _ => continue,
            };
        }
        None
    }

    fn note_stack(&mut self, machine: &Machine) {
        let top = machine.location(Address(machine.registers().sp) - 1).physical();
        self.stack_area =
            self.areas.iter().find(|area| area.contains(&top)).cloned().unwrap_or_default();
    }
}
