//! Everything that the CPU reaches through ports, and the decoding of their addresses.

mod border;
pub mod keyboard;
mod paging;
mod serial;
pub mod sound;

use super::memory::bank_start;
use super::timing::{Clock, after_wait};
use super::transcript::Transcript;
use crate::image::Model;
use border::Border;
use keyboard::Keyboard;
use paging::Paging;
use serial::Serial;
use sound::Sound;

const NEXT_REGISTER_SELECT: u16 = 0x243B;
const NEXT_REGISTER_DATA: u16 = 0x253B;
/// What a port with nothing behind it gives.
const IDLE_BUS: u8 = 0xFF;

#[derive(Clone)]
pub struct Devices {
    pub model: Model,
    pub clock: Clock,
    pub keyboard: Keyboard,
    pub border: Border,
    pub sound: Sound,
    pub paging: Paging,
    pub serial: Serial,
    pub transcript: Transcript,
    /// Set when paging, an interrupt line or the time of the next event may have changed.
    pub needs_attention: bool,
}

impl Devices {
    pub fn new(model: Model) -> Self {
        Self {
            model,
            clock: Clock::new(model, 0),
            keyboard: Keyboard::default(),
            border: Border::default(),
            sound: Sound::default(),
            paging: Paging::new(),
            serial: Serial::default(),
            transcript: Transcript::default(),
            needs_attention: false,
        }
    }

    /// Makes this moment time zero, `tstate` into a frame whose border has been plain so far.
    pub fn restart_display(&mut self, border: u8, tstate: u32) {
        self.clock = Clock::new(self.model, tstate);
        self.border = Border::plain(border);
    }

    pub fn is_interrupting(&self) -> bool {
        self.clock.is_interrupting() || self.serial.is_interrupting()
    }

    /// When a device next acts of its own accord.
    pub fn next_event(&self) -> u64 {
        if self.model == Model::Sbc { self.serial.next_look } else { self.keyboard.next_event() }
    }

    /// Charges for a system call that moved `bytes` as a RET and an LDIR would, so that no loop
    /// of such calls can outlast the run limit.
    pub fn charge_system_call(&mut self, bytes: usize) {
        self.clock.tstate += 10 + 21 * bytes as u32;
        self.end_frame_if_due();
    }

    pub fn end_frame_if_due(&mut self) {
        while self.clock.tstate >= self.clock.timing.frame {
            self.clock.tstate -= self.clock.timing.frame;
            self.clock.frame += 1;
            self.border.end_frame();
        }
    }

    /// The time of the last T-state of a port access that starts at `tstate`. The ULA holds the
    /// CPU for its own ports, and for any whose address looks like contended memory.
    #[cold]
    #[inline(never)]
    pub fn start_port_cycle(&self, port: u16, looks_contended: bool, tstate: u32) -> u32 {
        let held = |tstate| after_wait(self.clock.timing.waits, tstate);
        let has_ula = matches!(self.model, Model::Spectrum48 | Model::Spectrum128);
        match (looks_contended, has_ula && port & 1 == 0) {
            (false, false) => tstate + 3,
            (false, true) => held(tstate + 1) + 2,
            (true, true) => held(held(tstate) + 1) + 2,
            (true, false) => held(held(held(held(tstate) + 1) + 1) + 1),
        }
    }

    #[cold]
    #[inline(never)]
    pub fn input(&mut self, port: u16, tstate: u32, memory: &[u8]) -> u8 {
        self.clock.tstate = tstate;
        match self.model {
            Model::Cpm => IDLE_BUS,
            Model::Sbc if port & 0xFE == 0x80 => {
                self.needs_attention |= port & 1 == 1;
                self.serial.read(port & 1 == 1)
            }
            Model::Sbc => IDLE_BUS,
            _ if port & 1 == 0 => {
                // An issue 3 board reads its own speaker line back at the EAR bit.
                0xA0 | u8::from(self.sound.speaker) << 6 | self.keyboard.read(port, &self.clock)
            }
            Model::Next if port == NEXT_REGISTER_SELECT => self.paging.selected,
            Model::Next if port == NEXT_REGISTER_DATA => self.paging.register(self.paging.selected),
            Model::Spectrum128 | Model::Next if port & 0xC002 == 0xC000 => self.sound.read_ay(),
            _ if port & 0xE0 == 0 => self.keyboard.read_joystick(&self.clock),
            Model::Next => IDLE_BUS,
            Model::Spectrum48 | Model::Spectrum128 => {
                let screen = bank_start(self.paging.screen());
                let fetched = self.clock.timing.display_fetch(tstate);
                fetched.map_or(IDLE_BUS, |offset| memory.get(screen + offset).copied().unwrap_or(0))
            }
        }
    }

    #[cold]
    #[inline(never)]
    pub fn output(&mut self, port: u16, value: u8, tstate: u32) {
        self.clock.tstate = tstate;
        match self.model {
            Model::Sbc if port & 0xFF == 0x80 => {
                self.serial.control(value);
                self.needs_attention = true;
            }
            Model::Sbc if port & 0xFF == 0x81 => self.send_to_terminal(value),
            Model::Sbc | Model::Cpm => {}
            Model::Next if port == NEXT_REGISTER_SELECT => self.paging.selected = value,
            Model::Next if port == NEXT_REGISTER_DATA => {
                self.set_next_register(self.paging.selected, value);
            }
            _ => self.spectrum_output(port, value),
        }
    }

    pub fn send_to_terminal(&mut self, byte: u8) {
        self.serial.was_polled = false;
        self.transcript.push_byte(byte);
    }

    /// Few address lines are decoded, so one write can reach several devices.
    fn spectrum_output(&mut self, port: u16, value: u8) {
        if port & 1 == 0 {
            self.border.set(self.clock.tstate, value & 7);
            self.sound.set_speaker(self.clock.now(), value & 0x10 != 0);
        }
        match (self.model, port & 0xC002) {
            (Model::Spectrum48, _) => {}
            (Model::Next, _) if port == 0xDFFD => {
                self.paging.write_dffd(value);
                self.needs_attention = true;
            }
            (Model::Spectrum128, 0x0000) | (_, 0x4000) => {
                self.paging.write_7ffd(value);
                self.needs_attention = true;
            }
            (_, 0xC000) => self.sound.ay.selected = value,
            (_, 0x8000) => self.sound.write_ay(self.clock.now(), value),
            _ => {}
        }
    }

    #[cold]
    #[inline(never)]
    pub fn set_next_register(&mut self, register: u8, value: u8) {
        self.paging.set_register(register, value);
        self.needs_attention = true;
    }

    pub fn footprint(&self) -> usize {
        self.transcript.footprint()
            + self.border.footprint()
            + self.sound.footprint()
            + self.serial.footprint()
            + self.keyboard.footprint()
    }
}
