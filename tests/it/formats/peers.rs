//! Our files in other people's tools, and theirs in ours.

use super::loading::{HELLO, banked};
use crate::support::Folder;

fn built(source: &str, arguments: &str) -> Folder {
    let folder = Folder::with(&[("a.asm", source)]);
    folder.usrc(&format!("build a.asm {arguments}")).ok();
    folder
}

fn peer(folder: &Folder, line: &str) -> String {
    let words: Vec<_> = line.split_whitespace().collect();
    folder.program(words[0], &words[1..], "").ok()
}

#[test]
#[ignore = "needs tzxlist, from fuse-emulator-utils"]
fn tzxlist_accepts_every_block() {
    let folder = built(&format!(" org 8000h\n{HELLO} org 9000h\n defb 1\n"), "-o a.tap -o a.tzx");
    for tape in ["a.tap", "a.tzx"] {
        let listed = peer(&folder, &format!("tzxlist {tape}"));
        assert_eq!(listed.matches("(PASS)").count(), 6, "{listed}");
        assert!(listed.contains("32768") && listed.contains("36864"), "{listed}");
    }
}

/// SkoolKit plays the tape through the ROM, and we run the snapshot that it makes.
#[test]
#[ignore = "needs tap2sna.py, from SkoolKit"]
fn tap2sna_loads_our_tapes() {
    for (origin, tape) in
        [(0x8000, "a.tap"), (0x8000, "a.tzx"), (0x5ccb, "a.tap"), (24000, "a.tap")]
    {
        let folder = built(&format!(" org {origin}\n{HELLO}"), &format!("-o {tape}"));
        peer(&folder, &format!("tap2sna.py --start {origin} {tape} out.z80"));
        assert_eq!(folder.usrc("run out.z80").ok().trim_end(), "hi", "{origin} {tape}");
    }
    let folder = built(&banked(), "--machine 128 -o a.tap");
    peer(&folder, "tap2sna.py -c machine=128 --start 32768 a.tap out.z80");
    assert_eq!(folder.usrc("run out.z80").ok().trim_end(), "bdegha");
}

#[test]
#[ignore = "needs snapconv, from fuse-emulator-utils"]
fn snapshots_survive_conversion_by_libspectrum() {
    for (source, machine) in [(format!(" org 8000h\n{HELLO}"), 48), (banked(), 128)] {
        let folder = built(&source, &format!("--machine {machine} -o a.sna -o a.z80"));
        peer(&folder, "snapconv a.z80 b.sna");
        assert!(folder.bytes("b.sna") == folder.bytes("a.sna"), "{machine}");
        peer(&folder, "snapconv a.sna b.z80");
        // libspectrum takes any 128K .sna for a Pentagon's.
        let described = folder.usrc("inspect b.z80").ok().replace("# Taken on a Pentagon\n", "");
        assert_eq!(described, folder.usrc("inspect a.z80").ok());
        assert_eq!(folder.usrc("run b.z80").ok(), folder.usrc("run a.asm --machine 128").ok());
    }
}

#[test]
#[ignore = "needs pasmo"]
fn pasmo_reads_our_symbols_and_disassembly_and_we_read_its_files() {
    let folder = built(&format!(" org 8000h\n{HELLO} end start\n"), "-o a.bin --map a.sym");
    folder.write("b.asm", " include a.sym\n defw start\n");
    peer(&folder, "pasmo b.asm b.bin");
    assert_eq!(folder.bytes("b.bin"), [0, 0x80]);
    folder.write("c.asm", folder.usrc("inspect a.bin@8000h --disassemble --map a.sym").ok());
    peer(&folder, "pasmo c.asm c.bin");
    assert_eq!(folder.bytes("c.bin"), folder.bytes("a.bin"));
    for (option, file) in [("--tapbas", "p.tap"), ("--tzxbas", "p.tzx"), ("--hex", "p.hex")] {
        peer(&folder, &format!("pasmo {option} a.asm {file}"));
        assert!(folder.usrc(&format!("run {file}")).ok().contains("hi"), "{file}");
    }
}
