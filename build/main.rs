//! Gathers what the binary embeds: the standard library and the Spectrum's ROMs.

mod roms;
mod stdlib;

use std::error::Error;
use std::path::PathBuf;

fn main() -> Result<(), Box<dyn Error>> {
    let out_dir = PathBuf::from(std::env::var("OUT_DIR")?);
    stdlib::write_index(&out_dir)?;
    roms::write(&out_dir)
}
