//! `cargo bench --bench peers [-- FILTER]`: whole processes, side by side with whichever of rasm,
//! sjasmplus, pasmo, zx0 and SkoolKit's `trace.py` are on PATH. It fails if their outputs differ.
//!
//! `ZEXDOC=path/to/zexdoc.com` adds the bare CPU against rustzx-z80. Peak memory needs GNU time.

mod assemblers;
mod cpu;
mod emulators;
mod measure;
mod packing;
mod playing;
mod scaling;
mod sources;
mod testing;

use measure::Bench;

type Group = (&'static str, fn(&Bench));

fn main() {
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let groups: [Group; 8] = [
        ("assemblers", assemblers::compare),
        ("start-up", assemblers::start_up),
        ("emulators", emulators::compare),
        ("cpu", cpu::compare),
        ("testing", testing::measure),
        ("packing", packing::compare),
        ("playing", playing::measure),
        ("scaling", scaling::measure),
    ];
    for (name, group) in groups {
        if filter.as_deref().is_none_or(|filter| name.contains(filter)) {
            println!("\n## {name}\n");
            group(&Bench::new());
        }
    }
}
