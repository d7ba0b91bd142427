//! The instructions without a prefix.

use std::mem::{replace, swap};

use super::bus::Bus;
use super::dispatch::dispatch;
use super::executor::Executor;
use super::flags::{CARRY, COPIED, HALF, PARITY, SIGN, SUBTRACT, ZERO};
use super::registers::word;
use super::state::Residue;

impl<B: Bus> Executor<'_, B> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn run(&mut self) {
        while let Some(op) = self.bus.begin(self.pc) {
            let previous = self.residue;
            dispatch! { op, self.start_instruction();
                0x00 => (),
                0x08 => self.exchange_af(),
                0x10 => self.count_down(),
                0x18 => self.jump_relative(true),
                0x20 0x28 0x30 0x38 => self.jump_relative(self.condition(op >> 3 & 3)),
                0x01 0x11 0x21 0x31 => { let value = self.operand_word(); self.set_pair(op, value) },
                0x09 0x19 0x29 0x39 => self.regs.hl = self.add_words(self.regs.hl, self.pair(op)),
                0x02 0x12 => self.store_a(self.pair(op)),
                0x0A 0x1A => self.load_a(self.pair(op)),
                0x22 => self.store_word(self.regs.hl),
                0x2A => self.regs.hl = self.load_word(),
                0x32 => { let address = self.operand_word(); self.store_a(address) },
                0x3A => { let address = self.operand_word(); self.load_a(address) },
                0x03 0x13 0x23 0x33 => self.step_pair(op, 1),
                0x0B 0x1B 0x2B 0x3B => self.step_pair(op, 0xFFFF),
                0x04 0x0C 0x14 0x1C 0x24 0x2C 0x34 0x3C
                0x05 0x0D 0x15 0x1D 0x25 0x2D 0x35 0x3D => self.step_register(op),
                0x06 0x0E 0x16 0x1E 0x26 0x2E 0x36 0x3E
                    => { let value = self.operand(); self.set(op >> 3, value) },
                0x07 0x0F 0x17 0x1F => self.rotate_a(op),
                0x27 => self.decimal_adjust(),
                0x2F => self.complement(),
                0x37 => self.change_carry(previous, CARRY),
                0x3F => self.change_carry(previous, if self.regs.f & CARRY == 0 { CARRY } else { HALF }),
                0x40 0x41 0x42 0x43 0x44 0x45 0x46 0x47 0x48 0x49 0x4A 0x4B 0x4C 0x4D 0x4E 0x4F
                0x50 0x51 0x52 0x53 0x54 0x55 0x56 0x57 0x58 0x59 0x5A 0x5B 0x5C 0x5D 0x5E 0x5F
                0x60 0x61 0x62 0x63 0x64 0x65 0x66 0x67 0x68 0x69 0x6A 0x6B 0x6C 0x6D 0x6E 0x6F
                0x70 0x71 0x72 0x73 0x74 0x75      0x77 0x78 0x79 0x7A 0x7B 0x7C 0x7D 0x7E 0x7F
                    => { let value = self.get(op); self.set(op >> 3, value) },
                0x76 => { *self.halted = true; break },
                0x80 0x81 0x82 0x83 0x84 0x85 0x86 0x87 0x88 0x89 0x8A 0x8B 0x8C 0x8D 0x8E 0x8F
                0x90 0x91 0x92 0x93 0x94 0x95 0x96 0x97 0x98 0x99 0x9A 0x9B 0x9C 0x9D 0x9E 0x9F
                0xA0 0xA1 0xA2 0xA3 0xA4 0xA5 0xA6 0xA7 0xA8 0xA9 0xAA 0xAB 0xAC 0xAD 0xAE 0xAF
                0xB0 0xB1 0xB2 0xB3 0xB4 0xB5 0xB6 0xB7 0xB8 0xB9 0xBA 0xBB 0xBC 0xBD 0xBE 0xBF
                    => { let value = self.get(op); self.arithmetic(op, value) },
                0xC6 0xCE 0xD6 0xDE 0xE6 0xEE 0xF6 0xFE
                    => { let value = self.operand(); self.arithmetic(op, value) },
                0xC0 0xC8 0xD0 0xD8 0xE0 0xE8 0xF0 0xF8 => self.return_if(self.condition(op >> 3)),
                0xC2 0xCA 0xD2 0xDA 0xE2 0xEA 0xF2 0xFA => self.jump_if(self.condition(op >> 3)),
                0xC4 0xCC 0xD4 0xDC 0xE4 0xEC 0xF4 0xFC => self.call_if(self.condition(op >> 3)),
                0xC7 0xCF 0xD7 0xDF 0xE7 0xEF 0xF7 0xFF => self.restart(op),
                0xC9 => self.ret(),
                0xC3 => self.jump_if(true),
                0xCD => self.call_if(true),
                0xE9 => self.pc = self.regs.hl,
                0xC1 0xD1 0xE1 => { let value = self.pop(); self.set_pair(op, value) },
                0xF1 => { let value = self.pop(); self.regs.set_af(value) },
                0xC5 0xD5 0xE5 => { self.think(1); self.push(self.pair(op)) },
                0xF5 => { self.think(1); self.push(self.regs.af()) },
                0xD3 => self.output_a(),
                0xDB => self.input_a(),
                0xD9 => self.exchange_pairs(),
                0xE3 => self.regs.hl = self.exchange_top(self.regs.hl),
                0xEB => swap(&mut self.regs.de, &mut self.regs.hl),
                0xF9 => { self.think(2); self.regs.sp = self.regs.hl },
                0xF3 => (self.regs.iff1, self.regs.iff2) = (false, false),
                0xFB => self.enable_interrupts(),
                0xCB => self.bit_instruction(),
                0xED => self.extended_instruction(),
                0xDD => self.regs.ix = self.indexed_instruction(self.regs.ix, previous),
                0xFD => self.regs.iy = self.indexed_instruction(self.regs.iy, previous),
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn start_instruction(&mut self) {
        self.bus.wait(4);
        self.count_fetch();
        self.residue = Residue::NONE;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn exchange_af(&mut self) {
        let af = self.regs.af();
        let other = replace(&mut self.regs.af_alt, af);
        self.regs.set_af(other);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn exchange_pairs(&mut self) {
        swap(&mut self.regs.bc, &mut self.regs.bc_alt);
        swap(&mut self.regs.de, &mut self.regs.de_alt);
        swap(&mut self.regs.hl, &mut self.regs.hl_alt);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn load_a(&mut self, address: u16) {
        self.regs.a = self.bus.read(address);
        self.regs.memptr = address.wrapping_add(1);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn store_a(&mut self, address: u16) {
        self.bus.write(address, self.regs.a);
        self.regs.memptr = word(self.regs.a, address.wrapping_add(1) as u8);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step_pair(&mut self, opcode: u8, step: u16) {
        self.think(2);
        self.set_pair(opcode, self.pair(opcode).wrapping_add(step));
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step_register(&mut self, opcode: u8) {
        let value = self.get_to_change(opcode >> 3);
        let result = self.step_byte(opcode, value);
        self.set(opcode >> 3, result);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rotate_a(&mut self, opcode: u8) {
        let (result, carry) = self.shift(opcode, self.regs.a);
        self.regs.a = result;
        self.set_flags(self.regs.f & (SIGN | ZERO | PARITY) | result & COPIED | carry);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn complement(&mut self) {
        self.regs.a = !self.regs.a;
        self.set_flags(self.regs.f & !COPIED | self.regs.a & COPIED | HALF | SUBTRACT);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn count_down(&mut self) {
        self.think(1);
        self.regs.bc = self.regs.bc.wrapping_sub(0x100);
        self.jump_relative(self.regs.bc >= 0x100);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn jump_relative(&mut self, taken: bool) {
        let offset = self.operand() as i8;
        if taken {
            self.linger(5);
            self.jump(self.pc.wrapping_add(offset as u16));
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn jump_if(&mut self, taken: bool) {
        let target = self.operand_word();
        self.regs.memptr = target;
        if taken {
            self.pc = target;
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn call_if(&mut self, taken: bool) {
        let target = self.operand_word();
        self.regs.memptr = target;
        if taken {
            self.linger(1);
            self.push(self.pc);
            self.pc = target;
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn restart(&mut self, opcode: u8) {
        self.think(1);
        self.push(self.pc);
        self.jump((opcode & 0x38) as u16);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ret(&mut self) {
        let target = self.pop();
        self.jump(target);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn return_if(&mut self, taken: bool) {
        self.think(1);
        if taken {
            self.ret();
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn input_a(&mut self) {
        let port = word(self.regs.a, self.operand());
        self.regs.a = self.bus.input(port);
        self.regs.memptr = port.wrapping_add(1);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn output_a(&mut self) {
        let low = self.operand();
        self.bus.output(word(self.regs.a, low), self.regs.a);
        self.regs.memptr = word(self.regs.a, low.wrapping_add(1));
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enable_interrupts(&mut self) {
        (self.regs.iff1, self.regs.iff2) = (true, true);
        self.residue = Residue(Residue::EI);
        self.bus.interrupts_enabled();
    }
}
