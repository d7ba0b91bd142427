//! Giving BASIC a program or a command, as if it had been typed.

use super::computer::{Basic, Machine};
use crate::basic::sysvars::{
    BANKM, DATADD, E_LINE, ERR_NR, ERR_SP, FLAGS, FLAGX, K_CUR, PROG, RAMTOP, STKBOT, STKEND, VARS,
    WORKSP,
};
use crate::basic::{ENTER, Keyword, rom, sysvars};
use crate::image::{Bank, Location};
use crate::z80::Address;
use crate::z80::cpu::InterruptMode;

const EDITOR_MODE: Location = Location::new(Some(Bank(7)), sysvars::EDITOR_MODE);
const TAPE_LOADER_MODE: u8 = 0xFF;
/// The bits of FLAGS that typing a command leaves set, by which keys give letters, not keywords.
const LETTER_MODE: u8 = 0x0C;
const END_MARKER: u8 = 0x80;
/// Where errors go while the 48K's editor runs.
const ED_ERROR: u16 = 0x107F;
/// The bit of FLAGX that says that the editor is at work for INPUT.
const INPUT_MODE: u8 = 0x20;

impl Machine {
    /// Replaces the BASIC program, which is tokenised, and its variables.
    pub fn set_program(&mut self, program: &[u8], variables: &[u8]) {
        let start = Address(self.peek_word(PROG));
        self.write(start, &[program, variables, &[END_MARKER]].concat());
        let variables_start = start + program.len() as u16;
        self.poke_word(VARS, variables_start.0);
        self.poke_word(DATADD, (start - 1).0);
        self.poke_word(E_LINE, (variables_start + variables.len() as u16 + 1).0);
        self.set_edit_line(&[]);
    }

    /// Puts `bytes` in BASIC's memory `at` this address and moves up what follows, as the ROM's
    /// MAKE-ROOM does. The caller sees that there is room.
    pub fn insert_in_basic(&mut self, at: Address, bytes: &[u8]) {
        let moved = self.read(at, (Address(self.peek_word(STKEND)) - at.0).index() + 1);
        self.write(at, &[bytes, &moved].concat());
        for pointer in (VARS.0..=STKEND.0).step_by(2).map(Address) {
            if self.peek_word(pointer) > at.0 {
                self.poke_word(pointer, self.peek_word(pointer).wrapping_add(bytes.len() as u16));
            }
        }
    }

    /// Abandons whatever runs, and starts a direct command: keywords as tokens, numbers as digits.
    pub fn command(&mut self, line: &[u8]) {
        if !self.has_basic() {
            return self.jump(rom::START);
        }
        self.set_edit_line(line);
        self.poke(ERR_NR, 0xFF);
        self.poke(FLAGS, self.peek(FLAGS) | LETTER_MODE);
        self.abandon_calls();
        self.basic = Basic::Commanded;
        let (sp, start) = if self.description().memory.has_editor_rom {
            self.poke(BANKM, 0);
            self.hardware.page(0);
            self.store(EDITOR_MODE, &[TAPE_LOADER_MODE]);
            (self.peek_word(RAMTOP).wrapping_add(1), rom::editor::LINE_READY)
        } else {
            (self.peek_word(ERR_SP).wrapping_add(2), rom::LINE_READY)
        };
        let registers = self.registers_mut();
        (registers.sp, registers.iy, registers.im) = (sp, ERR_NR.0, InterruptMode::One);
        (registers.iff1, registers.iff2) = (true, true);
        self.jump(start);
    }

    /// Whether the ROM is at work on a command, or on a program that one started.
    pub fn is_running_command(&self) -> bool {
        self.basic == Basic::Commanded && self.is_rom(self.pc())
    }

    /// Whether BASIC's editor, or the 128K's menu, waits for a command.
    pub fn is_at_prompt(&self) -> bool {
        let is_in_128_editor = self.description().memory.has_editor_rom
            && self.selected_rom() == 0
            && self.location(Bank::WINDOW).bank == EDITOR_MODE.bank;
        let is_in_48_editor = self.peek_word(Address(self.peek_word(ERR_SP))) == ED_ERROR;
        (is_in_128_editor || is_in_48_editor) && self.peek(FLAGX) & INPUT_MODE == 0
    }

    /// Starts `LOAD ""`.
    pub fn load_tape(&mut self) {
        self.command(&[Keyword::Load as u8, b'"', b'"']);
    }

    /// Starts `GO TO line` with the upper screen open, which is how a program from tape starts.
    pub fn go_to(&mut self, line: u16) {
        let start = [Keyword::Print as u8, b';', b':', Keyword::GoTo as u8];
        self.command(&[&start, line.to_string().as_bytes()].concat());
    }

    fn set_edit_line(&mut self, line: &[u8]) {
        let start = Address(self.peek_word(E_LINE));
        self.write(start, &[line, &[ENTER, END_MARKER]].concat());
        self.poke_word(K_CUR, start.0);
        for pointer in [WORKSP, STKBOT, STKEND] {
            self.poke_word(pointer, (start + line.len() as u16 + 2).0);
        }
    }
}
