//! Lets the CPU work, for one step or for a slice of time, and says what is due to break in.

use super::bus::{Flat, Layout, MachineBus, Paged};
use super::devices::Devices;
use super::memory::{Attributes, CONTENDED};
use super::state::Hardware;
use super::step::{Access, StepKind, SteppingBus};
use super::timing::after_wait;
use crate::z80::cpu::Cpu;

impl Hardware {
    /// Whether the CPU is in a HALT that no interrupt can end.
    pub fn is_halted_for_good(&self) -> bool {
        let has_interrupts =
            || self.description().ports.has_ula || self.devices.serial.can_interrupt();
        self.cpu.halted && !(self.registers().iff1 && has_interrupts())
    }

    /// T-states since this frame's interrupt.
    pub fn frame_tstate(&self) -> u32 {
        self.devices.clock.tstate
    }

    /// The [`Self::frame_tstate`] at time `until`, or when a device acts or the frame ends if
    /// that is sooner.
    pub fn deadline(&self, until: u64) -> u32 {
        self.devices.clock.deadline(until.min(self.devices.next_event()))
    }

    pub fn next_step(&self) -> StepKind {
        if self.devices.is_interrupting() && self.cpu.accepts_interrupt() {
            StepKind::Interrupt
        } else if self.cpu.halted {
            StepKind::Halted
        } else {
            StepKind::Instruction
        }
    }

    /// Whether an interrupt is held that the CPU may take after the next instruction.
    pub fn is_interrupt_near(&self) -> bool {
        self.devices.is_interrupting() && self.registers().iff1
            || self.devices.clock.is_interrupting()
    }

    /// Follows every advance of the clock.
    pub fn catch_up(&mut self) {
        self.devices.catch_up(&self.memory.bytes);
    }

    /// Charges for a system call that moved `bytes` as a RET and an LDIR would, so that no loop
    /// of such calls can outlast the run limit.
    pub fn charge_system_call(&mut self, bytes: usize) {
        self.idle(0, 10 + 21 * bytes as u32);
    }

    /// Lets so many opcode fetches and T-states go by.
    pub fn idle(&mut self, fetches: u32, tstates: u32) {
        self.cpu.refresh(fetches);
        self.devices.clock.tstate += tstates;
        self.catch_up();
    }

    /// A halted CPU keeps fetching the byte after the HALT, and waits for it as for any other.
    pub fn wait_halted(&mut self, deadline: u32) {
        let is_contended = self.memory.has(self.pc().0, CONTENDED);
        let clock = &mut self.devices.clock;
        let (start, deadline) = (clock.tstate, deadline.max(clock.tstate + 1));
        let mut fetches = 0;
        if is_contended {
            while clock.tstate < deadline {
                clock.tstate = after_wait(clock.timing.waits, clock.tstate) + 4;
                fetches += 1;
            }
        } else {
            fetches = (deadline - clock.tstate).div_ceil(4);
            clock.tstate += fetches * 4;
        }
        clock.halted += u64::from(clock.tstate - start);
        self.cpu.refresh(fetches);
    }

    /// How much of its time the CPU has spent in HALTs.
    pub fn halted_tstates(&self) -> u64 {
        self.devices.clock.halted
    }

    /// One instruction or interrupt, with no regard for traps.
    pub fn step(&mut self, kind: StepKind, accesses: &mut Vec<Access>) {
        let Self { cpu, memory, devices, .. } = self;
        let inner =
            MachineBus::new(Paged(&mut memory.bytes, &memory.map), &memory.attributes, devices, 0);
        let bus = &mut SteppingBus { inner, accesses, has_begun: false };
        let bus = if kind == StepKind::Interrupt { cpu.interrupt(bus) } else { cpu.run(bus) };
        let tstate = bus.inner.tstate;
        self.end_execution(tstate);
    }

    /// Runs up to `deadline`, a trap or a change of paging.
    pub fn run_slice(&mut self, deadline: u32) {
        let map = &self.description().memory;
        let Self { cpu, memory, devices, .. } = self;
        let is_flat = !map.has_paging() && devices.beam.is_none();
        let slice = Slice { cpu, attributes: &memory.attributes, devices, deadline };
        let tstate = match memory.bytes.first_chunk_mut().filter(|_| is_flat) {
            Some(bytes) if map.has_contention() => slice.run(Flat::<true>(bytes)),
            Some(bytes) => slice.run(Flat::<false>(bytes)),
            None => slice.run(Paged(&mut memory.bytes, &memory.map)),
        };
        self.end_execution(tstate);
        self.catch_up();
    }

    fn end_execution(&mut self, tstate: u32) {
        self.devices.clock.tstate = tstate;
        self.served = None;
        if std::mem::take(&mut self.devices.needs_attention) {
            self.apply_paging();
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
