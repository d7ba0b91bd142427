//! The machines: 48K and 128K Spectrum, Next, a serial board and a CP/M console.
//!
//! A [`Machine`] is plain data and does no I/O. Make one, put a program in, and call
//! [`Machine::run`] until it gives a [`Stop`] that ends the matter; then ask for the text, picture
//! or sound. The same calls always give the same run, observed or not, so a clone can replay it.

mod audio;
mod bus;
mod devices;
mod load;
mod memory;
mod observer;
mod picture;
mod run;
mod script;
mod snapshot;
mod stop;
mod system;
#[cfg(test)]
mod tests;
mod timing;
mod transcript;

pub use observer::{Access, AccessKind, Observer, Step, StepKind};
pub use picture::Picture;
pub use run::{Driver, Limited};
pub use script::KeyScript;
pub use stop::{BasicReport, Stop, SystemCall};

use std::sync::Arc;

use crate::formats::TapeBlock;
use crate::image::{Description, Location, Model};
use crate::z80::Address;
use crate::z80::cpu::{Cpu, Registers};
use devices::Devices;
use memory::Memory;
use run::Stage;
use system::System;

/// A computer at one instant.
#[derive(Clone)]
pub struct Machine {
    model: Model,
    cpu: Cpu,
    memory: Memory,
    devices: Devices,
    system: System,
    /// How far the present visit to a trap has been dealt with, so that it is dealt with once.
    served: Option<(Address, Stage)>,
}

impl Machine {
    pub fn model(&self) -> Model {
        self.model
    }

    pub fn description(&self) -> &'static Description {
        self.model.description()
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

    /// Plays `script` once any earlier one is done. A machine with no keyboard gets its text.
    pub fn press(&mut self, script: &KeyScript) {
        if self.description().ports.has_ula {
            self.devices.keyboard.play(script, &self.devices.clock);
        } else {
            self.send_input(script.text().as_bytes());
        }
    }

    /// Queues bytes for the serial board or CP/M. A line end arrives as CR, as from a terminal.
    pub fn send_input(&mut self, bytes: &[u8]) {
        self.devices.serial.queue(bytes);
    }

    /// Whether a program that is not waiting for input would yet take some, and has none queued.
    pub fn would_take_input(&self) -> bool {
        let serial = &self.devices.serial;
        serial.waiting.is_empty() && (serial.was_polled || serial.interrupts_on_receipt())
    }

    /// What has been printed to the upper screen or the console, and not yet taken.
    pub fn output(&self) -> &str {
        self.devices.transcript.text()
    }

    pub fn take_output(&mut self) -> String {
        self.devices.transcript.take_text()
    }

    /// Adds to the output text that the host prints on the program's behalf.
    pub fn append_output(&mut self, text: &str) {
        text.chars().for_each(|character| self.devices.transcript.push(character));
    }

    /// Puts in a tape, wound to its start.
    pub fn insert_tape(&mut self, blocks: Vec<TapeBlock>) {
        self.system.tape.insert(blocks);
    }

    /// What the program has saved to tape.
    pub fn saved_blocks(&self) -> &[TapeBlock] {
        &self.system.tape.saved
    }

    /// About how many bytes a clone takes.
    pub fn footprint(&self) -> usize {
        let parts = self.memory.bytes.len() + self.devices.footprint() + self.system.footprint();
        size_of::<Self>()
            + size_of_val(&*self.memory.attributes) / Arc::strong_count(&self.memory.attributes)
            + parts
    }
}
