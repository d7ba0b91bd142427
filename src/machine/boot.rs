//! Switching a machine on.
//!
//! A Spectrum really boots, and is then left inside `RANDOMIZE USR`, about to call. With the
//! built-in ROMs the memory test is skipped, and the result is kept for the next machine.

use std::sync::OnceLock;

use thiserror::Error;

use super::computer::{Basic, Machine};
use super::hardware::Hardware;
use super::stop::Stop;
use super::system::{ROM_48, ROM_128, Services, is_original};
use crate::basic::sysvars::{
    BANKM, ERR_NR, ERR_SP, FRAMES, PROGRAM_START, RAMTOP, STKEND, USER_GRAPHICS,
};
use crate::basic::{Keyword, SCREEN_STREAM, rom};
use crate::image::Model;
use crate::z80::Address;
use crate::z80::cpu::InterruptMode;

/// Any address in RAM will do for the first USR: it is never run.
const FIRST_USR: Address = Address(0x8000);
/// A real 128K starts in about 55.
const BOOT_FRAMES: u64 = 500;
const WHITE: u8 = 7;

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
        static STARTED: [OnceLock<Machine>; Model::COUNT] =
            [const { OnceLock::new() }; Model::COUNT];
        let rom = match model.description() {
            description if !description.has_sinclair_rom() => &[],
            description if description.memory.has_editor_rom => ROM_128,
            _ => ROM_48,
        };
        STARTED[model as usize].get_or_init(|| Self::boot(model, rom, true)).clone()
    }

    /// A freshly started machine, with `rom` in place of the built-in one if given.
    pub fn new(model: Model, rom: Option<&[u8]>) -> Result<Self, RomError> {
        let Some(rom) = rom else { return Ok(Self::start(model)) };
        let map = &model.description().memory;
        let (least, expected) = match map.rom_size {
            0 => return Err(RomError::NoRom),
            size if map.has_editor_rom => (2 * size, 2 * size),
            size => (1, size),
        };
        if !(least..=expected).contains(&rom.len()) {
            return Err(RomError::WrongSize { expected, actual: rom.len() });
        }
        Ok(Self::boot(model, rom, false))
    }

    fn boot(model: Model, rom: &[u8], skip_memory_test: bool) -> Self {
        let switched_off = || Self::with(Hardware::new(model, rom));
        let mut machine = switched_off();
        if model.description().has_sinclair_rom() && machine.start_basic(skip_memory_test).is_none()
        {
            machine = switched_off();
            machine.prepare_without_basic();
        }
        Services::install(&mut machine.hardware);
        let border = machine.hardware.border();
        machine.hardware.restart_display(border, 0);
        machine
    }

    /// Gives `None` if the ROM is not close enough to Sinclair's for us to drive it.
    fn start_basic(&mut self, skip_memory_test: bool) -> Option<()> {
        let has_editor = self.description().memory.has_editor_rom;
        if skip_memory_test {
            self.jump(if has_editor { rom::editor::RAM_DONE } else { rom::RAM_DONE });
            if !has_editor {
                self.registers_mut().i = 0x3F;
                self.hardware.restart_display(WHITE, 0);
            }
        }
        let (started, original) =
            if has_editor { (rom::editor::STARTED, ROM_128) } else { (rom::STARTED, ROM_48) };
        is_original(&self.hardware, started, original).then_some(())?;
        self.run_to(started)?;
        self.basic = Basic::Ready;
        let number = FIRST_USR.0.to_string();
        self.command(
            &[&[Keyword::Randomize as u8, Keyword::Usr as u8], number.as_bytes()].concat(),
        );
        self.run_to(FIRST_USR)?;

        let registers = *self.registers();
        self.push(FIRST_USR.0);
        self.registers_mut().a = SCREEN_STREAM;
        self.jump(rom::CHAN_OPEN);
        self.run_to(FIRST_USR)?;
        *self.registers_mut() = registers;
        self.ret();
        self.write(FRAMES, &[0; 3]);
        if !has_editor && self.description().memory.has_paging() {
            // The 48K's ROM knows nothing of the port, but a program that pages reads it here.
            self.poke(BANKM, self.hardware.selected_rom() << 4);
        }
        self.basic = Basic::Ready;
        Some(())
    }

    fn run_to(&mut self, address: Address) -> Option<()> {
        self.set_trap(address);
        let stop = self.run(BOOT_FRAMES * self.frame_length());
        self.clear_trap(address);
        // The trap has not been visited, as far as a later run knows.
        self.jump(address);
        (stop == Stop::Trap(address)).then_some(())
    }

    /// Leaves a stack and little else, with interrupts off.
    fn prepare_without_basic(&mut self) {
        const TOP: u16 = USER_GRAPHICS.0 - 1;
        for (variable, value) in [(RAMTOP, TOP), (ERR_SP, TOP - 3), (STKEND, PROGRAM_START.0 + 3)] {
            self.poke_word(variable, value);
        }
        let registers = self.registers_mut();
        (registers.sp, registers.iy, registers.im) = (TOP - 3, ERR_NR.0, InterruptMode::One);
        self.hardware.restart_display(WHITE, 0);
    }
}
