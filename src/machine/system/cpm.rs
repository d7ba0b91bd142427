//! As much of CP/M 2.2 as a program needs that only uses the console.

use std::hash::BuildHasher;
use std::ops::ControlFlow::{self, Break, Continue};

use rustc_hash::FxBuildHasher;

use super::super::{Machine, Stop, SystemCall};
use crate::z80::Address;
use crate::z80::cpu::Registers;

pub const WARM_START: Address = Address(0);
const BDOS_VECTOR: Address = Address(5);
/// Programs take this for the top of their memory.
const BDOS: Address = Address(0xFE06);
const BIOS: Address = Address(0xFF00);
const BIOS_ENTRIES: u16 = 17;
const JP: u8 = 0xC3;
const VERSION_2_2: u8 = 0x22;

/// The state in which the program last found no input. Memory is hashed only once the registers
/// have repeated.
#[derive(Clone, Copy)]
pub struct Poll {
    registers: Registers,
    memory: Option<u64>,
}

impl Machine {
    pub(super) fn install_cpm(&mut self) {
        for (vector, target) in [(WARM_START, BIOS + 3), (BDOS_VECTOR, BDOS)] {
            self.poke(vector, JP);
            self.poke_word(vector + 1, target.0);
        }
        // No arguments: both default file names are blank.
        for name in [Address(0x5D), Address(0x6D)] {
            self.write(name, &[b' '; 11]);
        }
        self.intercept(BDOS);
        (0..BIOS_ENTRIES).for_each(|entry| self.intercept(BIOS + entry * 3));
        self.registers_mut().sp = BIOS.0;
    }

    pub(super) fn serve_cpm(&mut self) -> ControlFlow<Stop> {
        let (pc, c) = (self.pc(), self.registers().bc as u8);
        let printed = self.output().len();
        let in_bios = pc.0.wrapping_sub(BIOS.0);
        if pc == WARM_START {
            return Break(Stop::Returned);
        } else if pc == BDOS {
            let result = self.bdos(c)?;
            let registers = self.registers_mut();
            (registers.a, registers.hl, registers.bc) = (result, result.into(), c.into());
        } else if in_bios % 3 == 0 && in_bios / 3 < BIOS_ENTRIES {
            self.registers_mut().a = match (in_bios / 3) as u8 {
                0 | 1 => return Break(Stop::Returned),
                2 => self.console_status()?,
                3 => self.console_input()?,
                4 => self.console_output(c),
                entry => return Break(Stop::Unserved(SystemCall::Bios(entry))),
            };
        } else {
            return Continue(());
        }
        self.devices.charge_system_call(self.output().len() - printed);
        self.ret();
        Continue(())
    }

    fn bdos(&mut self, function: u8) -> ControlFlow<Stop, u8> {
        let (de, e) = (Address(self.registers().de), self.registers().de as u8);
        Continue(match function {
            0 => return Break(Stop::Returned),
            1 => {
                let byte = self.console_input()?;
                self.console_output(byte)
            }
            6 if e == 0xFF && self.console_status()? == 0 => 0,
            6 if e == 0xFF => self.console_input()?,
            6 if e == 0xFE => self.console_status()?,
            2 | 6 => self.console_output(e),
            9 => {
                let text = (0..=0xFFFF).map(|offset| self.peek(de + offset));
                for byte in text.take_while(|byte| *byte != b'$').collect::<Vec<_>>() {
                    self.console_output(byte);
                }
                0
            }
            10 => self.read_line(de)?,
            11 => self.console_status()?,
            12 => VERSION_2_2,
            _ => return Break(Stop::Unserved(SystemCall::Bdos(function))),
        })
    }

    /// A program that asks again with nothing changed is waiting.
    fn console_status(&mut self) -> ControlFlow<Stop, u8> {
        if !self.devices.serial.waiting.is_empty() {
            return Continue(0xFF);
        }
        let was_polled = std::mem::replace(&mut self.devices.serial.was_polled, true);
        let registers = Registers { r: 0, ..*self.registers() };
        let last = self.system.last_poll.filter(|last| was_polled && last.registers == registers);
        let memory = last.map(|_| FxBuildHasher.hash_one(&self.memory.bytes));
        self.system.last_poll = Some(Poll { registers, memory });
        match last {
            Some(last) if last.memory == memory => Break(Stop::NeedsInput),
            _ => Continue(0),
        }
    }

    fn console_input(&mut self) -> ControlFlow<Stop, u8> {
        self.devices.serial.waiting.pop_front().map_or(Break(Stop::NeedsInput), Continue)
    }

    fn console_output(&mut self, byte: u8) -> u8 {
        self.devices.send_to_terminal(byte);
        byte
    }

    /// Fills a buffer that starts with its size and then the count read.
    fn read_line(&mut self, buffer: Address) -> ControlFlow<Stop, u8> {
        let size = usize::from(self.peek(buffer));
        let waiting = &mut self.devices.serial.waiting;
        let end = waiting.iter().take(size + 1).position(|byte| *byte == b'\r');
        if end.is_none() && waiting.len() < size {
            return Break(Stop::NeedsInput);
        }
        let line: Vec<u8> = waiting.drain(..end.unwrap_or(size)).collect();
        waiting.drain(..usize::from(end.is_some()));
        self.poke(buffer + 1, line.len() as u8);
        self.write(buffer + 2, &line);
        for byte in line.into_iter().chain([b'\r']) {
            self.console_output(byte);
        }
        Continue(0)
    }
}
