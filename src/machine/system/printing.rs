//! Turning what the ROM prints into text.
//!
//! We listen where single characters are drawn, so keywords, numbers, TAB and the comma arrive
//! already spelt out, and colour codes never do.

use crate::basic::sysvars::{CURCHL, FLAGS, POUT, S_POSN, STRMS, TV_FLAG};
use crate::basic::{LAST_STREAM, PRINTER_STREAM};
use crate::machine::hardware::Hardware;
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

/// Leads a stream to the printer channel.
pub fn open_stream(hardware: &mut Hardware, stream: u8) {
    if (PRINTER_STREAM..=LAST_STREAM).contains(&stream) {
        hardware.poke_word(stream_entry(stream), hardware.peek_word(stream_entry(PRINTER_STREAM)));
    }
}

impl Printing {
    pub(super) fn mute(&mut self) {
        self.is_muted = true;
    }

    pub(super) fn unmute(&mut self) {
        self.is_muted = false;
    }

    fn is_transcribing(&self, hardware: &Hardware) -> bool {
        let (to_lower_screen, to_printer) = (hardware.peek(TV_FLAG) & 1, hardware.peek(FLAGS) & 2);
        to_lower_screen | to_printer == 0 && !self.is_muted
    }

    pub(super) fn on_character(&self, hardware: &mut Hardware) {
        // In 128 BASIC the last two user-defined graphics are keywords.
        let is_128_basic =
            hardware.description().memory.has_editor_rom && hardware.peek(FLAGS) & 0x10 != 0;
        let code = hardware.registers().a;
        if code < if is_128_basic { 0xA3 } else { 0xA5 } && self.is_transcribing(hardware) {
            hardware.transcript_mut().push_code(code);
        }
    }

    pub(super) fn on_enter(&self, hardware: &mut Hardware) {
        if self.is_transcribing(hardware) {
            hardware.transcript_mut().push('\n');
        }
    }

    /// AT further along the same row gives spaces; anywhere else starts a line.
    pub(super) fn on_at(&self, hardware: &mut Hardware) {
        let ([row, _], [column, _]) =
            (hardware.registers().hl.to_be_bytes(), hardware.registers().de.to_be_bytes());
        let [from_right, from_bottom] = hardware.peek_word(S_POSN).to_le_bytes();
        let (present_row, present_column) =
            (24u8.wrapping_sub(from_bottom), 33u8.wrapping_sub(from_right));
        if !self.is_transcribing(hardware) || column > 31 {
            return;
        }
        let transcript = hardware.transcript_mut();
        match column.checked_sub(present_column) {
            Some(gap) if row == present_row && present_column > 0 => {
                (0..gap).for_each(|_| transcript.push(' '));
            }
            _ => transcript.end_line(),
        }
    }

    pub(super) fn on_stream_choice(&mut self, hardware: &Hardware) {
        if (PRINTER_STREAM..=LAST_STREAM).contains(&hardware.registers().a) {
            self.stream = hardware.registers().a;
        }
    }

    /// Keeps a code meant for the printer channel, in place of the printer.
    pub(super) fn on_stream_output(&self, hardware: &mut Hardware) {
        const CHANNEL_LETTER: u16 = 4;
        let channel = Address(hardware.peek_word(CURCHL));
        // A program that has pointed the channel at its own routine gets its output.
        if hardware.peek(channel + CHANNEL_LETTER) == b'P' && leads_to_printer(hardware, channel) {
            let stream = self.stream.max(PRINTER_STREAM);
            let code = hardware.registers().a;
            hardware.transcript_mut().send(stream, code);
            hardware.ret();
        }
    }
}

fn leads_to_printer(hardware: &Hardware, channel: Address) -> bool {
    let routine = Address(hardware.peek_word(channel));
    hardware.is_rom(routine) || hardware.description().memory.has_editor_rom && routine == POUT
}
