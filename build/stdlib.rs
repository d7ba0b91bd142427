//! Lists `stdlib/` as a Rust table of `(path, text)`.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{fs, io};

pub fn write_index(out_dir: &Path) -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=stdlib");
    let mut names: Vec<String> = Vec::new();
    for path in files_below(Path::new("stdlib"))? {
        names.push(path.strip_prefix("stdlib")?.to_string_lossy().replace('\\', "/"));
    }
    names.sort();
    let mut table = String::from("&[\n");
    for name in names {
        let path = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/stdlib/\", {name:?})");
        writeln!(table, "({name:?}, include_str!({path})),")?;
    }
    table.push(']');
    Ok(fs::write(out_dir.join("stdlib.rs"), table)?)
}

fn files_below(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            files.extend(files_below(&path)?);
        } else if path.extension().is_some_and(|extension| extension != "md") {
            files.push(path);
        }
    }
    Ok(files)
}
