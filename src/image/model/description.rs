//! What there is to know about a machine.

use super::memory_map::MemoryMap;
use super::ports::Ports;
use super::timing::Timing;

/// The fixed facts of one model.
pub struct Description {
    /// Whether the CPU has the Z80N's instructions besides the Z80's.
    pub has_next_opcodes: bool,
    pub timing: Timing,
    pub memory: MemoryMap,
    pub ports: Ports,
    pub system: System,
    /// Whether `rst 8` also reaches esxDOS's file calls.
    pub has_esxdos: bool,
}

/// The software that a program finds in the machine, and so its console.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    /// Sinclair's ROM: BASIC, with its character set and system variables, on screen and keyboard.
    Sinclair,
    /// None: the program is the ROM, and works the serial port itself.
    Bare,
    /// CP/M, whose calls reach a terminal.
    Cpm,
}

impl Description {
    pub fn has_sinclair_rom(&self) -> bool {
        self.system == System::Sinclair
    }

    /// Whether `rst 8` followed by `code` asks esxDOS for a service, and reports no error.
    pub fn is_esxdos_call(&self, code: u8) -> bool {
        self.has_esxdos && (0x80..0xFF).contains(&code)
    }
}
