//! Takes the Spectrum's ROMs from rustzx-core, so that none is committed here.
//!
//! That crate does not export them, but its emulator shows them to `peek`.

use std::error::Error;
use std::fs;
use std::path::Path;

use rustzx_core::host::{BufferCursor, Snapshot};
use rustzx_core::zx::machine::ZXMachine;
use rustzx_core::{EmulationMode, Emulator, RustzxSettings};

use crate::headless::Headless;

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
