//! The parts of a computer, and what can be seen and changed of them between runs.

use std::sync::Arc;

use super::devices::Devices;
use super::memory::{EDITOR_ROM, Memory, READ_ONLY};
use crate::image::{Bank, Description, Location, Model, Port};
use crate::z80::Address;
use crate::z80::cpu::{Cpu, Registers};

/// A CPU with its memory and devices, at one instant.
#[derive(Clone)]
pub struct Hardware {
    model: Model,
    description: &'static Description,
    pub(super) cpu: Cpu,
    pub(super) memory: Memory,
    pub(super) devices: Devices,
    /// How far the present visit to a trap has been dealt with, so that it is dealt with once.
    pub(super) served: Option<(Address, Turn)>,
}

/// The turns at a trap, in order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Turn {
    Caller,
    System,
}

impl Hardware {
    /// Switched off. Where there are two ROMs, `rom` is the editor's and then BASIC's.
    pub fn new(model: Model, rom: &[u8]) -> Self {
        let description = model.description();
        let map = &description.memory;
        let mut memory = Memory::new();
        let (editor, basic) = rom.split_at(if map.has_editor_rom { map.rom_size } else { 0 });
        memory.store(0, basic);
        if !editor.is_empty() {
            memory.store(EDITOR_ROM, editor);
        }
        memory.mark(0..map.rom_size, READ_ONLY, READ_ONLY);
        let (cpu, devices) = (Cpu::new(description.has_next_opcodes), Devices::new(description));
        let mut hardware = Self { model, description, cpu, memory, devices, served: None };
        hardware.apply_paging();
        hardware
    }

    /// A copy of the CPU and the memory, among other devices.
    pub(super) fn with_devices(&self, devices: Devices) -> Self {
        Self { cpu: self.cpu.clone(), memory: self.memory.clone(), devices, ..*self }
    }

    pub fn model(&self) -> Model {
        self.model
    }

    pub fn description(&self) -> &'static Description {
        self.description
    }

    pub fn registers(&self) -> &Registers {
        &self.cpu.registers
    }

    pub fn registers_mut(&mut self) -> &mut Registers {
        &mut self.cpu.registers
    }

    pub fn pc(&self) -> Address {
        Address(self.cpu.registers.pc)
    }

    /// Whether the CPU waits in a HALT, which is then the byte before [`Self::pc`].
    pub fn is_halted(&self) -> bool {
        self.cpu.halted
    }

    /// Goes on from `address`, out of a HALT if need be.
    pub fn jump(&mut self, address: Address) {
        self.cpu.registers.pc = address.0;
        self.cpu.halted = false;
        self.served = None;
    }

    pub fn peek(&self, address: Address) -> u8 {
        self.memory.peek(address.0)
    }

    /// Writes as the CPU would: ROM ignores it.
    pub fn poke(&mut self, address: Address, value: u8) {
        self.memory.poke(address.0, value);
    }

    pub fn peek_word(&self, address: Address) -> u16 {
        u16::from_le_bytes([self.peek(address), self.peek(address + 1)])
    }

    pub fn poke_word(&mut self, address: Address, value: u16) {
        self.write(address, &value.to_le_bytes());
    }

    /// `len` bytes from `start`, wrapping at FFFFh.
    pub fn read(&self, start: Address, len: usize) -> Vec<u8> {
        (0..len).map(|offset| self.peek(start + offset as u16)).collect()
    }

    /// Pokes `bytes` from `start`, wrapping at FFFFh.
    pub fn write(&mut self, start: Address, bytes: &[u8]) {
        for (offset, &byte) in bytes.iter().enumerate() {
            self.poke(start + offset as u16, byte);
        }
    }

    /// Stores bytes at `start`, be it ROM or RAM, paged in or not.
    pub fn store(&mut self, start: Location, bytes: &[u8]) {
        self.memory.store(start.physical(), bytes);
    }

    pub fn push(&mut self, value: u16) {
        self.cpu.registers.sp = self.cpu.registers.sp.wrapping_sub(2);
        self.poke_word(Address(self.cpu.registers.sp), value);
    }

    pub fn pop(&mut self) -> u16 {
        let top = Address(self.cpu.registers.sp);
        self.cpu.registers.sp = (top + 2).0;
        self.peek_word(top)
    }

    /// Does a RET, in no time.
    pub fn ret(&mut self) {
        let target = self.pop();
        self.jump(Address(target));
    }

    /// Which byte `address` means under the present paging.
    pub fn location(&self, address: Address) -> Location {
        self.memory.location(address)
    }

    /// Whether ROM is paged in at `address`.
    pub fn is_rom(&self, address: Address) -> bool {
        self.memory.is_rom(address.0)
    }

    /// T-states since the machine was made.
    pub fn tstates(&self) -> u64 {
        self.devices.clock.now()
    }

    /// Whole frames since the machine was made.
    pub fn frames(&self) -> u64 {
        self.tstates() / self.frame_length()
    }

    /// T-states in a frame, which lasts about a fiftieth of a second on every model.
    pub fn frame_length(&self) -> u64 {
        self.devices.clock.timing.frame.into()
    }

    /// Makes this moment time zero, `tstate` into a frame whose border has been plain so far.
    pub fn restart_display(&mut self, border: u8, tstate: u32) {
        self.devices.restart_display(border, tstate);
    }

    pub fn border(&self) -> u8 {
        self.devices.border.colour
    }

    /// Bit 4 of port 7FFDh.
    pub fn selected_rom(&self) -> u8 {
        self.devices.paging.port_7ffd >> 4 & 1
    }

    /// Whether the program has tried to page memory on a machine that cannot.
    pub fn has_missed_paging(&self) -> bool {
        self.devices.has_missed_paging
    }

    pub fn screen_bank(&self) -> Bank {
        self.devices.paging.screen()
    }

    /// `None` if it has never been used.
    pub fn bank(&self, bank: Bank) -> Option<&[u8]> {
        self.memory.bank(bank)
    }

    pub fn ay_registers(&self) -> [u8; 16] {
        self.devices.sound.ay.registers
    }

    /// What an IN would read now. It asks a copy of the devices, since a read can change them.
    pub fn peek_port(&self, port: u16) -> u8 {
        self.devices.clone().input(port, self.devices.clock.tstate, &self.memory.bytes)
    }

    /// Has `port` give `values` in turn, and then the last for good, whatever is behind it.
    pub fn stub_port(&mut self, port: Port, values: Vec<u8>) {
        self.devices.stubs.insert(port, values);
    }

    /// Writes to port 7FFDh, in no time.
    pub fn page(&mut self, value: u8) {
        self.devices.paging.write_7ffd(value);
        self.apply_paging();
    }

    pub(super) fn apply_paging(&mut self) {
        let Description { memory: map, ports, .. } = self.description();
        // Paged or not, memory beside a ULA is in banks, one of which it shows.
        if ports.has_ula {
            self.memory.set_pages(map, self.devices.paging.pages(map));
        }
    }

    /// ROM and all the RAM that has been used, in the order of [`Location::physical`].
    pub fn all_memory(&self) -> &[u8] {
        &self.memory.bytes
    }

    /// About how many bytes a clone allocates.
    pub fn allocated(&self) -> usize {
        size_of_val(&*self.memory.attributes) / Arc::strong_count(&self.memory.attributes)
            + self.memory.bytes.len()
            + self.devices.footprint()
    }
}

#[cfg(test)]
impl Hardware {
    pub fn cpu(&self) -> &Cpu {
        &self.cpu
    }

    pub fn set_time(&mut self, frame: u64, tstate: u32) {
        (self.devices.clock.frame, self.devices.clock.tstate) = (frame, tstate);
    }
}
