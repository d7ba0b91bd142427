//! The instructions after DD and FD, in which IX or IY stands for HL.

use super::bus::Bus;
use super::dispatch::dispatch;
use super::executor::{Executor, MEMORY};
use super::registers::{high, with_low, word};
use super::state::Residue;

impl<B: Bus> Executor<'_, B> {
    /// Executes one with `index` as its register, and gives that register's new value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn indexed_instruction(&mut self, mut index: u16, previous: Residue) -> u16 {
        let opcode = self.bus.peek(self.pc);
        dispatch! { opcode, self.fetch();
            0x29 => index = self.add_words(index, index),
            0x09 0x19 0x39 => index = self.add_words(index, self.pair(opcode)),
            0x21 => index = self.operand_word(),
            0x22 => self.store_word(index),
            0x2A => index = self.load_word(),
            0x23 => { self.think(2); index = index.wrapping_add(1) },
            0x2B => { self.think(2); index = index.wrapping_sub(1) },
            0x24 0x25 => index = word(self.step_byte(opcode, high(index)), index as u8),
            0x2C 0x2D => index = with_low(index, self.step_byte(opcode, index as u8)),
            0x26 => index = word(self.operand(), index as u8),
            0x2E => index = with_low(index, self.operand()),
            0x34 0x35 => self.step_indexed(opcode, index),
            0x36 => self.store_indexed_constant(index),
            0x46 0x4E 0x56 0x5E 0x66 0x6E 0x7E => {
                let value = self.get_indexed(MEMORY, index);
                self.set(opcode >> 3, value);
            },
            0x70 0x71 0x72 0x73 0x74 0x75 0x77 => {
                let address = self.indexed_address(index);
                let value = self.get(opcode);
                self.bus.write(address, value);
            },
            0x44 0x45 0x4C 0x4D 0x54 0x55 0x5C 0x5D 0x7C 0x7D
            0x60 0x61 0x62 0x63 0x64 0x65 0x67 0x68 0x69 0x6A 0x6B 0x6C 0x6D 0x6F
            0x84 0x85 0x86 0x8C 0x8D 0x8E 0x94 0x95 0x96 0x9C 0x9D 0x9E
            0xA4 0xA5 0xA6 0xAC 0xAD 0xAE 0xB4 0xB5 0xB6 0xBC 0xBD 0xBE
                => index = self.indexed_byte_instruction(opcode, index),
            0xCB => self.indexed_bit_instruction(index),
            0xE1 => index = self.pop(),
            0xE3 => index = self.exchange_top(index),
            0xE5 => { self.think(1); self.push(index) },
            0xE9 => self.pc = index,
            0xF9 => { self.think(2); self.regs.sp = index },
            // An idle prefix is a step of its own, so that a memory full of them cannot hang us.
            ; _ => self.residue = Residue(previous.0 & Residue::Q | Residue::PREFIX)
        }
        index
    }

    /// Arithmetic, and loads between registers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn indexed_byte_instruction(&mut self, opcode: u8, index: u16) -> u16 {
        let value = self.get_indexed(opcode, index);
        match opcode {
            0x80.. => self.arithmetic(opcode, value),
            0x60..=0x67 => return word(value, index as u8),
            0x68..=0x6F => return with_low(index, value),
            _ => self.set(opcode >> 3, value),
        }
        index
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn get_indexed(&mut self, number: u8, index: u16) -> u8 {
        match number & 7 {
            MEMORY => {
                let address = self.indexed_address(index);
                self.bus.read(address)
            }
            4 => high(index),
            5 => index as u8,
            _ => self.get(number),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step_indexed(&mut self, opcode: u8, index: u16) {
        let address = self.indexed_address(index);
        let value = self.bus.read(address);
        self.bus.idle(address, 1);
        let result = self.step_byte(opcode, value);
        self.bus.write(address, result);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn store_indexed_constant(&mut self, index: u16) {
        let address = self.displace(index);
        let value = self.operand();
        self.linger(2);
        self.bus.write(address, value);
    }

    /// Reads a displacement and adds it to `index`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn displace(&mut self, index: u16) -> u16 {
        let address = index.wrapping_add(self.operand() as i8 as u16);
        self.regs.memptr = address;
        address
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn indexed_address(&mut self, index: u16) -> u16 {
        let address = self.displace(index);
        self.linger(5);
        address
    }
}
