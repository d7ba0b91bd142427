//! How a call of the system comes in and returns.

use crate::machine::hardware::Hardware;
use crate::z80::Address;

/// Programs take this for the top of their memory.
pub const BDOS: Address = Address(0xFE06);

/// Returns from the BDOS or the BIOS with `result`.
pub fn answer(hardware: &mut Hardware, result: u8) {
    let is_bdos = hardware.pc() == BDOS;
    let registers = hardware.registers_mut();
    registers.a = result;
    if is_bdos {
        (registers.hl, registers.bc) = (result.into(), registers.bc & 0xFF);
    }
    hardware.ret();
}
