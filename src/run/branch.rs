//! Whether a conditional instruction went its other way. The program counter cannot tell, since
//! a jump may lead to the very next byte.

use crate::image::Flag;
use crate::machine::{Machine, Step};

const DJNZ: u8 = 0x10;

/// `None` unless the step that `machine` has just made was a conditional jump, call or return.
pub(super) fn was_taken(machine: &Machine, step: &Step<'_>) -> Option<bool> {
    let (opcode, registers) = (machine.peek(step.pc), machine.registers());
    let condition = match opcode {
        DJNZ => return Some(registers.bc >> 8 != 0),
        0x20 | 0x28 | 0x30 | 0x38 => opcode >> 3 & 3,
        _ if matches!(opcode & 0xc7, 0xc0 | 0xc2 | 0xc4) => opcode >> 3 & 7,
        _ => return None,
    };
    let flag =
        [Flag::Zero, Flag::Carry, Flag::ParityOverflow, Flag::Sign][usize::from(condition / 2)];
    Some((registers.f & flag as u8 != 0) == (condition % 2 == 1))
}
