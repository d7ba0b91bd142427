//! INCZX0 and ZX0 blocks. The `zx0` crate, a port of the format's own packer, is the peer.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::drawing::drawn;
use crate::support::Folder;

/// Bytes with repeats of all lengths, at all distances.
pub fn sample(seed: u64, len: usize) -> Vec<u8> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut below = |limit: usize| random.next_u32() as usize % limit;
    let (mut bytes, kinds) = (vec![0], [2, 16, 256][below(3)]);
    while bytes.len() < len {
        let (offset, longest) = (1 + below(bytes.len()), [1, 4, 40, 400][below(4)]);
        for _ in 0..below(longest) {
            bytes.push(bytes[bytes.len() - offset]);
        }
        (0..below(4)).for_each(|_| bytes.push(below(kinds) as u8));
    }
    bytes[..len].into()
}

fn built(text: &str, flags: &str) -> Vec<u8> {
    let folder = Folder::with(&[("p.asm", text)]);
    folder.write("p.png", drawn(&["w..."; 40]));
    folder.usrc(&format!("build p.asm {flags} -o p.bin")).ok();
    folder.bytes("p.bin")
}

#[test]
fn streams_are_no_longer_than_the_peers_and_unpack() {
    for (seed, len) in [1, 2, 3, 50, 300, 1000, 3000, 3000, 36000].into_iter().enumerate() {
        let data = sample(seed as u64, len);
        let unpack = " include <zx0.asm>\n org 6000h\n testcase \"t\"\n ld hl,stream\n ld de,7000h\n call unzx0\n";
        let checks: String = (0..len)
            .step_by(1 + len / 300)
            .map(|at| format!(" expect ({})={}\n", 0x7000 + at, data[at]))
            .collect();
        let text = format!(
            "{unpack} expect de={}\n{checks} endtest\nstream: inczx0 \"d\"\n org 7000h\n defs {len}\n",
            0x7000 + len
        );
        let folder = Folder::with(&[("t.asm", &text), ("p.asm", " inczx0 \"d\"\n")]);
        folder.write("d", &data);
        folder.usrc("test t.asm").ok();
        if len <= 3000 {
            folder.usrc("build p.asm -o p.bin").ok();
            assert!(folder.bytes("p.bin").len() <= zx0::compress(&data).len(), "{len}");
        }
    }
}

#[test]
fn a_picture_or_a_part_of_a_file_is_packed() {
    assert_eq!(built(" incpng \"p.png\", sprites, zx0\n", ""), zx0::compress(&[0x80; 40]));
    assert_eq!(built(" inczx0 \"p.png\",1,3\n", ""), zx0::compress(b"PNG"));
}

#[test]
fn a_block_is_assembled_for_its_own_address() {
    let text = " org 32768\n defw after\n zx0 50000\nstart: jp next\n defs 20\nnext: jp after\n endzx0\nafter: defw next\n";
    for dialect in ["usource", "pasmo", "sjasmplus", "zasm", "z88dk"] {
        let bytes = built(text, &format!("--dialect {dialect}"));
        let gap = [if dialect == "zasm" { 0xff } else { 0 }; 20];
        let after = (32768 + bytes.len() as u16 - 2).to_le_bytes();
        let contents = [&[0xc3, 0x67, 0xc3][..], &gap, &[0xc3], &after].concat();
        assert_eq!(
            bytes,
            [&after[..], &zx0::compress(&contents), &[0x67, 0xc3]].concat(),
            "{dialect}"
        );
    }
}

#[test]
fn packed_code_runs_and_calls_back() {
    let text = " include <zx0.asm>\n org 8000h\n ld hl,stream\n ld de,go\n call unzx0\n jp go\n\
        stream: zx0 0c000h\ngo: rept 20\n call star\n endr\n ret\n endzx0\nstar: ld a,'*'\n rst 16\n ret\n";
    assert_eq!(Folder::with(&[("p.asm", text)]).usrc("run p.asm").ok(), "*".repeat(20));
}

#[test]
fn a_block_that_holds_its_own_end_settles() {
    for origin in 0x80f0..0x8100 {
        let text = format!(
            " org {origin}\n zx0 0\n defw after,8100h,8100h,8101h,8101h,after\n endzx0\nafter: defw after\n"
        );
        let bytes = built(&text, "");
        assert_eq!(bytes[bytes.len() - 2..], (origin + bytes.len() as u16 - 2).to_le_bytes());
    }
}

#[test]
fn sjasmplus_files_take_the_stream_alone() {
    let text = " device zxspectrum48\n org 8000h\n output \"a.bin\"\n zx0 8000h\n ds 9,1\n endzx0\n outend\n\
        \x20savebin \"b.bin\",8000h,$-8000h\n";
    let folder = Folder::with(&[("p.asm", text)]);
    folder.usrc("build p.asm --dialect sjasmplus").ok();
    assert_eq!(
        [folder.bytes("a.bin"), folder.bytes("b.bin")],
        [0; 2].map(|_| zx0::compress(&[1; 9]))
    );
}

#[test]
fn what_cannot_be_packed_is_refused() {
    for (text, place, part) in [
        (" zx0 0\n endzx0\n", "1:2", "nothing to pack"),
        (" zx0\n nop\n endzx0\n", "1:2", "unpacked to"),
        (" zx0 0\n nop\n", "1:2", "no ENDZX0"),
        (" endzx0\n", "1:2", "no ZX0 before"),
        (" zx0 0\n nop\n zx0 0\n endzx0\n", "3:2", "block of its own"),
        (" zx0 0\n nop\n org 9\n endzx0\n", "3:2", "no ORG"),
        (" zx0 0\n nop\n section s\n endzx0\n", "3:2", "no section"),
        (" zx0 0ffffh\n defw 1\n endzx0\n", "2:2", "past the end"),
        (" zx0 0c000h\ngo: ret\n endzx0\n end go\n", "1:2", "still packed"),
        (" inczx0 \"p.asm\",0,0\n", "1:2", "nothing to pack"),
    ] {
        let folder = Folder::with(&[("p.asm", text)]);
        folder.usrc("build p.asm -o p.bin").fails(1, &[&format!("p.asm:{place}"), part]);
    }
}

#[test]
fn a_programs_own_file_of_the_librarys_name_comes_first() {
    let folder = Folder::with(&[("p.asm", " include <zx0.asm>\n"), ("zx0.asm", " defb 7\n")]);
    folder.usrc("build p.asm -o p.bin").ok();
    assert_eq!(folder.bytes("p.bin"), [7]);
}

#[test]
fn a_label_in_a_block_cannot_be_the_entry_point() {
    let folder = Folder::with(&[("p.asm", " org 8000h\n ret\n zx0 0c000h\ngame: ret\n endzx0\n")]);
    folder.usrc("build p.asm -o p.tap --entry game").fails(1, &["nothing is loaded", "p.asm:4:1"]);
}
