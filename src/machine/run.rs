//! Running: time is cut into slices, inside which only the CPU and its bus are at work.
//! Between slices come interrupts, traps, paging and keys.

use std::ops::ControlFlow::{self, Break, Continue};

use super::Machine;
use super::bus::{Flat, Layout, MachineBus, Paged};
use super::devices::Devices;
use super::memory::{Attributes, CALLERS_TRAP, SYSTEMS_TRAP, TRAPPED};
use super::observer::{Access, Observer, Step, StepKind, SteppingBus};
use super::stop::Stop;
use crate::image::Description;
use crate::z80::Address;
use crate::z80::cpu::Cpu;

/// Runs a machine on behalf of code that needs something run, so that the caller of that code
/// decides on limits, observers and when output is flushed.
pub trait Driver {
    /// Runs until a stop that the driver does not deal with itself.
    fn run(&mut self, machine: &mut Machine) -> Stop;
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

/// The turns at a trap, in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Caller,
    System,
}

impl Machine {
    /// Makes runs stop before the instruction at `address`, whatever is paged in there.
    pub fn set_trap(&mut self, address: Address) {
        self.mark_trap(address, CALLERS_TRAP, true);
    }

    pub fn clear_trap(&mut self, address: Address) {
        self.mark_trap(address, CALLERS_TRAP, false);
    }

    /// Has the system consulted before the instruction at `address`.
    pub(super) fn intercept(&mut self, address: Address) {
        self.mark_trap(address, SYSTEMS_TRAP, true);
    }

    fn mark_trap(&mut self, address: Address, kind: u8, is_set: bool) {
        if self.memory.has(address.0, kind) != is_set {
            let bits = if is_set { kind } else { 0 };
            self.memory.mark(address.index()..address.index() + 1, kind, bits);
        }
    }

    /// Runs until something stops it, or [`Self::tstates`] is at least `until`.
    pub fn run(&mut self, until: u64) -> Stop {
        self.run_with(until, None)
    }

    /// As [`Self::run`] and with the same outcome, but a step at a time.
    pub fn run_observed(&mut self, until: u64, observer: &mut dyn Observer) -> Stop {
        self.run_with(until, Some(observer))
    }

    fn run_with(&mut self, until: u64, mut observer: Option<&mut dyn Observer>) -> Stop {
        let mut accesses = Vec::new();
        loop {
            let observer = observer.as_mut().map(|observer| &mut **observer as &mut dyn Observer);
            if let Break(stop) = self.advance(until, observer, &mut accesses) {
                return stop;
            }
        }
    }

    /// One slice, or one step where steps matter.
    fn advance(
        &mut self,
        until: u64,
        mut observer: Option<&mut dyn Observer>,
        accesses: &mut Vec<Access>,
    ) -> ControlFlow<Stop> {
        if self.cpu.halted && !self.can_be_woken() {
            return Break(Stop::Halted);
        }
        if self.tstates() >= until {
            return Break(Stop::Limit);
        }
        self.work_keyboard();
        self.feed_serial()?;
        let deadline = self.devices.clock.deadline(until.min(self.devices.next_event()));
        let interrupting = self.devices.is_interrupting();
        let (pc, sp, start) = (self.pc(), Address(self.registers().sp), self.devices.clock.tstate);
        let kind = if interrupting && self.cpu.accepts_interrupt() {
            StepKind::Interrupt
        } else if self.cpu.halted {
            StepKind::Halted
        } else {
            let trapped = self.memory.has(pc.0, TRAPPED);
            if trapped {
                self.serve_trap()?;
                if self.pc() != pc {
                    return Continue(());
                }
            }
            if let Some(observer) = &mut observer {
                observer.before(self).map_break(|()| Stop::Observer)?;
            } else if !(trapped
                || interrupting && self.registers().iff1
                || self.devices.clock.is_interrupting()
                || self.devices.keyboard.is_listening())
            {
                self.run_slice(deadline);
                return Continue(());
            }
            StepKind::Instruction
        };
        accesses.clear();
        match kind {
            StepKind::Halted => self.wait_halted(deadline),
            _ if self.devices.keyboard.is_listening() => self.step_listening(kind, accesses),
            _ => self.step(kind, accesses),
        }
        let step = Step { kind, pc, sp, tstates: self.devices.clock.tstate - start, accesses };
        self.devices.end_frame_if_due();
        match observer {
            Some(observer) => observer.after(self, &step).map_break(|()| Stop::Observer),
            None => Continue(()),
        }
    }

    fn can_be_woken(&self) -> bool {
        self.registers().iff1
            && (self.description().ports.has_ula || self.devices.serial.can_interrupt())
    }

    fn serve_trap(&mut self) -> ControlFlow<Stop> {
        let pc = self.pc();
        let served = self.served.filter(|(at, _)| *at == pc).map(|(_, stage)| stage);
        if served.is_none() && self.memory.has(pc.0, CALLERS_TRAP) {
            self.served = Some((pc, Stage::Caller));
            return Break(Stop::Trap(pc));
        }
        if served < Some(Stage::System) {
            self.served = Some((pc, Stage::System));
            let flow = self.serve_system();
            if let Break(Stop::NeedsInput | Stop::EndOfTape | Stop::Unserved(_)) = flow {
                self.served = Some((pc, Stage::Caller));
            }
            return flow;
        }
        Continue(())
    }

    fn wait_halted(&mut self, deadline: u32) {
        let clock = &mut self.devices.clock;
        let fetches = deadline.saturating_sub(clock.tstate).div_ceil(4).max(1);
        clock.tstate += fetches * 4;
        self.cpu.refresh(fetches);
    }

    /// One instruction or interrupt, with no regard for traps.
    pub(super) fn step(&mut self, kind: StepKind, accesses: &mut Vec<Access>) {
        let Self { cpu, memory, devices, .. } = self;
        let inner =
            MachineBus::new(Paged(&mut memory.bytes, &memory.map), &memory.attributes, devices, 0);
        let bus = &mut SteppingBus { inner, accesses, has_begun: false };
        let bus = if kind == StepKind::Interrupt { cpu.interrupt(bus) } else { cpu.run(bus) };
        let tstate = bus.inner.tstate;
        self.end_execution(tstate);
    }

    fn run_slice(&mut self, deadline: u32) {
        let map = &self.description().memory;
        let Self { cpu, memory, devices, .. } = self;
        let slice = Slice { cpu, attributes: &memory.attributes, devices, deadline };
        let tstate = match memory.bytes.first_chunk_mut().filter(|_| !map.has_paging()) {
            Some(bytes) if map.has_contention() => slice.run(Flat::<true>(bytes)),
            Some(bytes) => slice.run(Flat::<false>(bytes)),
            None => slice.run(Paged(&mut memory.bytes, &memory.map)),
        };
        self.end_execution(tstate);
        self.devices.end_frame_if_due();
    }

    fn end_execution(&mut self, tstate: u32) {
        self.devices.clock.tstate = tstate;
        self.served = None;
        if std::mem::take(&mut self.devices.needs_attention) {
            self.apply_paging();
        }
    }

    pub(super) fn apply_paging(&mut self) {
        let Description { memory: map, ports, .. } = self.description();
        // Paged or not, memory beside a ULA is in banks, one of which it shows.
        if ports.has_ula {
            self.memory.set_pages(map, self.devices.paging.pages(map));
        }
    }
}

/// All that a slice needs but the memory.
struct Slice<'a> {
    cpu: &'a mut Cpu,
    attributes: &'a Attributes,
    devices: &'a mut Devices,
    deadline: u32,
}

impl Slice<'_> {
    #[inline(never)]
    fn run(self, layout: impl Layout) -> u32 {
        let bus = MachineBus::new(layout, self.attributes, self.devices, self.deadline);
        self.cpu.run(bus).tstate
    }
}
