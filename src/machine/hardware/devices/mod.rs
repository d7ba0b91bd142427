//! Everything that the CPU reaches through ports, and the decoding of their addresses.

pub mod beam;
mod border;
pub mod deck;
pub mod keyboard;
mod paging;
pub mod serial;
pub mod sound;
mod stubs;

use super::memory::bank_start;
use super::timing::{Clock, after_wait, display_fetch};
use super::transcript::Transcript;
use crate::formats::{Screen, scr};
use crate::image::{Description, InputPort, OutputPort, Ports};
use beam::{Beam, Scene};
use border::Border;
use deck::Deck;
use keyboard::Keyboard;
use paging::Paging;
use serial::Serial;
use sound::Sound;
use stubs::Stubs;

/// What a port with nothing behind it gives.
const IDLE_BUS: u8 = 0xFF;
/// T-states from the ULA's last read for a pair of cells to the end of their drawing.
const READ_AHEAD: u32 = 3;

#[derive(Clone)]
pub struct Devices {
    /// The model's, with those of any add-on.
    pub ports: &'static Ports,
    /// Whether the ULA holds the CPU at its ports, as it does at its memory.
    contends: bool,
    pub has_serial: bool,
    /// Whether the EAR bit reads back the MIC line, as well as the speaker's.
    pub is_issue_2: bool,
    /// Whether a program has written to port 7FFDh of a machine that has none.
    pub has_missed_paging: bool,
    pub clock: Clock,
    /// Only while pictures are wanted.
    pub beam: Option<Box<Beam>>,
    pub keyboard: Keyboard,
    pub deck: Deck,
    pub border: Border,
    pub sound: Sound,
    pub paging: Paging,
    pub serial: Serial,
    pub stubs: Stubs,
    pub transcript: Transcript,
    /// Set when paging, an interrupt line or the time of the next event may have changed.
    pub needs_attention: bool,
}

impl Devices {
    pub fn new(description: &'static Description) -> Self {
        Self {
            ports: &description.ports,
            contends: description.memory.has_contention(),
            has_serial: description.ports.has_serial(),
            is_issue_2: false,
            has_missed_paging: false,
            clock: Clock::new(&description.timing, 0),
            beam: None,
            keyboard: Keyboard::default(),
            deck: Deck::default(),
            border: Border::default(),
            sound: Sound::default(),
            paging: Paging::new(),
            serial: Serial::default(),
            stubs: Stubs::default(),
            transcript: Transcript::default(),
            needs_attention: false,
        }
    }

    /// Makes this moment time zero, `tstate` into a frame whose border has been plain so far.
    pub fn restart_display(&mut self, border: u8, tstate: u32) {
        self.clock = Clock::new(self.clock.timing, tstate);
        self.border = Border::plain(border);
    }

    pub fn is_interrupting(&self) -> bool {
        self.clock.is_interrupting() || self.serial.is_interrupting()
    }

    /// When a device next acts of its own accord.
    pub fn next_event(&self) -> u64 {
        let look = if self.has_serial { self.serial.next_look } else { u64::MAX };
        look.min(self.keyboard.next_event())
    }

    /// What the beam would draw now.
    pub fn scene<'a>(&self, memory: &'a [u8]) -> Scene<'a> {
        static UNUSED_BANK: Screen = [0; scr::SIZE];
        let screen = memory.get(bank_start(self.paging.screen())..).and_then(<[u8]>::first_chunk);
        let (border, frame) = (self.border.colour, self.clock.frame + 1);
        Scene { screen: screen.unwrap_or(&UNUSED_BANK), border, frame }
    }

    /// Comes before every change to the [`Self::scene`].
    #[inline(never)]
    pub fn draw_until(&mut self, tstate: u32, memory: &[u8]) {
        if let Some(mut beam) = self.beam.take() {
            beam.draw_until(self.clock.timing, tstate, self.scene(memory));
            self.beam = Some(beam);
        }
    }

    /// Brings the frame count and the beam up to the clock, after which the host may change memory.
    #[inline]
    pub fn catch_up(&mut self, memory: &[u8]) {
        while self.clock.tstate >= self.clock.timing.frame {
            let scene = self.scene(memory);
            self.beam.iter_mut().for_each(|beam| beam.end_frame(scene));
            self.clock.tstate -= self.clock.timing.frame;
            self.clock.frame += 1;
            self.border.end_frame();
        }
        if self.beam.is_some() {
            self.draw_until(self.clock.tstate, memory);
        }
    }

    /// The time of the last T-state of a port access that starts at `tstate`. The ULA holds the
    /// CPU for its own ports, and for any whose address looks like contended memory.
    #[cold]
    #[inline(never)]
    pub fn start_port_cycle(&self, port: u16, looks_contended: bool, tstate: u32) -> u32 {
        let held = |tstate| after_wait(self.clock.timing.waits, tstate);
        match (looks_contended, self.contends && port & 1 == 0) {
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
        let value = self.stubs.read(port).unwrap_or_else(|| self.read_device(port, memory));
        if self.ports.reads_reach_paging && self.ports.output(port) == Some(OutputPort::Paging) {
            self.draw_until(tstate, memory);
            self.page(value);
        }
        value
    }

    fn read_device(&mut self, port: u16, memory: &[u8]) -> u8 {
        if self.ports.reaches_ula(port) {
            // With no signal, the socket has the level of the ULA's own outputs.
            let own = self.sound.speaker || self.is_issue_2 && self.sound.mic;
            let ear = self.deck.read(port, self.clock.now()).unwrap_or(own);
            self.needs_attention |= self.deck.polled.is_some();
            return 0xA0 | u8::from(ear) << 6 | self.keyboard.read(port, &self.clock);
        }
        match self.ports.input(port) {
            Some(InputPort::AyData) => self.sound.read_ay(),
            Some(InputPort::Kempston) => self.keyboard.read_joystick(&self.clock),
            Some(InputPort::EmptySocket) => 0xFF,
            Some(InputPort::NextRegisterSelect) => self.paging.selected,
            Some(InputPort::NextRegisterData) => self.paging.register(self.paging.selected),
            Some(InputPort::SerialStatus) => self.serial.read(false),
            Some(InputPort::SerialData) => {
                self.needs_attention = true;
                self.serial.read(true)
            }
            None if self.ports.has_floating_bus => {
                let fetched = display_fetch(self.clock.timing, self.clock.tstate);
                fetched.map_or(IDLE_BUS, |offset| self.scene(memory).screen[offset])
            }
            None => IDLE_BUS,
        }
    }

    /// A write that starts at `start`. It gives the time of its last T-state.
    #[cold]
    #[inline(never)]
    pub fn output(
        &mut self,
        port: u16,
        value: u8,
        looks_contended: bool,
        start: u32,
        memory: &[u8],
    ) -> u32 {
        if self.beam.is_some() {
            // The value is on the bus from the second T-state.
            let waits = self.clock.timing.waits;
            let first = if looks_contended { after_wait(waits, start) } else { start };
            self.draw_until(first + 1, memory);
        }
        let tstate = self.start_port_cycle(port, looks_contended, start);
        self.clock.tstate = tstate;
        if self.ports.reaches_ula(port) {
            self.border.set(tstate, value & 7);
            self.sound.set_speaker(self.clock.now(), value & 0x10 != 0);
            self.sound.mic = value & 0x08 != 0;
        }
        match self.ports.output(port) {
            Some(OutputPort::AySelect) => self.sound.ay.selected = value,
            Some(OutputPort::AyData) => self.sound.write_ay(self.clock.now(), value),
            Some(OutputPort::Paging) => {
                // While the ULA held the CPU, it read on from the old screen.
                if tstate > start + 3 {
                    self.draw_until(tstate + READ_AHEAD, memory);
                }
                self.page(value);
            }
            Some(OutputPort::ExtendedPaging) => {
                self.paging.write_dffd(value);
                self.needs_attention = true;
            }
            Some(OutputPort::NextRegisterSelect) => self.paging.selected = value,
            Some(OutputPort::NextRegisterData) => {
                self.set_next_register(self.paging.selected, value)
            }
            Some(OutputPort::SerialControl) => {
                self.serial.control(value);
                self.needs_attention = true;
            }
            Some(OutputPort::SerialData) => self.send_to_terminal(value),
            None => {
                let has_paging = self.ports.output(0x7FFD).is_some();
                self.has_missed_paging |=
                    port & 0x80FF == 0x00FD && self.ports.has_ula && !has_paging;
            }
        }
        tstate
    }

    fn page(&mut self, value: u8) {
        self.paging.write_7ffd(value);
        self.needs_attention = true;
    }

    pub fn send_to_terminal(&mut self, byte: u8) {
        self.serial.was_polled = false;
        self.transcript.push_byte(byte);
    }

    #[cold]
    #[inline(never)]
    pub fn set_next_register(&mut self, register: u8, value: u8) {
        self.paging.set_register(register, value);
        self.needs_attention = true;
    }

    pub fn footprint(&self) -> usize {
        self.transcript.footprint()
            + self.beam.as_ref().map_or(0, |beam| beam.footprint())
            + self.border.footprint()
            + self.sound.footprint()
            + self.serial.footprint()
            + self.keyboard.footprint()
    }
}
