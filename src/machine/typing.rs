//! Tells when a program wants a key, so that typed text reaches it and none is lost.

use super::computer::Machine;
use super::hardware::{Access, AccessKind, StepKind};
use super::stop::Stop;
use crate::basic::rom::{BACK_IN_KEYBOARD, KEY_SCAN_IN};
use crate::basic::sysvars::{ERR_NR, FLAGS, KSTATE, LAST_K};
use crate::z80::Address;
use crate::z80::cpu::InterruptMode;

/// The last byte of `bit 5,(hl)` and of `bit 5,(iy+1)`: the test for a new key.
const TEST_BIT_5: u8 = 0x6E;

/// How far ahead the first look for a key is sought, and for how long after it a second.
const FORESIGHT_FRAMES: u64 = 250;
const SECOND_LOOK_FRAMES: u64 = 3;
/// A key that will be looked for only once goes down this much sooner, so that it is in LAST_K.
const EARLY_FRAMES: u64 = 2;

/// How a program gets its keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyReader {
    Ports,
    /// Perhaps by way of the ROM.
    Rom,
    /// It has just used up a key that the ROM has decoded, and reads none for itself.
    Text,
}

impl Machine {
    /// Whether the key script has yet to put a key down.
    pub fn has_more_keys(&self) -> bool {
        self.hardware.keyboard().has_more_keys()
    }

    /// A guess, from what has become of the ROM's last key.
    pub fn key_reader(&self) -> KeyReader {
        const NEW_KEY: u8 = 0x20;
        let cpu = self.registers();
        let is_scanned = cpu.iff1 && cpu.im == InterruptMode::One && cpu.iy == ERR_NR.0;
        let is_taken = self.peek(FLAGS) & NEW_KEY == 0 || self.peek(LAST_K) == 0;
        // Each of the ROM's two records of a key is free while its top bit is set.
        let has_seen_key = [KSTATE, KSTATE + 4].iter().any(|&it| self.peek(it).is_ascii());
        match is_scanned && is_taken {
            true if has_seen_key && !self.hardware.has_own_key_scan() => KeyReader::Text,
            true => KeyReader::Rom,
            false if self.is_rom(self.pc()) => KeyReader::Rom,
            false => KeyReader::Ports,
        }
    }

    /// Plays the key script up to the present.
    #[inline]
    pub(super) fn work_keyboard(&mut self) {
        if self.hardware.keyboard().is_done() {
            return;
        }
        let (keyboard, clock) = self.hardware.keyboard_mut();
        keyboard.advance(clock);
        if keyboard.needs_foresight(clock) {
            let early = EARLY_FRAMES * self.frame_length();
            let time = self.foresee_lone_request().map(|time| time.saturating_sub(early));
            let (keyboard, clock) = self.hardware.keyboard_mut();
            keyboard.type_first_key(time);
            keyboard.advance(clock);
        }
        while let (keyboard, clock) = self.hardware.keyboard_mut()
            && let Some(byte) = keyboard.take_due_byte(clock)
        {
            self.send_input(&[byte]);
        }
    }

    /// No time passes while a program waits for input, so the script's next byte cannot wait for
    /// its own. Says whether there was one.
    pub(super) fn send_next_byte(&mut self) -> bool {
        let (keyboard, clock) = self.hardware.keyboard_mut();
        keyboard.take_next_byte(clock).inspect(|&byte| self.send_input(&[byte])).is_some()
    }

    /// When the program will look for a key, if it will do so once and not keep looking.
    fn foresee_lone_request(&self) -> Option<u64> {
        let mut trial = self.clone();
        trial.hardware.keyboard_mut().0.rehearse();
        for _ in 0..FORESIGHT_FRAMES {
            let is_running = trial.run(trial.tstates() + self.frame_length()) == Stop::Limit;
            let (keyboard, clock) = trial.hardware.keyboard_mut();
            let lone = keyboard.lone_request(clock);
            let is_old = |time| trial.tstates() - time > SECOND_LOOK_FRAMES * self.frame_length();
            if !is_running || trial.hardware.keyboard().is_done() || lone.is_some_and(is_old) {
                return lone;
            }
        }
        None
    }

    /// Takes a step, and tells the keyboard if the program looked for a key in it. The ROM's scan
    /// in every interrupt is no such sign, and nor is its test for BREAK, nor a tape loader's reading.
    pub(super) fn step_listening(&mut self, kind: StepKind, accesses: &mut Vec<Access>) {
        let in_ram = !self.is_rom(self.pc()) || !self.has_basic();
        let caller = self.peek_word(Address(self.registers().sp));
        let reads_keys = in_ram && !self.hardware.is_about_to_read_tape();
        self.hardware.keyboard_mut().0.read_is_request =
            reads_keys || self.pc() == KEY_SCAN_IN && caller != BACK_IN_KEYBOARD.0;
        self.hardware.step(kind, accesses);
        self.hardware.keyboard_mut().0.read_is_request = false;
        let tests_for_key = self.peek(self.pc() - 1) == TEST_BIT_5 || in_ram && accesses.len() == 1;
        let mut reads = accesses.iter().filter(|access| access.kind == AccessKind::Read);
        if reads.any(|read| read.address == LAST_K || read.address == FLAGS && tests_for_key) {
            let (keyboard, clock) = self.hardware.keyboard_mut();
            keyboard.request(clock);
        }
    }
}
