//! As much of CP/M 2.2 as a program needs that only uses the console.

mod call;
mod console;
mod typist;

use std::ops::ControlFlow::{self, Break, Continue};

use crate::machine::hardware::Hardware;
use crate::machine::stop::{Stop, SystemCall};
use crate::z80::Address;
use call::{BDOS, answer};
use console::Console;
use typist::Typist;

pub const WARM_START: Address = Address(0);
const BDOS_VECTOR: Address = Address(5);
const BIOS: Address = Address(0xFF00);
const BIOS_ENTRIES: u16 = 17;
/// Where the jumps of the BIOS's table lead: a byte for each entry.
const BIOS_ROUTINES: Address = Address(0xFF40);
const IO_BYTE: Address = Address(3);
const JP: u8 = 0xC3;
const VERSION_2_2: u8 = 0x22;
/// The BDOS ignores these, and those above, which later versions have.
const UNKNOWN_FUNCTIONS: u8 = 41;

#[derive(Clone, Default)]
pub struct Cpm {
    console: Console,
}

pub fn install(hardware: &mut Hardware) {
    let table = (0..BIOS_ENTRIES).map(|entry| (BIOS + entry * 3, BIOS_ROUTINES + entry));
    for (vector, target) in table.chain([(WARM_START, BIOS + 3), (BDOS_VECTOR, BDOS)]) {
        hardware.poke(vector, JP);
        hardware.poke_word(vector + 1, target.0);
    }
    // No arguments: both default file names are blank.
    for name in [Address(0x5D), Address(0x6D)] {
        hardware.write(name, &[b' '; 11]);
    }
    hardware.intercept(BDOS);
    (0..BIOS_ENTRIES).for_each(|entry| hardware.intercept(BIOS_ROUTINES + entry));
    hardware.registers_mut().sp = BIOS.0;
}

/// Whether the program has put a routine of its own in the way of a jump to address 0.
pub fn has_warm_start_hook(hardware: &Hardware) -> bool {
    let jumps = [(WARM_START, BIOS + 3), (BIOS + 3, BIOS_ROUTINES + 1)];
    hardware.peek(WARM_START) == JP
        && jumps.into_iter().any(|(jump, target)| hardware.peek_word(jump + 1) != target.0)
}

impl Cpm {
    pub fn typist(&mut self) -> &mut Typist {
        &mut self.console.typist
    }

    pub fn serve(&mut self, hardware: &mut Hardware) -> ControlFlow<Stop> {
        let (pc, c) = (hardware.pc(), hardware.registers().bc as u8);
        let printed = hardware.output().len();
        let entry = pc.0.wrapping_sub(BIOS_ROUTINES.0);
        let result = if pc == WARM_START {
            return Break(Stop::Returned);
        } else if pc == BDOS {
            self.bdos(hardware, c)?
        } else if entry < BIOS_ENTRIES {
            match entry as u8 {
                0 | 1 => return Break(Stop::Returned),
                2 => self.console.typist.status(hardware)?,
                3 => self.console.typist.take_key(hardware)?,
                4 => console::send(hardware, c),
                entry => return Break(Stop::Unserved(SystemCall::Bios(entry))),
            }
        } else {
            return Continue(());
        };
        hardware.charge_system_call(hardware.output().len() - printed);
        answer(hardware, result);
        Continue(())
    }

    fn bdos(&mut self, hardware: &mut Hardware, function: u8) -> ControlFlow<Stop, u8> {
        let (de, e) = (Address(hardware.registers().de), hardware.registers().de as u8);
        let console = &mut self.console;
        Continue(match function {
            0 => return Break(Stop::Returned),
            1 => console.read_with_echo(hardware)?,
            2 => console.write(hardware, &[e]).map_continue(|()| e)?,
            6 if e == 0xFF && console.typist.status(hardware)? == 0 => 0,
            6 if e == 0xFF => console.typist.take_key(hardware)?,
            6 if e == 0xFE => console.typist.status(hardware)?,
            6 => console::send(hardware, e),
            7 => hardware.peek(IO_BYTE),
            8 => {
                hardware.poke(IO_BYTE, e);
                0
            }
            9 => {
                let text = (0..=0xFFFF).map(|offset| hardware.peek(de + offset));
                let text: Vec<_> = text.take_while(|byte| *byte != b'$').collect();
                console.write(hardware, &text).map_continue(|()| 0)?
            }
            10 => {
                let line = console.read_line(hardware, hardware.peek(de).into())?;
                hardware.write(de + 1, &[&[line.len() as u8], &line[..]].concat());
                0
            }
            11 => console::obey_pause(hardware)
                .map_continue(|()| console.typist.status(hardware))??,
            12 => VERSION_2_2,
            UNKNOWN_FUNCTIONS.. => 0,
            _ => return Break(Stop::Unserved(SystemCall::Bdos(function))),
        })
    }
}
