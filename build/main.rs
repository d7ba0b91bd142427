//! Gathers what the binary embeds: the standard library and the Spectrum's ROMs.

mod headless;
mod roms;
mod start_up;
mod stdlib;

use std::error::Error;
use std::path::PathBuf;

fn main() -> Result<(), Box<dyn Error>> {
    let out_dir = PathBuf::from(std::env::var("OUT_DIR")?);
    start_up::link_for_speed();
    stdlib::write_index(&out_dir)?;
    roms::write(&out_dir)
}
