//! The instructions that the Spectrum Next adds after ED.

use super::block::{direction, repeats};
use super::bus::Bus;
use super::executor::Executor;
use super::flags::{CARRY, HALF, LOGIC};
use super::registers::{high, with_low, word};

/// BSLA, BSRA, BSRL, BSRF and BRLC.
fn barrel_shift(opcode: u8, value: u16, count: u8) -> u16 {
    let (wide, count) = (u32::from(value), u32::from(count & 31));
    match opcode {
        0x28 => (wide << count) as u16,
        0x29 => (i32::from(value as i16) >> count) as u16,
        0x2A => (wide >> count) as u16,
        0x2B => !(u32::from(!value) >> count) as u16,
        _ => value.rotate_left(count),
    }
}

/// The screen address one pixel below `address`.
fn pixel_down(address: u16) -> u16 {
    if address & 0x0700 != 0x0700 {
        address.wrapping_add(0x100)
    } else if address & 0xE0 != 0xE0 {
        (address & 0xF8FF) + 0x20
    } else {
        (address & 0xF81F).wrapping_add(0x800)
    }
}

fn pixel_address(y: u8, x: u8) -> u16 {
    word(0x40 | y >> 3 & 0x18 | y & 7, y << 2 & 0xE0 | x >> 3)
}

impl<B: Bus> Executor<'_, B> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next_instruction(&mut self, opcode: u8) {
        let (a, de, hl) = (self.regs.a, self.regs.de, self.regs.hl);
        match opcode {
            0x23 => self.regs.a = a.rotate_left(4),
            0x24 => self.regs.a = a.reverse_bits(),
            0x27 => {
                let tested = a & self.operand();
                self.set_flags(LOGIC[tested as usize] | HALF);
            }
            0x28..=0x2C => self.regs.de = barrel_shift(opcode, de, high(self.regs.bc)),
            0x30 => self.regs.de = (de >> 8) * (de & 0xFF),
            0x31..=0x33 => {
                self.add_to_pair(0x33 - opcode, a as u16);
                self.set_flags(self.regs.f & !CARRY);
            }
            0x34..=0x36 => {
                let value = self.operand_word();
                self.bus.wait(2);
                self.add_to_pair(0x36 - opcode, value);
            }
            0x8A => {
                let value = self.operand_word().swap_bytes();
                self.bus.wait(3);
                self.push(value);
            }
            0x90 => {
                self.think(1);
                let value = self.bus.read(hl);
                self.bus.output(self.regs.bc, value);
                self.regs.hl = hl.wrapping_add(1);
            }
            0x91 | 0x92 => {
                let register = self.operand();
                let value = if opcode == 0x91 { self.operand() } else { a };
                self.bus.wait(6);
                self.bus.set_next_register(register, value);
            }
            0x93 => self.regs.hl = pixel_down(hl),
            0x94 => self.regs.hl = pixel_address(high(de), de as u8),
            0x95 => self.regs.a = 0x80 >> (de & 7),
            0x98 => {
                let entry = self.bus.input(self.regs.bc) as u16;
                self.bus.wait(1);
                self.pc = self.pc & 0xC000 | entry << 6;
            }
            0xA5 => {
                let value = self.bus.read(hl);
                self.bus.write(de, value);
                self.regs.hl = with_low(hl, (hl as u8).wrapping_add(1));
                self.regs.de = word(self.step_byte(0, high(de)), de as u8);
            }
            0xA4 | 0xAC | 0xB4 | 0xB7 | 0xBC => self.masked_load(opcode),
            _ => {}
        }
    }

    /// Adds to BC, DE or HL, numbered from 0.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add_to_pair(&mut self, number: u8, value: u16) {
        self.set_pair(number << 4, self.pair(number << 4).wrapping_add(value));
    }

    /// LDIX, LDDX, LDIRX, LDDRX and LDPIRX, which leave out bytes equal to A.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn masked_load(&mut self, opcode: u8) {
        let (de, hl) = (self.regs.de, self.regs.hl);
        let from_pattern = opcode == 0xB7;
        let value = self.bus.read(if from_pattern { hl & !7 | de & 7 } else { hl });
        if value == self.regs.a {
            self.bus.wait(3);
        } else {
            self.bus.write(de, value);
        }
        self.bus.wait(2);
        if !from_pattern {
            self.regs.hl = hl.wrapping_add(direction(opcode));
        }
        self.regs.de = de.wrapping_add(1);
        self.regs.bc = self.regs.bc.wrapping_sub(1);
        if repeats(opcode) && self.regs.bc != 0 {
            self.bus.wait(5);
            self.pc = self.pc.wrapping_sub(2);
        }
    }
}
