//! A Spectrum that we did not write, rustzx-core, on which to prove built files.

#[path = "../../../build/headless.rs"]
mod headless;

use std::sync::LazyLock;
use std::time::Duration;

use rustzx_core::host::{BufferCursor, Snapshot, Tape};
pub use rustzx_core::zx::keys::ZXKey as Key;
use rustzx_core::zx::machine::ZXMachine;
use rustzx_core::{EmulationMode, Emulator, RustzxSettings};

use headless::Headless;

const PATIENCE_FRAMES: usize = 1500;

pub struct Spectrum(Emulator<Headless>);

impl Spectrum {
    fn new(machine: ZXMachine) -> Self {
        let settings = RustzxSettings {
            machine,
            emulation_mode: EmulationMode::FrameCount(1),
            tape_fastload_enabled: true,
            kempston_enabled: false,
            mouse_enabled: false,
            load_default_rom: true,
            autoload_enabled: true,
        };
        Self(Emulator::new(settings, Headless).unwrap())
    }

    fn with_tape(machine: ZXMachine, tap: Vec<u8>) -> Self {
        let mut spectrum = Self::new(machine);
        spectrum.0.load_tape(Tape::Tap(BufferCursor::new(tap))).unwrap();
        spectrum
    }

    /// A 48K machine on which `LOAD ""` has just been entered.
    pub fn loading(tap: Vec<u8>) -> Self {
        Self::with_tape(ZXMachine::Sinclair48K, tap)
    }

    /// A 128K machine on which Tape Loader has just been chosen.
    pub fn loading_128(tap: Vec<u8>) -> Self {
        Self::with_tape(ZXMachine::Sinclair128K, tap)
    }

    pub fn from_sna(sna: Vec<u8>) -> Self {
        let is_48k = sna.len() == 49179;
        let mut spectrum =
            Self::new(if is_48k { ZXMachine::Sinclair48K } else { ZXMachine::Sinclair128K });
        spectrum.0.load_snapshot(Snapshot::Sna(BufferCursor::new(sna))).unwrap();
        spectrum
    }

    pub fn run(&mut self, frames: usize) {
        for _ in 0..frames {
            self.0.emulate_frames(Duration::MAX).unwrap();
        }
    }

    /// Runs until the screen shows `text`, and gives the screen.
    #[track_caller]
    pub fn wait_for(&mut self, text: &str) -> String {
        for _ in 0..PATIENCE_FRAMES / 5 {
            self.run(5);
            let screen = self.screen_text();
            if screen.contains(text) {
                return screen;
            }
        }
        panic!("`{text}` never appeared on:\n{}", self.screen_text());
    }

    /// Runs until BASIC reports `0 OK`, and gives the upper screen without its trailing blanks.
    #[track_caller]
    pub fn finish(&mut self) -> String {
        let screen = self.wait_for("0 OK, ");
        screen.lines().take(22).collect::<Vec<_>>().join("\n").trim_end().to_owned()
    }

    /// Presses and releases each key in turn.
    pub fn type_keys(&mut self, keys: &[Key]) {
        for &key in keys {
            for is_down in [true, false] {
                self.0.send_key(key, is_down);
                self.run(7);
            }
        }
    }

    pub fn read(&self, start: u16, len: usize) -> Vec<u8> {
        (start..=u16::MAX).take(len).map(|address| self.0.peek(address)).collect()
    }

    /// The 24 rows, read against the ROM's font; an unknown shape is `?`.
    pub fn screen_text(&self) -> String {
        static FONT: LazyLock<Vec<u8>> =
            LazyLock::new(|| Spectrum::new(ZXMachine::Sinclair48K).read(0x3d00, 768));
        let character = |row: u16, column: u16| {
            let top = 0x4000 + (row / 8) * 0x800 + (row % 8) * 32 + column;
            let cell: [u8; 8] = std::array::from_fn(|line| self.0.peek(top + line as u16 * 0x100));
            match FONT.chunks(8).position(|glyph| glyph == cell) {
                Some(64) => '£',
                Some(95) => '©',
                Some(index) => char::from(b' ' + index as u8),
                None => '?',
            }
        };
        let row = |row| (0..32).map(|column| character(row, column)).collect::<String>();
        (0..24).map(|number| row(number).trim_end().to_owned() + "\n").collect()
    }
}
