//! A CPU joined to a bus for one run, and the steps that instructions are made of.

use super::bus::Bus;
use super::flags::{CARRY, PARITY, SIGN, ZERO};
use super::registers::{InterruptMode, Registers, high, refreshed, with_low, word};
use super::state::{Cpu, Residue};

/// The number that stands for `(HL)` among the registers B, C, D, E, H, L and A.
pub const MEMORY: u8 = 6;

/// Holds by value what every instruction changes, and the rest by reference.
pub struct Executor<'a, B> {
    pub bus: B,
    pub regs: &'a mut Registers,
    pub pc: u16,
    /// Opcode fetches not yet counted into R.
    pub fetches: u32,
    pub residue: Residue,
    pub next_opcodes: &'a bool,
    pub halted: &'a mut bool,
    saved_residue: &'a mut Residue,
}

impl<'a, B: Bus> Executor<'a, B> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(cpu: &'a mut Cpu, bus: B) -> Self {
        Self {
            bus,
            pc: cpu.registers.pc,
            regs: &mut cpu.registers,
            fetches: 0,
            residue: cpu.residue,
            next_opcodes: &cpu.next_opcodes,
            halted: &mut cpu.halted,
            saved_residue: &mut cpu.residue,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn finish(self) -> B {
        self.regs.pc = self.pc;
        self.regs.r = refreshed(self.regs.r, self.fetches);
        *self.saved_residue = self.residue;
        self.bus
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn interrupt(&mut self) {
        (self.regs.iff1, self.regs.iff2) = (false, false);
        self.residue = Residue::NONE;
        self.fetches = 1;
        self.bus.wait(7);
        self.push(self.pc);
        let handler = match self.regs.im {
            InterruptMode::Two => self.read_word(word(self.regs.i, 0xFF)),
            InterruptMode::Zero | InterruptMode::One => 0x38,
        };
        self.jump(handler);
    }

    /// Moves past one opcode.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn count_fetch(&mut self) {
        self.pc = self.pc.wrapping_add(1);
        self.fetches = self.fetches.wrapping_add(1);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn fetch(&mut self) -> u8 {
        let opcode = self.bus.fetch(self.pc);
        self.count_fetch();
        opcode
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn operand(&mut self) -> u8 {
        let value = self.bus.read_operand(self.pc);
        self.pc = self.pc.wrapping_add(1);
        value
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn operand_word(&mut self) -> u16 {
        let low = self.operand();
        word(self.operand(), low)
    }

    /// Works with the refresh address on the bus. R is stale here, but only I decides contention.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn think(&mut self, tstates: u32) {
        self.bus.idle(word(self.regs.i, 0), tstates);
    }

    /// Works with the address of the last instruction byte on the bus.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn linger(&mut self, tstates: u32) {
        self.bus.idle(self.pc.wrapping_sub(1), tstates);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_word(&mut self, address: u16) -> u16 {
        let low = self.bus.read(address);
        word(self.bus.read(address.wrapping_add(1)), low)
    }

    /// `LD rr,(nn)`, giving the value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn load_word(&mut self) -> u16 {
        let address = self.operand_word();
        self.regs.memptr = address.wrapping_add(1);
        self.read_word(address)
    }

    /// `LD (nn),rr`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn store_word(&mut self, value: u16) {
        let address = self.operand_word();
        self.regs.memptr = address.wrapping_add(1);
        self.bus.write(address, value as u8);
        self.bus.write(address.wrapping_add(1), high(value));
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, value: u16) {
        let sp = self.regs.sp.wrapping_sub(2);
        self.bus.write(sp.wrapping_add(1), high(value));
        self.bus.write(sp, value as u8);
        self.regs.sp = sp;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop(&mut self) -> u16 {
        let sp = self.regs.sp;
        self.regs.sp = sp.wrapping_add(2);
        self.read_word(sp)
    }

    /// `EX (SP),rr`, giving the register's new value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn exchange_top(&mut self, value: u16) -> u16 {
        let (sp, above) = (self.regs.sp, self.regs.sp.wrapping_add(1));
        let top = self.read_word(sp);
        self.bus.idle(above, 1);
        self.bus.write(above, high(value));
        self.bus.write(sp, value as u8);
        self.bus.idle(sp, 2);
        self.regs.memptr = top;
        top
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn jump(&mut self, target: u16) {
        self.pc = target;
        self.regs.memptr = target;
    }

    /// NZ, Z, NC, C, PO, PE, P or M, by its number in an opcode.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn condition(&self, number: u8) -> bool {
        let flag = match number >> 1 & 3 {
            0 => ZERO,
            1 => CARRY,
            2 => PARITY,
            _ => SIGN,
        };
        (self.regs.f & flag != 0) == (number & 1 != 0)
    }

    /// B, C, D, E, H, L, (HL) or A, by its number in an opcode.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get(&mut self, number: u8) -> u8 {
        match number & 7 {
            0 => high(self.regs.bc),
            1 => self.regs.bc as u8,
            2 => high(self.regs.de),
            3 => self.regs.de as u8,
            4 => high(self.regs.hl),
            5 => self.regs.hl as u8,
            MEMORY => self.bus.read(self.regs.hl),
            _ => self.regs.a,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn set(&mut self, number: u8, value: u8) {
        match number & 7 {
            0 => self.regs.bc = word(value, self.regs.bc as u8),
            1 => self.regs.bc = with_low(self.regs.bc, value),
            2 => self.regs.de = word(value, self.regs.de as u8),
            3 => self.regs.de = with_low(self.regs.de, value),
            4 => self.regs.hl = word(value, self.regs.hl as u8),
            5 => self.regs.hl = with_low(self.regs.hl, value),
            MEMORY => self.bus.write(self.regs.hl, value),
            _ => self.regs.a = value,
        }
    }

    /// As [`Self::get`], for an instruction that will change the value: memory costs it one more.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get_to_change(&mut self, number: u8) -> u8 {
        let value = self.get(number);
        if number & 7 == MEMORY {
            self.bus.idle(self.regs.hl, 1);
        }
        value
    }

    /// BC, DE, HL or SP, by bits 4 and 5 of `opcode`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pair(&self, opcode: u8) -> u16 {
        match opcode >> 4 & 3 {
            0 => self.regs.bc,
            1 => self.regs.de,
            2 => self.regs.hl,
            _ => self.regs.sp,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn set_pair(&mut self, opcode: u8, value: u16) {
        match opcode >> 4 & 3 {
            0 => self.regs.bc = value,
            1 => self.regs.de = value,
            2 => self.regs.hl = value,
            _ => self.regs.sp = value,
        }
    }
}
