//! LDI, CPI, INI and OUTI, with their downward and repeating forms.

use super::bus::Bus;
use super::executor::Executor;
use super::flags::{CARRY, COPIED, HALF, LOGIC, PARITY, RESULT, SIGN, SUBTRACT, ZERO, flag_if};
use super::registers::high;

/// What to add to a pointer: 1 or -1.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn direction(opcode: u8) -> u16 {
    if opcode & 0x08 == 0 { 1 } else { 0xFFFF }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn repeats(opcode: u8) -> bool {
    opcode & 0x10 != 0
}

/// Loads and comparisons show bits 1 and 3 of an inner value in flags 5 and 3.
#[cfg_attr(not(debug_assertions), inline(always))]
fn copied_bits(value: u8) -> u8 {
    value & 0x08 | value << 4 & 0x20
}

impl<B: Bus> Executor<'_, B> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn block_load(&mut self, opcode: u8) {
        let (hl, de) = (self.regs.hl, self.regs.de);
        let value = self.bus.read(hl);
        self.bus.write(de, value);
        self.bus.idle(de, 2);
        self.regs.hl = hl.wrapping_add(direction(opcode));
        self.regs.de = de.wrapping_add(direction(opcode));
        self.regs.bc = self.regs.bc.wrapping_sub(1);
        let more = self.regs.bc != 0;
        let copied = copied_bits(value.wrapping_add(self.regs.a));
        self.set_flags(self.regs.f & (SIGN | ZERO | CARRY) | flag_if(PARITY, more) | copied);
        if repeats(opcode) && more {
            self.repeat(de);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn block_compare(&mut self, opcode: u8) {
        let (a, hl) = (self.regs.a, self.regs.hl);
        let value = self.bus.read(hl);
        self.bus.idle(hl, 5);
        self.regs.hl = hl.wrapping_add(direction(opcode));
        self.regs.memptr = self.regs.memptr.wrapping_add(direction(opcode));
        self.regs.bc = self.regs.bc.wrapping_sub(1);
        let more = self.regs.bc != 0;
        let difference = a.wrapping_sub(value);
        let half = (a ^ value ^ difference) & HALF;
        let copied = copied_bits(difference.wrapping_sub(half >> 4));
        let compared = RESULT[difference as usize] & !COPIED | half | SUBTRACT;
        self.set_flags(self.regs.f & CARRY | compared | flag_if(PARITY, more) | copied);
        if repeats(opcode) && more && difference != 0 {
            self.repeat(hl);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn block_input(&mut self, opcode: u8) {
        let (bc, hl) = (self.regs.bc, self.regs.hl);
        self.think(1);
        let value = self.bus.input(bc);
        self.bus.write(hl, value);
        self.regs.memptr = bc.wrapping_add(direction(opcode));
        self.regs.bc = bc.wrapping_sub(0x100);
        self.regs.hl = hl.wrapping_add(direction(opcode));
        self.end_transfer(opcode, value, self.regs.memptr as u8, hl);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn block_output(&mut self, opcode: u8) {
        self.think(1);
        let value = self.bus.read(self.regs.hl);
        self.regs.bc = self.regs.bc.wrapping_sub(0x100);
        self.bus.output(self.regs.bc, value);
        self.regs.memptr = self.regs.bc.wrapping_add(direction(opcode));
        self.regs.hl = self.regs.hl.wrapping_add(direction(opcode));
        self.end_transfer(opcode, value, self.regs.hl as u8, self.regs.bc);
    }

    /// The flags of a port transfer, which come from B and from adding `addend` to the byte moved.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end_transfer(&mut self, opcode: u8, value: u8, addend: u8, on_bus: u16) {
        let b = high(self.regs.bc);
        let (sum, carry) = value.overflowing_add(addend);
        let parity = LOGIC[(sum & 7 ^ b) as usize] & PARITY;
        let flags = RESULT[b as usize] | value >> 6 & SUBTRACT | flag_if(HALF | CARRY, carry);
        self.set_flags(flags | parity);
        if !repeats(opcode) || b == 0 {
            return;
        }
        self.repeat(on_bus);
        // While it repeats, the ALU is seen stepping B once more, in the direction that N gives.
        let stepped = match (carry, value & 0x80 != 0) {
            (false, _) => b,
            (true, false) => b.wrapping_add(1),
            (true, true) => b.wrapping_sub(1),
        };
        let odd = !LOGIC[(stepped & 7) as usize] & PARITY;
        self.set_flags((self.regs.f & !HALF | (b ^ stepped) & HALF) ^ odd);
    }

    /// Goes back to the instruction's first byte.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn repeat(&mut self, on_bus: u16) {
        self.bus.idle(on_bus, 5);
        self.pc = self.pc.wrapping_sub(2);
        self.regs.memptr = self.pc.wrapping_add(1);
        self.set_flags(self.regs.f & !COPIED | high(self.pc) & COPIED);
    }
}
