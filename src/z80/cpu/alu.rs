//! Arithmetic and its flags.

use super::bus::Bus;
use super::executor::Executor;
use super::flags::{
    CARRY, COPIED, HALF, LOGIC, PARITY, RESULT, SIGN, SUBTRACT, ZERO, byte_table, flag_if,
    sign_and_zero,
};
use super::registers::high;
use super::state::Residue;

static INCREMENTED: [u8; 256] = byte_table!(|value| {
    sign_and_zero(value) | flag_if(PARITY, value == 0x80) | flag_if(HALF, value & 15 == 0)
});
static DECREMENTED: [u8; 256] = byte_table!(|value| {
    let borrows = flag_if(PARITY, value == 0x7F) | flag_if(HALF, value & 15 == 15);
    sign_and_zero(value) | borrows | SUBTRACT
});

/// Half carry, overflow and carry, from the carries into bits 4, 7 and 8 of a sum or difference.
#[cfg_attr(not(debug_assertions), inline(always))]
fn carry_flags(carries: u32) -> u8 {
    let overflow = (carries >> 5 ^ carries >> 6) as u8 & PARITY;
    carries as u8 & HALF | overflow | (carries >> 8) as u8 & CARRY
}

impl<B: Bus> Executor<'_, B> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn set_flags(&mut self, flags: u8) {
        self.regs.f = flags;
        self.residue = Residue(flags as u32);
    }

    /// ADD, ADC, SUB, SBC, AND, XOR, OR or CP, by bits 3 to 5 of `opcode`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn arithmetic(&mut self, opcode: u8, value: u8) {
        let (a, carry) = (self.regs.a, self.regs.f & CARRY);
        match opcode >> 3 & 7 {
            0 => self.add(value, 0),
            1 => self.add(value, carry),
            2 => self.regs.a = self.subtract(a, value, 0),
            3 => self.regs.a = self.subtract(a, value, carry),
            4 => self.logic(a & value, HALF),
            5 => self.logic(a ^ value, 0),
            6 => self.logic(a | value, 0),
            _ => {
                self.subtract(a, value, 0);
                self.set_flags(self.regs.f & !COPIED | value & COPIED);
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add(&mut self, value: u8, carry: u8) {
        let (a, value) = (self.regs.a as u32, value as u32);
        let sum = a + value + carry as u32;
        self.regs.a = sum as u8;
        self.set_flags(RESULT[sum as u8 as usize] | carry_flags(a ^ value ^ sum));
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn subtract(&mut self, from: u8, value: u8, carry: u8) -> u8 {
        let (from, value) = (from as u32, value as u32);
        let difference = from.wrapping_sub(value + carry as u32);
        let carries = carry_flags(from ^ value ^ difference);
        self.set_flags(RESULT[difference as u8 as usize] | carries | SUBTRACT);
        difference as u8
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn logic(&mut self, result: u8, half: u8) {
        self.regs.a = result;
        self.set_flags(LOGIC[result as usize] | half);
    }

    /// INC, or DEC if bit 0 of `opcode` is set.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn step_byte(&mut self, opcode: u8, value: u8) -> u8 {
        let (result, flags) = match opcode & 1 {
            0 => (value.wrapping_add(1), &INCREMENTED),
            _ => (value.wrapping_sub(1), &DECREMENTED),
        };
        self.set_flags(self.regs.f & CARRY | flags[result as usize]);
        result
    }

    /// `ADD HL,rr` and its like.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn add_words(&mut self, left: u16, right: u16) -> u16 {
        self.think(7);
        self.regs.memptr = left.wrapping_add(1);
        let sum = left as u32 + right as u32;
        let half = high(left ^ right ^ sum as u16) & HALF;
        let kept = self.regs.f & (SIGN | ZERO | PARITY);
        self.set_flags(kept | high(sum as u16) & COPIED | half | (sum >> 16) as u8);
        sum as u16
    }

    /// `ADC HL,rr`, or `SBC HL,rr` if `subtract` is that flag.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn carry_words(&mut self, value: u16, subtract: u8) {
        self.think(7);
        let (hl, value) = (self.regs.hl as u32, value as u32);
        let operand = value + (self.regs.f & CARRY) as u32;
        let result = if subtract == 0 { hl + operand } else { hl.wrapping_sub(operand) };
        self.regs.memptr = self.regs.hl.wrapping_add(1);
        self.regs.hl = result as u16;
        let flags = high(self.regs.hl) & (SIGN | COPIED) | flag_if(ZERO, self.regs.hl == 0);
        self.set_flags(flags | carry_flags((hl ^ value ^ result) >> 8) | subtract);
    }

    /// RLC, RRC, RL, RR, SLA, SRA, SLL or SRL, by bits 3 to 5 of `opcode`: the result and carry.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn shift(&self, opcode: u8, value: u8) -> (u8, u8) {
        let carry = self.regs.f & CARRY;
        let result = match opcode >> 3 & 7 {
            0 => value.rotate_left(1),
            1 => value.rotate_right(1),
            2 => value << 1 | carry,
            3 => value >> 1 | carry << 7,
            4 => value << 1,
            5 => value >> 1 | value & 0x80,
            6 => value << 1 | 1,
            _ => value >> 1,
        };
        (result, if opcode & 8 == 0 { value >> 7 } else { value & 1 })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn decimal_adjust(&mut self) {
        let (a, f) = (self.regs.a, self.regs.f);
        let carry = f & CARRY != 0 || a > 0x99;
        let change = flag_if(0x06, f & HALF != 0 || a & 15 > 9) | flag_if(0x60, carry);
        let result =
            if f & SUBTRACT == 0 { a.wrapping_add(change) } else { a.wrapping_sub(change) };
        self.regs.a = result;
        self.set_flags(LOGIC[result as usize] | f & SUBTRACT | (a ^ result) & HALF | carry as u8);
    }

    /// SCF and CCF, whose copied bits depend on whether the instruction before set the flags.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn change_carry(&mut self, previous: Residue, carry_and_half: u8) {
        let f = self.regs.f;
        let copied = (previous.0 as u8 ^ f | self.regs.a) & COPIED;
        self.set_flags(f & (SIGN | ZERO | PARITY) | copied | carry_and_half);
    }
}
