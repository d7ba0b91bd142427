//! Seeded random programs in contended memory, timed against SkoolKit's `trace.py -c`.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use crate::support::Folder;

/// None changes a pointer for good, or branches on what a port gives.
const STATEMENTS: &str = "nop|inc de|add ix,de! sbc a,a! ld ix,5200h|ld a,(hl)|inc (hl)|rlc (hl)|bit 3,(hl)\
    |ld (ix+3),7|dec (ix-2)|set 1,(ix+2)|adc a,(ix+9)|push hl! ex (sp),hl! pop hl|push ix! pop de\
    |ld de,(5000h)|ld (5800h),ix|rld|jr $+2|call 0052h|ld b,3! djnz $|xor a! ret nz|ld a,i|ld a,40h! ld i,a\
    |xor a! ld i,a|out (0feh),a|ld a,7fh! in a,(0feh)|ld bc,40ffh! in e,(c)|ld bc,80ffh! out (c),e\
    |ld de,5100h! ld bc,3! ldir! ld hl,5000h|ld bc,1! cpir! dec hl|ld bc,42feh! outi! dec hl\
    |ld bc,02feh! inir! ld hl,5000h";

#[test]
#[ignore = "needs SkoolKit"]
fn contention_agrees_with_skoolkit() {
    let statements: Vec<_> = STATEMENTS.split('|').collect();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1986);
    for (machine, origin) in [("48", 0x6000), ("48", 0x8000), ("128", 0x6000), ("128", 0x8000)] {
        let body = (0..1200).map(|_| statements[random.next_u32() as usize % statements.len()]);
        let body = body.collect::<Vec<_>>().join("! ");
        let start = "di! ld sp,7f00h! xor a! ld i,a! ld hl,5000h! ld ix,5200h! ld bc,7ffdh! ld a,10h! out (c),a";
        let folder = Folder::with(&[(
            "p.asm",
            &format!(" org {origin}! {start}! {body}! {body}! halt\n").replace('!', "\n"),
        )]);
        folder.usrc(&format!("run p.asm --machine {machine} --report r.json")).ok();
        let report: serde_json::Value = serde_json::from_str(&folder.text("r.json")).unwrap();

        folder.usrc(&format!("build p.asm --machine {machine} -o p.z80")).ok();
        let (start, end) = (origin.to_string(), report["registers"]["pc"].as_u64().unwrap());
        let flags = [
            "-c",
            "-n",
            "--stats",
            "--state",
            "tstates=0",
            "-s",
            &start,
            "-S",
            &(end - 1).to_string(),
            "p.z80",
        ];
        let theirs = folder.program("trace.py", &flags, "").ok();
        let theirs: u64 =
            theirs.split("time: ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
        let halt = report["tstates"].as_u64().unwrap() - theirs;
        assert!((4..=10).contains(&halt), "{machine}K at {origin}: {theirs} and {report}");
    }
}
