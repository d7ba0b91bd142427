//! Turning what the ROM prints into text.
//!
//! We listen where single characters are drawn, so keywords, numbers, TAB and the comma arrive
//! already spelt out, and colour codes never do.

use super::super::Machine;
use crate::basic::sysvars::{CURCHL, FLAGS, POUT, S_POSN, SCR_CT, STRMS, TV_FLAG};
use crate::basic::{LAST_STREAM, PRINTER_STREAM};
use crate::z80::Address;

#[derive(Clone, Default)]
pub struct Printing {
    /// While the ROM shows the names of the files that it finds on tape.
    is_muted: bool,
    /// The stream by which the printer channel was last chosen.
    stream: u8,
}

/// The entry of `stream` in STRMS, which starts with three of the ROM's own.
fn stream_entry(stream: u8) -> Address {
    STRMS + (u16::from(stream) + 3) * 2
}

impl Machine {
    /// Opens a stream from 4 to 15, so that what is sent to it is kept, as it is for stream 3.
    pub fn open_stream(&mut self, stream: u8) {
        if (PRINTER_STREAM..=LAST_STREAM).contains(&stream) && self.has_basic() {
            self.poke_word(stream_entry(stream), self.peek_word(stream_entry(PRINTER_STREAM)));
        }
    }

    /// Adds to a stream what the host sends on the program's behalf.
    pub fn append_stream(&mut self, stream: u8, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.devices.transcript.send(stream, byte));
    }

    /// The codes sent to a stream from 3 to 15 since they were last taken.
    pub fn take_stream(&mut self, stream: u8) -> Vec<u8> {
        self.devices.transcript.take_stream(stream)
    }

    pub(super) fn mute(&mut self) {
        self.system.printing.is_muted = true;
    }

    pub(super) fn unmute(&mut self) {
        self.system.printing.is_muted = false;
    }

    pub(super) fn allow_scroll(&mut self) {
        self.poke(SCR_CT, 0xFF);
    }

    fn is_transcribing(&self) -> bool {
        let (to_lower_screen, to_printer) = (self.peek(TV_FLAG) & 1, self.peek(FLAGS) & 2);
        to_lower_screen | to_printer == 0 && !self.system.printing.is_muted
    }

    pub(super) fn on_character(&mut self) {
        // In 128 BASIC the last two user-defined graphics are keywords.
        let is_128_basic = self.description().memory.has_editor_rom && self.peek(FLAGS) & 0x10 != 0;
        let code = self.registers().a;
        if code < if is_128_basic { 0xA3 } else { 0xA5 } && self.is_transcribing() {
            self.devices.transcript.push_code(code);
        }
    }

    pub(super) fn on_enter(&mut self) {
        if self.is_transcribing() {
            self.devices.transcript.push('\n');
        }
    }

    /// AT further along the same row gives spaces; anywhere else starts a line.
    pub(super) fn on_at(&mut self) {
        let ([row, _], [column, _]) =
            (self.registers().hl.to_be_bytes(), self.registers().de.to_be_bytes());
        let [from_right, from_bottom] = self.peek_word(S_POSN).to_le_bytes();
        let (present_row, present_column) =
            (24u8.wrapping_sub(from_bottom), 33u8.wrapping_sub(from_right));
        if !self.is_transcribing() || column > 31 {
            return;
        }
        let transcript = &mut self.devices.transcript;
        match column.checked_sub(present_column) {
            Some(gap) if row == present_row && present_column > 0 => {
                (0..gap).for_each(|_| transcript.push(' '));
            }
            _ => transcript.end_line(),
        }
    }

    pub(super) fn on_stream_choice(&mut self) {
        if (PRINTER_STREAM..=LAST_STREAM).contains(&self.registers().a) {
            self.system.printing.stream = self.registers().a;
        }
    }

    /// Keeps a code meant for the printer channel, in place of the printer.
    pub(super) fn on_stream_output(&mut self) {
        const CHANNEL_LETTER: u16 = 4;
        let channel = Address(self.peek_word(CURCHL));
        // A program that has pointed the channel at its own routine gets its output.
        if self.peek(channel + CHANNEL_LETTER) == b'P' && self.leads_to_printer(channel) {
            let stream = self.system.printing.stream.max(PRINTER_STREAM);
            self.devices.transcript.send(stream, self.cpu.registers.a);
            self.ret();
        }
    }

    fn leads_to_printer(&self, channel: Address) -> bool {
        let routine = Address(self.peek_word(channel));
        self.is_rom(routine) || self.description().memory.has_editor_rom && routine == POUT
    }
}
