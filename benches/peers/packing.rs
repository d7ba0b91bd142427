//! Packing 40K, against the format's own packer. Each takes seconds, so each is run once.

use std::time::Instant;

use crate::measure::{Bench, locate};

const SIZE: usize = 40 * 1024;

pub fn compare(bench: &Bench) {
    let text = [
        include_str!("../../LICENSE-APACHE"),
        include_str!("../../docs/assembler.md"),
        include_str!("../../docs/forth.md"),
        include_str!("../../docs/dialects.md"),
    ];
    let sparse = |at: usize| if at.is_multiple_of(7) { (at * at % 251) as u8 } else { 0 };
    let roms = [
        &include_bytes!(concat!(env!("OUT_DIR"), "/48.rom"))[..],
        include_bytes!(concat!(env!("OUT_DIR"), "/128.rom")),
    ]
    .concat();
    bench.write("a.asm", " inczx0 \"in\"\n");
    println!("| 40K of | program | time | bytes |\n| --- | --- | --- | --- |");
    for (work, bytes) in [
        ("the ROMs", roms),
        ("text", text.concat().into_bytes()),
        ("sparse data", (0..SIZE).map(sparse).collect()),
        ("zeros", vec![0; SIZE]),
    ] {
        bench.write("in", &bytes[..SIZE]);
        let peers = [("usrc build a.asm -o a.bin", "a.bin"), ("zx0 -f in a.zx0", "a.zx0")];
        for (line, output) in peers.into_iter().filter(|(line, _)| locate(line).is_some()) {
            let start = Instant::now();
            assert_eq!(bench.run(line), Some(0), "{line}");
            let (seconds, len) = (start.elapsed().as_secs_f64(), bench.read(output).len());
            println!(
                "| {work} | {} | {seconds:.1} s | {len} |",
                line.split(' ').next().unwrap_or(line)
            );
        }
    }
}
