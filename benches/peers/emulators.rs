//! The 48K Spectrum, with contention, against SkoolKit's; and the speed of drawing.

use crate::measure::{Bench, locate, table_head};

const FRAMES: u64 = 15_000;
const FRAME_TSTATES: u64 = 69_888;
const FRAME_MILLISECONDS: f64 = 20.0;
/// Times real time.
const LEAST_DRAWING_SPEED: f64 = 50.0;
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
    drawing(bench);
}

/// With no `--frames`, every frame is drawn, until the run fails at its limit of five minutes.
fn drawing(bench: &Bench) {
    println!("\n| five minutes, every frame drawn | time | times real time |\n| --- | --- | --- |");
    bench.write("raster.asm", include_str!("raster_loop.asm"));
    for (work, program) in [
        ("`screen_loop.asm`", "loop.sna"),
        ("`raster_loop.asm`", "raster.asm --machine 48"),
        ("`raster_loop.asm` on the 128K", "raster.asm --machine 128"),
    ] {
        let line = format!("usrc run {program} --screenshot s.png --report r.json");
        let milliseconds = bench.costs(&[&line], 1)[0].milliseconds;
        let report: serde_json::Value = serde_json::from_slice(&bench.read("r.json")).unwrap();
        assert_eq!(report["frames"], FRAMES);
        let speed = FRAMES as f64 * FRAME_MILLISECONDS / milliseconds;
        println!("| {work} | {milliseconds:.0} ms | {speed:.0} |");
        assert!(speed > LEAST_DRAWING_SPEED, "drawing is too slow");
    }
}
