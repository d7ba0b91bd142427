//! The emulated machines, through `usrc run`.

mod boards;
mod cpm;
mod exerciser;
mod keys;
mod picture;
mod printing;
mod skoolkit;
mod snapshots;
mod sound;
mod spectrum;
mod tape_files;
mod tapes;
mod time_limit;

use crate::support::{Folder, Outcome};

/// A folder whose p.asm is assembly at 8000h, written with `!` between statements.
fn with_code(code: &str) -> Folder {
    Folder::with(&[("p.asm", &format!(" org 8000h\n{}\n", code.replace('!', "\n")))])
}

fn run_code(code: &str, flags: &[&str]) -> (Outcome, Folder) {
    let folder = with_code(code);
    (folder.call(&[&["run", "p.asm"], flags].concat(), ""), folder)
}

fn run_basic(listing: &str, flags: &[&str]) -> Outcome {
    Folder::with(&[("p.bas", listing)]).call(&[&["run", "p.bas"], flags].concat(), "")
}

/// The `--report` of a run of `code` that succeeds.
fn report(code: &str, flags: &[&str]) -> serde_json::Value {
    let (outcome, folder) = run_code(code, &[&["--report", "r.json"], flags].concat());
    outcome.ok();
    serde_json::from_str(&folder.text("r.json")).unwrap()
}

fn register(code: &str, flags: &[&str], name: &str) -> u64 {
    report(code, flags)["registers"][name].as_u64().unwrap()
}
