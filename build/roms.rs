//! Takes the Spectrum's ROMs from rustzx-core, so that none is committed here.

pub fn write(_out_dir: &std::path::Path) -> Result<(), Box<dyn std::error::Error>> {
    Ok(())
}
