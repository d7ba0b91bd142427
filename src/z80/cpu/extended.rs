//! The instructions after ED. Those that do not exist take 8 T-states and do nothing.

use super::bus::Bus;
use super::executor::{Executor, MEMORY};
use super::flags::{CARRY, LOGIC, PARITY, RESULT, SUBTRACT, flag_if};
use super::registers::{InterruptMode, refreshed};
use super::state::Residue;

impl<B: Bus> Executor<'_, B> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn extended_instruction(&mut self) {
        let opcode = self.fetch();
        match opcode {
            0x40 | 0x48 | 0x50 | 0x58 | 0x60 | 0x68 | 0x70 | 0x78 => self.input_register(opcode),
            0x41 | 0x49 | 0x51 | 0x59 | 0x61 | 0x69 | 0x71 | 0x79 => self.output_register(opcode),
            0x42 | 0x52 | 0x62 | 0x72 => self.carry_words(self.pair(opcode), SUBTRACT),
            0x4A | 0x5A | 0x6A | 0x7A => self.carry_words(self.pair(opcode), 0),
            0x43 | 0x53 | 0x63 | 0x73 => self.store_word(self.pair(opcode)),
            0x4B | 0x5B | 0x6B | 0x7B => {
                let value = self.load_word();
                self.set_pair(opcode, value);
            }
            0x44 | 0x4C | 0x54 | 0x5C | 0x64 | 0x6C | 0x74 | 0x7C => {
                self.regs.a = self.subtract(0, self.regs.a, 0);
            }
            0x45 | 0x4D | 0x55 | 0x5D | 0x65 | 0x6D | 0x75 | 0x7D => {
                self.regs.iff1 = self.regs.iff2;
                self.ret();
            }
            0x46 | 0x4E | 0x66 | 0x6E => self.regs.im = InterruptMode::Zero,
            0x56 | 0x76 => self.regs.im = InterruptMode::One,
            0x5E | 0x7E => self.regs.im = InterruptMode::Two,
            0x47 => {
                self.think(1);
                self.regs.i = self.regs.a;
            }
            0x4F => {
                self.think(1);
                (self.regs.r, self.fetches) = (self.regs.a, 0);
            }
            0x57 => self.load_special(self.regs.i),
            0x5F => self.load_special(refreshed(self.regs.r, self.fetches)),
            0x67 | 0x6F => self.rotate_digits(opcode == 0x6F),
            0xA0 | 0xA8 | 0xB0 | 0xB8 => self.block_load(opcode),
            0xA1 | 0xA9 | 0xB1 | 0xB9 => self.block_compare(opcode),
            0xA2 | 0xAA | 0xB2 | 0xBA => self.block_input(opcode),
            0xA3 | 0xAB | 0xB3 | 0xBB => self.block_output(opcode),
            _ if *self.next_opcodes => self.next_instruction(opcode),
            _ => {}
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn input_register(&mut self, opcode: u8) {
        let value = self.bus.input(self.regs.bc);
        self.regs.memptr = self.regs.bc.wrapping_add(1);
        self.set_flags(self.regs.f & CARRY | LOGIC[value as usize]);
        if opcode >> 3 & 7 != MEMORY {
            self.set(opcode >> 3, value);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn output_register(&mut self, opcode: u8) {
        let value = if opcode >> 3 & 7 == MEMORY { 0 } else { self.get(opcode >> 3) };
        self.bus.output(self.regs.bc, value);
        self.regs.memptr = self.regs.bc.wrapping_add(1);
    }

    /// `LD A,I` and `LD A,R`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn load_special(&mut self, value: u8) {
        self.think(1);
        self.regs.a = value;
        let enabled = flag_if(PARITY, self.regs.iff2);
        self.set_flags(self.regs.f & CARRY | RESULT[value as usize] | enabled);
        self.residue.0 |= Residue::READ_IFF2;
    }

    /// RLD and RRD.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rotate_digits(&mut self, left: bool) {
        let (a, hl) = (self.regs.a, self.regs.hl);
        let value = self.bus.read(hl);
        self.bus.idle(hl, 4);
        let (stored, digit) = if left {
            (value << 4 | a & 15, value >> 4)
        } else {
            (a << 4 | value >> 4, value & 15)
        };
        self.bus.write(hl, stored);
        self.regs.a = a & 0xF0 | digit;
        self.regs.memptr = hl.wrapping_add(1);
        self.set_flags(self.regs.f & CARRY | LOGIC[self.regs.a as usize]);
    }
}
