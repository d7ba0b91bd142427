//! What each kind of machine offers Forth.

use crate::basic::rom;
use crate::forth::vocabulary::Rules;
use crate::image::{Area, Description, Model, System};
use crate::z80::Address;

/// The memory that Forth may use.
#[derive(Clone, Debug)]
pub struct Target {
    pub ram: Area,
    /// Where a built program's code goes if not in RAM. Its data is then copied out at the start.
    pub rom: Option<Area>,
    /// The most bytes that the system area may take.
    pub(super) system_area: usize,
    /// 256 addresses at which no program has code.
    pub(super) traps: Address,
}

impl Target {
    /// The lowest RAM that no display slows down.
    pub(super) const FAST_RAM: usize = 0x8000;

    pub fn of(model: Model) -> Self {
        let Description { system, memory, .. } = model.description();
        let start = memory.program_start.index();
        let (ram, rom, traps) = match system {
            System::Bare => (memory.rom_size..0xff00, Some(start..memory.rom_size), 0xff00),
            System::Cpm => (0x5e00..0xe000, Some(start..0x7000), 0xe000),
            // The traps are in the character set.
            System::Sinclair => (0x5e00..0xff00, None, rom::FONT.0),
        };
        Self { ram, rom, system_area: 0, traps: Address(traps) }
    }

    /// As a vocabulary with these `rules` uses it.
    pub(super) fn under(self, rules: &Rules) -> Self {
        let ram = self.ram.start..self.ram.end.min(rules.ram_end);
        Self { ram, system_area: rules.system_area, ..self }
    }
}
