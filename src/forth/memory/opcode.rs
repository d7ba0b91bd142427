//! The few instructions that are laid down without the back end.

use crate::z80::Address;

pub const CALL: u8 = 0xcd;
pub const JUMP: u8 = 0xc3;
pub const LOAD_HL: u8 = 0x21;
pub const LOAD_HL_FROM: u8 = 0x2a;
pub const RETURN: u8 = 0xc9;

/// An instruction whose operand is an address.
pub fn instruction(opcode: u8, operand: Address) -> [u8; 3] {
    let [low, high] = operand.0.to_le_bytes();
    [opcode, low, high]
}
