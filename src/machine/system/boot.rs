//! Switching a machine on.
//!
//! A Spectrum really boots, and is then left inside `RANDOMIZE USR`, about to call. With the
//! built-in ROMs the memory test is skipped, and the result is kept for the next machine.

use std::sync::OnceLock;

use thiserror::Error;

use super::super::devices::Devices;
use super::super::memory::{EDITOR_ROM, Memory, READ_ONLY};
use super::super::{Machine, Stop};
use super::sysvars::{ERR_SP, FRAMES, RAMTOP, STKEND};
use super::{System, hooks};
use crate::basic::Keyword;
use crate::image::{Bank, Model};
use crate::z80::Address;
use crate::z80::cpu::{Cpu, InterruptMode};

pub static ROM_48: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/48.rom"));
/// The editor's ROM, then BASIC's.
pub static ROM_128: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/128.rom"));
const BOARD_ROM_SIZE: usize = 0x2000;

/// RAM-DONE, and the end of the 128K's clearing of its banks.
const AFTER_MEMORY_TEST_48: Address = Address(0x11EF);
const AFTER_MEMORY_TEST_128: Address = Address(0x00EA);
/// Where the 48K is about to print its copyright, and the 128K to show its menu.
const STARTED_48: Address = Address(0x1295);
const STARTED_128: Address = Address(0x0268);
const CHAN_OPEN: Address = Address(0x1601);
/// Any address in RAM will do for the first USR: it is never run.
const FIRST_USR: Address = Address(0x8000);
/// A real 128K starts in about 55.
const BOOT_FRAMES: u64 = 500;

/// A ROM file that does not fit the machine.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
pub enum RomError {
    #[error("it has {actual} bytes, and this machine's ROM has {expected}")]
    WrongSize { expected: usize, actual: usize },
    #[error("a CP/M machine has no ROM")]
    NoRom,
}

impl Machine {
    /// A freshly started machine with the built-in ROM.
    pub fn start(model: Model) -> Self {
        static STARTED: [OnceLock<Machine>; 5] = [const { OnceLock::new() }; 5];
        let rom = match model {
            Model::Spectrum48 | Model::Next => ROM_48,
            Model::Spectrum128 => ROM_128,
            Model::Sbc | Model::Cpm => &[],
        };
        STARTED[model as usize].get_or_init(|| Self::boot(model, rom, true)).clone()
    }

    /// A freshly started machine, with `rom` in place of the built-in one if given.
    pub fn new(model: Model, rom: Option<&[u8]>) -> Result<Self, RomError> {
        let Some(rom) = rom else { return Ok(Self::start(model)) };
        let (least, expected) = match model {
            Model::Spectrum48 | Model::Next => (1, Bank::SIZE),
            Model::Spectrum128 => (2 * Bank::SIZE, 2 * Bank::SIZE),
            Model::Sbc => (1, BOARD_ROM_SIZE),
            Model::Cpm => return Err(RomError::NoRom),
        };
        if !(least..=expected).contains(&rom.len()) {
            return Err(RomError::WrongSize { expected, actual: rom.len() });
        }
        Ok(Self::boot(model, rom, false))
    }

    fn boot(model: Model, rom: &[u8], skip_memory_test: bool) -> Self {
        let mut machine = Self::switched_off(model, rom);
        match model {
            Model::Cpm => machine.install_cpm(),
            Model::Sbc => machine.memory.mark(0..BOARD_ROM_SIZE, READ_ONLY, READ_ONLY),
            Model::Spectrum48 | Model::Spectrum128 | Model::Next => {
                if machine.start_basic(skip_memory_test).is_none() {
                    machine = Self::switched_off(model, rom);
                    machine.prepare_without_basic();
                }
                hooks::addresses(model).for_each(|address| machine.intercept(address));
            }
        }
        machine.intercept(machine.return_address());
        machine.devices.restart_display(machine.devices.border.colour, 0);
        machine
    }

    fn switched_off(model: Model, rom: &[u8]) -> Self {
        let mut machine = Self {
            cpu: Cpu::new(model == Model::Next),
            memory: Memory::new(),
            devices: Devices::new(model),
            system: System::default(),
            served: None,
        };
        let (editor, basic) =
            rom.split_at(if model == Model::Spectrum128 { Bank::SIZE } else { 0 });
        machine.memory.store(0, basic);
        if !editor.is_empty() {
            machine.memory.store(EDITOR_ROM, editor);
        }
        machine.apply_paging();
        machine
    }

    /// Gives `None` if the ROM is not close enough to Sinclair's for us to drive it.
    fn start_basic(&mut self, skip_memory_test: bool) -> Option<()> {
        let is_128 = self.model() == Model::Spectrum128;
        if skip_memory_test {
            self.jump(if is_128 { AFTER_MEMORY_TEST_128 } else { AFTER_MEMORY_TEST_48 });
            if !is_128 {
                self.cpu.registers.i = 0x3F;
                self.devices.border.colour = 7;
            }
        }
        let (started, original) =
            if is_128 { (STARTED_128, ROM_128) } else { (STARTED_48, ROM_48) };
        hooks::is_original(self, started, original).then_some(())?;
        self.run_to(started)?;
        self.system.has_basic = true;
        let number = FIRST_USR.0.to_string();
        self.command(
            &[&[Keyword::Randomize as u8, Keyword::Usr as u8], number.as_bytes()].concat(),
        );
        self.run_to(FIRST_USR)?;

        let registers = self.cpu.registers;
        self.push(FIRST_USR.0);
        self.cpu.registers.a = 2;
        self.jump(CHAN_OPEN);
        self.run_to(FIRST_USR)?;
        self.cpu.registers = registers;
        self.ret();
        self.write(FRAMES, &[0; 3]);
        self.system.has_had_command = false;
        Some(())
    }

    fn run_to(&mut self, address: Address) -> Option<()> {
        self.set_trap(address);
        let stop = self.run(BOOT_FRAMES * self.frame_length());
        self.clear_trap(address);
        self.served = None;
        (stop == Stop::Trap(address)).then_some(())
    }

    /// Leaves a stack and little else, with interrupts off.
    fn prepare_without_basic(&mut self) {
        const TOP: u16 = 0xFF57;
        for (variable, value) in [(RAMTOP, TOP), (ERR_SP, TOP - 3), (STKEND, 0x5CCE)] {
            self.poke_word(variable, value);
        }
        let registers = self.registers_mut();
        (registers.sp, registers.iy, registers.im) = (TOP - 3, 0x5C3A, InterruptMode::One);
        self.devices.border.colour = 7;
    }
}
