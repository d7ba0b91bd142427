//! The routines that the host has called, and that have yet to return.

use super::cpm::WARM_START;
use crate::basic::ENTER;
use crate::basic::Keyword::{Randomize, Usr};
use crate::basic::rom::USR_RETURN;
use crate::basic::sysvars::{CH_ADD, E_LINE, PPC, SUBPPC};
use crate::image::System;
use crate::machine::hardware::Hardware;
use crate::z80::Address;

/// Calls that never return are forgotten beyond this many.
const MAX_OPEN_CALLS: usize = 1024;
/// What PPC holds in place of a line's number.
const DIRECT_COMMAND: u16 = 0xFFFE;

#[derive(Clone, Default)]
pub struct Calls {
    /// For each, the stack pointer once it has returned.
    open: Vec<u16>,
}

/// Where they all return to.
pub fn return_address(hardware: &Hardware) -> Address {
    let description = hardware.description();
    match description.system {
        System::Sinclair => USR_RETURN,
        // The last byte of the ROM.
        System::Bare => Address(description.memory.rom_size as u16) - 1,
        System::Cpm => WARM_START,
    }
}

impl Calls {
    pub fn begin(&mut self, hardware: &mut Hardware, address: Address) {
        if self.open.len() == MAX_OPEN_CALLS {
            self.open.remove(0);
        }
        self.open.push(hardware.registers().sp);
        hardware.push(return_address(hardware).0);
        hardware.registers_mut().bc = address.0;
        hardware.jump(address);
    }

    pub fn abandon(&mut self) {
        self.open.clear();
    }

    /// Treats a routine that USR has only just called as one that the host called, if BASIC has
    /// nothing left to do after it: the whole command is `RANDOMIZE USR` and a number.
    pub fn adopt_usr_call(&mut self, hardware: &Hardware) {
        let top = Address(hardware.registers().sp);
        let pointee = |pointer| Address(hardware.peek_word(pointer));
        let is_whole_command = matches!(
            hardware.read(pointee(E_LINE), 3)[..],
            [first, second, b'0'..=b'9'] if [first, second] == [Randomize as u8, Usr as u8]
        );
        let is_last = hardware.peek_word(PPC) == DIRECT_COMMAND
            && hardware.peek(SUBPPC) == 1
            && hardware.peek(pointee(CH_ADD)) == ENTER;
        if pointee(top) == USR_RETURN && is_whole_command && is_last {
            self.open = vec![(top + 2).0];
        }
    }

    /// If one has just returned, forgets it and any within it, and says so.
    pub fn end_if_returned(&mut self, hardware: &Hardware) -> bool {
        if hardware.pc() != return_address(hardware) {
            return false;
        }
        let depth = self.open.iter().rposition(|&after| after == hardware.registers().sp);
        depth.inspect(|&depth| self.open.truncate(depth)).is_some()
    }
}
