//! The 48K Spectrum, with contention, against SkoolKit's.

use crate::measure::{Bench, locate, table_head};

const FRAMES: u64 = 15_000;
const FRAME_TSTATES: u64 = 69_888;
/// In a .sna file: the pixels, which the program fills again and again.
const PIXELS: std::ops::Range<usize> = 27..27 + 6144;

pub fn compare(bench: &Bench) {
    table_head();
    bench.write("loop.asm", include_str!("screen_loop.asm"));
    bench.write("halt.asm", " org 8000h\nidle: halt\n jr idle\n");
    assert_eq!(bench.run("usrc build loop.asm -o loop.sna"), Some(0));
    let usrc = format!("usrc run loop.sna --frames {FRAMES} --screenshot usrc.scr");
    let skoolkit =
        format!("trace.py -c --max-tstates {} loop.sna skoolkit.z80", FRAMES * FRAME_TSTATES);
    bench.table_rows("five minutes of `screen_loop.asm`", &[&usrc, &skoolkit]);
    if locate("trace.py").is_some() {
        assert_eq!(
            bench.run("usrc run skoolkit.z80 --frames 0 --screenshot skoolkit.scr"),
            Some(0)
        );
        assert!(bench.read("usrc.scr") == bench.read("skoolkit.scr"), "SkoolKit's screen differs");
        assert!(
            bench.read("usrc.scr")[..PIXELS.len()] != bench.read("loop.sna")[PIXELS],
            "nothing was drawn"
        );
    }
    bench.table_rows("five minutes in HALT", &[&format!("usrc run halt.asm --frames {FRAMES}")]);
}
