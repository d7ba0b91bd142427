//! As much of CP/M 2.2 as a program needs that only uses the console.

use std::hash::BuildHasher;
use std::ops::ControlFlow::{self, Break, Continue};

use rustc_hash::FxBuildHasher;

use crate::machine::hardware::Hardware;
use crate::machine::stop::{Stop, SystemCall};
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
struct Poll {
    registers: Registers,
    memory: Option<u64>,
}

#[derive(Clone, Default)]
pub struct Cpm {
    last_poll: Option<Poll>,
}

pub fn install(hardware: &mut Hardware) {
    for (vector, target) in [(WARM_START, BIOS + 3), (BDOS_VECTOR, BDOS)] {
        hardware.poke(vector, JP);
        hardware.poke_word(vector + 1, target.0);
    }
    // No arguments: both default file names are blank.
    for name in [Address(0x5D), Address(0x6D)] {
        hardware.write(name, &[b' '; 11]);
    }
    hardware.intercept(BDOS);
    (0..BIOS_ENTRIES).for_each(|entry| hardware.intercept(BIOS + entry * 3));
    hardware.registers_mut().sp = BIOS.0;
}

impl Cpm {
    pub fn serve(&mut self, hardware: &mut Hardware) -> ControlFlow<Stop> {
        let (pc, c) = (hardware.pc(), hardware.registers().bc as u8);
        let printed = hardware.output().len();
        let in_bios = pc.0.wrapping_sub(BIOS.0);
        if pc == WARM_START {
            return Break(Stop::Returned);
        } else if pc == BDOS {
            let result = self.bdos(hardware, c)?;
            let registers = hardware.registers_mut();
            (registers.a, registers.hl, registers.bc) = (result, result.into(), c.into());
        } else if in_bios % 3 == 0 && in_bios / 3 < BIOS_ENTRIES {
            hardware.registers_mut().a = match (in_bios / 3) as u8 {
                0 | 1 => return Break(Stop::Returned),
                2 => self.console_status(hardware)?,
                3 => console_input(hardware)?,
                4 => console_output(hardware, c),
                entry => return Break(Stop::Unserved(SystemCall::Bios(entry))),
            };
        } else {
            return Continue(());
        }
        hardware.charge_system_call(hardware.output().len() - printed);
        hardware.ret();
        Continue(())
    }

    fn bdos(&mut self, hardware: &mut Hardware, function: u8) -> ControlFlow<Stop, u8> {
        let (de, e) = (Address(hardware.registers().de), hardware.registers().de as u8);
        Continue(match function {
            0 => return Break(Stop::Returned),
            1 => {
                let byte = console_input(hardware)?;
                console_output(hardware, byte)
            }
            6 if e == 0xFF && self.console_status(hardware)? == 0 => 0,
            6 if e == 0xFF => console_input(hardware)?,
            6 if e == 0xFE => self.console_status(hardware)?,
            2 | 6 => console_output(hardware, e),
            9 => {
                let text = (0..=0xFFFF).map(|offset| hardware.peek(de + offset));
                for byte in text.take_while(|byte| *byte != b'$').collect::<Vec<_>>() {
                    console_output(hardware, byte);
                }
                0
            }
            10 => read_line(hardware, de)?,
            11 => self.console_status(hardware)?,
            12 => VERSION_2_2,
            _ => return Break(Stop::Unserved(SystemCall::Bdos(function))),
        })
    }

    /// A program that asks again with nothing changed is waiting.
    fn console_status(&mut self, hardware: &mut Hardware) -> ControlFlow<Stop, u8> {
        if !hardware.serial_mut().waiting.is_empty() {
            return Continue(0xFF);
        }
        let was_polled = std::mem::replace(&mut hardware.serial_mut().was_polled, true);
        let registers = Registers { r: 0, ..*hardware.registers() };
        let last = self.last_poll.filter(|last| was_polled && last.registers == registers);
        let memory = last.map(|_| FxBuildHasher.hash_one(hardware.all_memory()));
        self.last_poll = Some(Poll { registers, memory });
        match last {
            Some(last) if last.memory == memory => Break(Stop::NeedsInput),
            _ => Continue(0),
        }
    }
}

fn console_input(hardware: &mut Hardware) -> ControlFlow<Stop, u8> {
    hardware.serial_mut().waiting.pop_front().map_or(Break(Stop::NeedsInput), Continue)
}

fn console_output(hardware: &mut Hardware, byte: u8) -> u8 {
    hardware.send_to_terminal(byte);
    byte
}

/// Fills a buffer that starts with its size and then the count read.
fn read_line(hardware: &mut Hardware, buffer: Address) -> ControlFlow<Stop, u8> {
    let size = usize::from(hardware.peek(buffer));
    let waiting = &mut hardware.serial_mut().waiting;
    let end = waiting.iter().take(size + 1).position(|byte| *byte == b'\r');
    if end.is_none() && waiting.len() < size {
        return Break(Stop::NeedsInput);
    }
    let line: Vec<u8> = waiting.drain(..end.unwrap_or(size)).collect();
    waiting.drain(..usize::from(end.is_some()));
    hardware.poke(buffer + 1, line.len() as u8);
    hardware.write(buffer + 2, &line);
    for byte in line.into_iter().chain([b'\r']) {
        console_output(hardware, byte);
    }
    Continue(0)
}
