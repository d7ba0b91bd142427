//! The CPU against recorded vectors, another emulator, and the manuals.

mod interrupts;
mod next;
mod peer;
mod vectors;

use super::state::Residue;
use super::*;

/// 64K of RAM that allows one instruction at a time and notes every cycle.
struct TestBus {
    memory: Vec<u8>,
    may_begin: bool,
    tstates: u32,
    /// The address on the bus and the length of each cycle that a Spectrum could stretch.
    cycles: Vec<(u16, u32)>,
    port_value: u8,
    ports: Vec<(u16, u8, char)>,
    next_registers: Vec<(u8, u8)>,
}

impl TestBus {
    fn new() -> Self {
        Self {
            memory: vec![0; 0x1_0000],
            may_begin: false,
            tstates: 0,
            cycles: Vec::new(),
            port_value: 0,
            ports: Vec::new(),
            next_registers: Vec::new(),
        }
    }

    fn with(code: &[u8]) -> Self {
        let mut bus = Self::new();
        bus.memory[..code.len()].copy_from_slice(code);
        bus
    }

    fn cycle(&mut self, address: u16, tstates: u32) -> u8 {
        self.cycles.push((address, tstates));
        self.tstates += tstates;
        self.memory[usize::from(address)]
    }

    /// Runs one instruction with any idle prefixes before it, and gives its T-states.
    fn step(&mut self, cpu: &mut Cpu) -> u32 {
        (self.tstates, self.cycles, self.ports) = (0, Vec::new(), Vec::new());
        loop {
            self.may_begin = true;
            cpu.run(&mut *self);
            if cpu.residue.0 & Residue::PREFIX == 0 {
                return self.tstates;
            }
        }
    }
}

impl Bus for &mut TestBus {
    fn begin(&mut self, pc: u16) -> Option<u8> {
        std::mem::take(&mut self.may_begin).then(|| {
            self.cycles.push((pc, 4));
            self.peek(pc)
        })
    }

    fn fetch(&mut self, address: u16) -> u8 {
        self.cycle(address, 4)
    }

    fn peek(&self, address: u16) -> u8 {
        self.memory[usize::from(address)]
    }

    fn read(&mut self, address: u16) -> u8 {
        self.cycle(address, 3)
    }

    fn write(&mut self, address: u16, value: u8) {
        self.cycle(address, 3);
        self.memory[usize::from(address)] = value;
    }

    fn idle(&mut self, address: u16, tstates: u32) {
        for _ in 0..tstates {
            self.cycle(address, 1);
        }
    }

    fn wait(&mut self, tstates: u32) {
        self.tstates += tstates;
    }

    fn input(&mut self, port: u16) -> u8 {
        self.tstates += 4;
        self.ports.push((port, self.port_value, 'r'));
        self.port_value
    }

    fn output(&mut self, port: u16, value: u8) {
        self.tstates += 4;
        self.ports.push((port, value, 'w'));
    }

    fn set_next_register(&mut self, register: u8, value: u8) {
        self.next_registers.push((register, value));
    }
}
