//! The CPU's view of a machine during one run: memory with its waits, ports and a deadline.

use super::devices::Devices;
use super::memory::{Attributes, CONTENDED, Map, READ_ONLY, TRAPPED, WATCHED};
use super::timing::after_wait;
use crate::image::Waits;
use crate::z80::cpu::Bus;

/// How addresses reach bytes. Each layout is a copy of the CPU, so there are few.
pub trait Layout {
    /// Whether any memory can be contended.
    const CONTENDS: bool;
    /// Whether any can be watched by the beam.
    const WATCHES: bool;

    fn load(&self, address: u16) -> u8;
    fn store(&mut self, address: u16, value: u8);
    fn bytes(&self) -> &[u8];
}

/// 64K without paging.
pub struct Flat<'a, const CONTENDS: bool>(pub &'a mut [u8; 0x1_0000]);

impl<const CONTENDS: bool> Layout for Flat<'_, CONTENDS> {
    const CONTENDS: bool = CONTENDS;
    const WATCHES: bool = false;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn load(&self, address: u16) -> u8 {
        self.0[address as usize]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn store(&mut self, address: u16, value: u8) {
        self.0[address as usize] = value;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bytes(&self) -> &[u8] {
        self.0
    }
}

/// Memory by way of the map, which serves any machine.
pub struct Paged<'a>(pub &'a mut [u8], pub &'a Map);

impl Layout for Paged<'_> {
    const CONTENDS: bool = true;
    const WATCHES: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn load(&self, address: u16) -> u8 {
        self.0[self.1.place(address)]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn store(&mut self, address: u16, value: u8) {
        self.0[self.1.place(address)] = value;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bytes(&self) -> &[u8] {
        self.0
    }
}

/// Runs until the deadline, a trap, or something that the machine must attend to.
pub struct MachineBus<'a, L> {
    layout: L,
    attributes: &'a Attributes,
    waits: &'static Waits,
    devices: &'a mut Devices,
    pub tstate: u32,
    deadline: u32,
}

impl<'a, L: Layout> MachineBus<'a, L> {
    pub fn new(
        layout: L,
        attributes: &'a Attributes,
        devices: &'a mut Devices,
        deadline: u32,
    ) -> Self {
        let (waits, tstate) = (devices.clock.timing.waits, devices.clock.tstate);
        Self { layout, attributes, waits, devices, tstate, deadline }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn attributes(&self, address: u16) -> u8 {
        self.attributes[address as usize]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_contended(&self, address: u16) -> bool {
        L::CONTENDS && self.attributes(address) & CONTENDED != 0
    }

    /// One machine cycle of `tstates` at `address`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn cycle(&mut self, address: u16, tstates: u32) {
        if self.is_contended(address) {
            std::hint::cold_path();
            self.tstate = after_wait(self.waits, self.tstate);
        }
        self.tstate += tstates;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_port_cycle(&mut self) {
        self.tstate += 1;
        if self.devices.needs_attention {
            self.deadline = 0;
        }
    }
}

/// The ULA stretches each T-state that the CPU spends with a contended address on the bus.
#[cold]
#[inline(never)]
fn contended_idle(waits: &Waits, start: u32, tstates: u32) -> u32 {
    (0..tstates).fold(start, |tstate, _| after_wait(waits, tstate) + 1)
}

impl<L: Layout> Bus for MachineBus<'_, L> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin(&mut self, pc: u16) -> Option<u8> {
        if self.tstate >= self.deadline {
            return None;
        }
        let attributes = self.attributes(pc);
        if attributes & (TRAPPED | CONTENDED) != 0 {
            std::hint::cold_path();
            if attributes & TRAPPED != 0 {
                return None;
            }
            self.tstate = after_wait(self.waits, self.tstate);
        }
        Some(self.peek(pc))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fetch(&mut self, address: u16) -> u8 {
        self.cycle(address, 4);
        self.peek(address)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn peek(&self, address: u16) -> u8 {
        self.layout.load(address)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read(&mut self, address: u16) -> u8 {
        self.cycle(address, 3);
        self.peek(address)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write(&mut self, address: u16, value: u8) {
        self.cycle(address, 3);
        let attributes = self.attributes(address);
        if L::WATCHES && attributes & (READ_ONLY | WATCHED) != 0 {
            std::hint::cold_path();
            self.devices.draw_until(self.tstate, self.layout.bytes());
        }
        if attributes & READ_ONLY == 0 {
            self.layout.store(address, value);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn idle(&mut self, address: u16, tstates: u32) {
        if self.is_contended(address) {
            std::hint::cold_path();
            self.tstate = contended_idle(self.waits, self.tstate, tstates);
        } else {
            self.tstate += tstates;
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn wait(&mut self, tstates: u32) {
        self.tstate += tstates;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn input(&mut self, port: u16) -> u8 {
        self.tstate = self.devices.start_port_cycle(port, self.is_contended(port), self.tstate);
        let value = self.devices.input(port, self.tstate, self.layout.bytes());
        self.end_port_cycle();
        value
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn output(&mut self, port: u16, value: u8) {
        let (contended, memory) = (self.is_contended(port), self.layout.bytes());
        self.tstate = self.devices.output(port, value, contended, self.tstate, memory);
        self.end_port_cycle();
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn set_next_register(&mut self, register: u8, value: u8) {
        self.devices.set_next_register(register, value);
        self.deadline = 0;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn interrupts_enabled(&mut self) {
        if self.devices.serial.is_interrupting() {
            self.deadline = 0;
        }
    }
}
