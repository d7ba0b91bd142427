//! The instructions after CB: shifts, and the testing, setting and clearing of bits.

use super::bus::Bus;
use super::dispatch::dispatch_all;
use super::executor::{Executor, MEMORY};
use super::flags::{CARRY, COPIED, HALF, LOGIC};
use super::registers::high;

#[inline(always)]
fn is_test(opcode: u8) -> bool {
    opcode >> 6 == 1
}

impl<B: Bus> Executor<'_, B> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bit_instruction(&mut self) {
        let opcode = self.fetch();
        dispatch_all!(opcode => self.bit_operation(opcode));
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bit_operation(&mut self, opcode: u8) {
        let value = self.get_to_change(opcode);
        if is_test(opcode) {
            let copied = if opcode & 7 == MEMORY { high(self.regs.memptr) } else { value };
            self.test_bit(opcode, value, copied);
        } else {
            let result = self.change_bits(opcode, value);
            self.set(opcode, result);
        }
    }

    /// The instructions after DD CB and FD CB, which also copy their result to a register.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn indexed_bit_instruction(&mut self, index: u16) {
        let address = self.displace(index);
        let opcode = self.operand();
        self.linger(2);
        let value = self.bus.read(address);
        self.bus.idle(address, 1);
        if is_test(opcode) {
            self.test_bit(opcode, value, high(address));
        } else {
            let result = self.change_bits(opcode, value);
            self.bus.write(address, result);
            if opcode & 7 != MEMORY {
                self.set(opcode, result);
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn test_bit(&mut self, opcode: u8, value: u8, copied: u8) {
        let bit = value & 1 << (opcode >> 3 & 7);
        let flags = LOGIC[bit as usize] & !COPIED | copied & COPIED;
        self.set_flags(self.regs.f & CARRY | HALF | flags);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn change_bits(&mut self, opcode: u8, value: u8) -> u8 {
        let mask = 1 << (opcode >> 3 & 7);
        match opcode >> 6 {
            0 => {
                let (result, carry) = self.shift(opcode, value);
                self.set_flags(LOGIC[result as usize] | carry);
                result
            }
            2 => value & !mask,
            _ => value | mask,
        }
    }
}
