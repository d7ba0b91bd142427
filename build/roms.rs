//! Takes the Spectrum's ROMs from rustzx-core, so that none is committed here.
//!
//! That crate does not export them, but its emulator shows them to `peek`.

use std::error::Error;
use std::fs;
use std::path::Path;
use std::time::Duration;

use rustzx_core::host::{
    BufferCursor, FrameBuffer, FrameBufferSource, Host, HostContext, Snapshot, Stopwatch,
    StubDebugInterface, StubIoExtender,
};
use rustzx_core::zx::machine::ZXMachine;
use rustzx_core::zx::video::colors::{ZXBrightness, ZXColor};
use rustzx_core::{EmulationMode, Emulator, RustzxSettings};

pub fn write(out_dir: &Path) -> Result<(), Box<dyn Error>> {
    let mut rom_48 = visible_rom(&emulator(ZXMachine::Sinclair48K)?);
    // rustzx's copy has the NMI routine mended; Sinclair's has JR NZ.
    rom_48[0x6D] = 0x20;
    fs::write(out_dir.join("48.rom"), rom_48)?;

    let mut emulator = emulator(ZXMachine::Sinclair128K)?;
    let mut roms_128 = visible_rom(&emulator);
    let snapshot = Snapshot::Sna(BufferCursor::new(snapshot_with_rom_1()));
    emulator.load_snapshot(snapshot).map_err(|error| error.to_string())?;
    roms_128.extend(visible_rom(&emulator));
    Ok(fs::write(out_dir.join("128.rom"), roms_128)?)
}

fn emulator(machine: ZXMachine) -> Result<Emulator<Headless>, String> {
    let settings = RustzxSettings {
        machine,
        emulation_mode: EmulationMode::Max,
        tape_fastload_enabled: false,
        kempston_enabled: false,
        mouse_enabled: false,
        load_default_rom: true,
    };
    Emulator::new(settings, Headless).map_err(|error| error.to_string())
}

fn visible_rom(emulator: &Emulator<Headless>) -> Vec<u8> {
    (0..0x4000).map(|address| emulator.peek(address)).collect()
}

/// An empty 128K .sna with bit 4 of port 7FFDh set.
fn snapshot_with_rom_1() -> Vec<u8> {
    let mut bytes = vec![0; 131_103];
    bytes[49_181] = 0x10;
    bytes
}

/// A host with no screen and no clock.
struct Headless;

impl Host for Headless {
    type Context = Self;
    type TapeAsset = BufferCursor<Vec<u8>>;
    type FrameBuffer = Self;
    type EmulationStopwatch = Self;
    type IoExtender = StubIoExtender;
    type DebugInterface = StubDebugInterface;
}

impl HostContext<Self> for Headless {
    fn frame_buffer_context(&self) {}
}

impl FrameBuffer for Headless {
    type Context = ();

    fn new(_: usize, _: usize, _: FrameBufferSource, (): ()) -> Self {
        Self
    }

    fn set_color(&mut self, _: usize, _: usize, _: ZXColor, _: ZXBrightness) {}
}

impl Stopwatch for Headless {
    fn new() -> Self {
        Self
    }

    fn measure(&self) -> Duration {
        Duration::ZERO
    }
}
