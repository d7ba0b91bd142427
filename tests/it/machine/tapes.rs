//! Tapes, as the ROM and as other loaders read them.

use super::tape_files::*;
use super::with_code;
use crate::support::Folder;

const TURBO_SPEED: Speed = [1500, 400, 400, 450, 900];

/// Prints the second byte of a block. B counts 41 T-states a turn until an edge; a leader's pulse
/// has at least `leader` turns, and a 1 has at least `one`.
fn own_loader(leader: u8, one: u8) -> String {
    format!(
        " di! ld c,0!again: ld h,0!leader: call edge! cp {leader}! jr c,again! inc h! jr nz,leader\
         !sync: call edge! cp {}! jr nc,sync! call edge! call byte! call byte! ei! ld a,l! rst 10h! ret\
         !byte: ld l,1!pair: call edge! ld h,a! call edge! add a,h! cp {one}! ccf! rl l! jr nc,pair! ret\
         !edge: ld b,0!turn: inc b! in a,(0feh)! and 40h! cp c! jr z,turn! ld c,a! ld a,b! ret",
        leader * 2 / 3
    )
}

/// Has the ROM load one byte, and prints it.
const ROM_LOADER: &str =
    " ld ix,9000h! ld de,1! ld a,0ffh! scf! call 0556h! ld a,(9000h)! rst 10h! ret";

fn yes() -> Vec<u8> {
    block(0xff, b"Y")
}

#[test]
fn a_loader_of_its_own_hears_a_tap_file() {
    let folder = with_tapes(&own_loader(45, 62), &[]);
    folder.write("p.tap", [folder.bytes("p.tap"), in_tap(&yes())].concat());
    // Frames count from the end of loading.
    assert_eq!(folder.usrc("run p.tap --frames 2").ok(), "Y");
    assert_eq!(folder.usrc("run p.tap --frames 2 --machine 128").ok(), "Y");
}

#[test]
fn every_kind_of_block_carries_a_signal() {
    for kind in [turbo, in_pieces, steered, generalized, direct, csw] {
        let fast = with_tapes(&own_loader(28, 28), &kind(TURBO_SPEED, &yes()));
        assert_eq!(fast.usrc("run p.tzx --frames 2").ok(), "Y");
        let usual = with_tapes(ROM_LOADER, &kind(ROM_SPEED, &yes()));
        assert_eq!(usual.usrc("run p.tzx --frames 2").ok(), "Y");
    }
}

#[test]
fn the_rom_loads_at_once_what_is_at_its_speed() {
    let folder = with_code(ROM_LOADER);
    for more in [standard(&yes()), turbo(ROM_SPEED, &yes())] {
        folder.write("t.tzx", [HEAD, b"\x2b\x01\0\0\0\0\x20\xff\xff", &more].concat());
        assert_eq!(folder.usrc("run p.asm --tape t.tzx --max-tstates 10000").ok(), "Y");
    }
}

/// Calls LD-BYTES after its start, and keeps every register that it can change at 9100h.
fn probe(flag: u8, flags: u8, len: u16) -> String {
    format!(
        " di! ld hl,0a659h! ld (9000h),hl! ld ix,9000h! ld de,{len}! ld hl,{flag}*256+{flags}! push hl! pop af\
         ! ex af,af'! call 0562h! ld sp,910ch! push af! push bc! push de! push hl! push ix! ex af,af'! push af\
         ! ld hl,9100h! ld de,4000h! ld bc,12! ldir! ld hl,(9000h)! ld (400ch),hl!done: halt"
    )
}

/// Loading, verifying, no flag, the wrong flag, too much, too little, and nothing.
const CALLS: [(u8, u8, u16); 9] = [
    (0xff, 0x01, 2),
    (0xff, 0x00, 2),
    (0xff, 0x00, 1),
    (0x00, 0x41, 3),
    (0x00, 0x40, 3),
    (0x12, 0x01, 2),
    (0xff, 0x01, 300),
    (0xff, 0x01, 1),
    (0x12, 0x01, 0),
];

fn registers_after(folder: &Folder) -> Vec<u8> {
    folder.usrc("run p.tzx --screenshot s.scr").ok();
    folder.bytes("s.scr")[..14].to_vec()
}

#[test]
fn an_instant_load_leaves_the_registers_that_the_rom_itself_does() {
    let data = block(0xff, b"Y\x3c");
    for (flag, flags, len) in CALLS {
        let [instant, heard] = [standard(&data), in_pieces(ROM_SPEED, &data)]
            .map(|more| registers_after(&with_tapes(&probe(flag, flags, len), &more)));
        assert_eq!(instant, heard, "flag {flag}, flags {flags}, {len} bytes");
    }
}

#[test]
#[ignore = "needs SkoolKit"]
fn loading_agrees_with_skoolkit() {
    let data = block(0xff, b"Y\x3c");
    let same_calls = CALLS.map(|call| (call, standard(&data)));
    let kinds = [turbo, in_pieces, direct].map(|kind| (CALLS[0], kind(ROM_SPEED, &data)));
    for ((flag, flags, len), more) in same_calls.into_iter().chain(kinds) {
        let folder = with_tapes(&probe(flag, flags, len), &more);
        folder.usrc("build p.asm -o p.bin").ok();
        let done = (0x8000 + folder.bytes("p.bin").len() - 1).to_string();
        let theirs =
            ["-c", "fast-load=0", "-c", "finish-tape=0", "--start", &done, "p.tzx", "s.z80"];
        folder.program("tap2sna.py", &theirs, "").ok();
        folder.usrc("run s.z80 --frames 0 --screenshot theirs.scr").ok();
        let (ours, mut theirs) = (registers_after(&folder), folder.bytes("theirs.scr"));
        // Its pauses never go low, so a load that runs into one has seen an edge less: C differs.
        theirs[8] ^= if usize::from(len) > data.len() { 0xff } else { 0 };
        assert_eq!(ours, theirs[..14], "flag {flag}, flags {flags}, {len} bytes");
    }
}

#[test]
fn the_rom_takes_a_flag_as_data_and_leaves_the_last_byte_in_l() {
    let flagless = " ld ix,9000h! ld de,2! xor a! scf! ex af,af'! di! call 0562h! ei! ld a,(9000h)! rst 10h! ret";
    assert_eq!(with_tapes(flagless, &standard(b"Ye<")).usrc("run p.tzx").ok(), "Y");
    let last = ROM_LOADER.replace("ld a,(9000h)", "ld a,l");
    assert_eq!(with_tapes(&last, &standard(b"\xff\xa6Y")).usrc("run p.tzx").ok(), "Y");
}

#[test]
fn damage_matters_only_when_it_is_read() {
    let header = block(0, b"\x03spare     \x04\0\0\x80\0\x80");
    let (bad, cut) = (standard(b"\xffNN"), &standard(&yes())[..6]);
    for more in [&bad, &standard(&header), cut, b"\x12\x78\x08\x0a\0", b"\x7f"] {
        let outcome = with_tapes(" ld a,'Y'! rst 10h! ret", more).usrc("run p.tzx");
        assert_eq!((outcome.stderr.clone(), outcome.ok()), (String::new(), "Y".into()));
    }
    for loader in [ROM_LOADER, &own_loader(45, 62)] {
        with_tapes(loader, cut)
            .usrc("run p.tzx")
            .fails(1, &["p.tzx: the tape is cut short at offset"]);
    }
    let folder = with_tapes(" ret", &[]);
    let mut tape = folder.bytes("p.tap");
    *tape.last_mut().unwrap() ^= 1;
    folder.write("p.tap", tape);
    folder.usrc("run p.tap").fails(1, &["R Tape loading error", "block 4 has a bad checksum"]);
}

#[test]
fn waiting_for_a_key_does_not_move_the_tape() {
    for wait in [
        "xor a! in a,(0feh)! cpl! and 1fh! jr z,wait",
        "xor a! in a,(0feh)! cp 0bfh! jr z,wait",
        "dec b! xor a! in a,(0feh)! ld (9001h),a! cpl! and 1fh! jr z,wait",
    ] {
        let folder = with_tapes(&format!("wait: {wait}!{ROM_LOADER}"), &standard(&yes()));
        let keys = ["run", "p.tzx", "--keys", "{wait 200}{hold x 1}"];
        assert_eq!(folder.call(&keys, "").ok(), "Y", "{wait}");
    }
}

#[test]
fn a_loader_takes_none_of_the_keys() {
    let then_key = "rst 10h! res 5,(iy+1)!key: bit 5,(iy+1)! jr z,key! ld a,(23560)! rst 10h! ret";
    let folder = with_code(&own_loader(45, 62).replace("rst 10h! ret", then_key));
    folder.write("t.tap", in_tap(&yes()));
    assert_eq!(folder.usrc("run p.asm --tape t.tap --keys k --frames 300").ok(), "Yk");
}

#[test]
fn a_program_that_only_records_the_level_hears_the_tape() {
    let folder = with_code(" di! ld hl,4000h! ld bc,0feh! inir! halt");
    folder.write("t.tzx", [HEAD, b"\x12\xd2\0\xff\0"].concat());
    folder.usrc("run p.asm --tape t.tzx --screenshot s.scr").ok();
    // A pulse of 210 T-states is ten turns of INIR.
    let samples = folder.bytes("s.scr");
    let runs: Vec<_> = samples[..256].chunk_by(|a, b| a == b).map(<[u8]>::len).collect();
    assert_eq!(runs[1..21], [10; 20]);
}

#[test]
fn an_endless_tape_ends_the_run() {
    let folder = Folder::with(&[]);
    folder.write("t.tzx", [HEAD, &standard(&yes()), b"\x23\xff\xff"].concat());
    folder.usrc("run t.tzx").fails(1, &["goes round and round"]);
}

const BANKED: &str = " ld a,17! ld bc,7ffdh! out (c),a! ld a,(one)! rst 16! ret\
                      ! section s1, bank 1!one: db \"1\"! section s3, bank 3! db \"3\"";
const PAGING: &str = " ld bc,7ffdh! ld a,17! out (c),a! ld a,'1'! ld (0c000h),a! ld a,16! out (c),a\
                      ! ld a,(0c000h)! or '0'! rst 16! ret";

#[test]
fn our_tapes_know_their_machines() {
    for (code, machine, printed) in [
        (BANKED, "128", "1"),
        (PAGING, "128", "0"),
        (" ld de,0609h! mul d,e! ld a,e! rst 16! ret", "next", "6"),
    ] {
        let folder = with_code(code);
        folder.usrc(&format!("build p.asm --machine {machine} -o p.tap -o p.tzx")).ok();
        for tape in ["p.tap", "p.tzx"] {
            let outcome = folder.usrc(&format!("run {tape}"));
            assert_eq!((outcome.stderr.clone(), outcome.ok()), (String::new(), printed.into()));
        }
    }
    let folder = Folder::with(&[("p.bas", "10 PRINT PEEK 2899")]);
    folder.usrc("build p.bas --machine 128 -o p.tap").ok();
    // That byte of the ROM is 165 on a 48K.
    assert_eq!(folder.usrc("run p.tap").ok(), "159\n");
}

#[test]
fn paging_on_a_48k_that_nobody_asked_for_is_warned_of() {
    let folder = with_tapes(PAGING, &[]);
    for program in ["p.asm", "p.tap", "p.tap --deny-warnings"] {
        let outcome = folder.usrc(&format!("run {program}")).fails(0, &["`--machine 128`"]);
        assert!(outcome.stderr.starts_with("warning") && !outcome.stderr.contains("error"));
        assert_eq!(folder.usrc(&format!("run {program} --machine 48")).stderr, "");
    }
}

#[test]
fn the_rom_misses_a_block_whose_leader_ends_while_it_waits() {
    // It waits for 1,615 pulses, and then needs 512.
    for (pulses, printed) in [(600u16, "Y"), (1500, "Y"), (2000, "Y"), (2200, "N")] {
        let mut decoy = turbo(ROM_SPEED, &block(0xff, b"N"));
        decoy[11..13].copy_from_slice(&pulses.to_le_bytes());
        let folder = with_tapes(ROM_LOADER, &[decoy, standard(&yes())].concat());
        assert_eq!(folder.usrc("run p.tzx").ok(), printed, "{pulses}");
    }
}

#[test]
fn a_block_may_go_on_as_pure_data() {
    let whole = yes();
    let (start, rest) = whole.split_at(1);
    let (mut usual, mut fast) = (standard(start), turbo(ROM_SPEED, start));
    usual[1..3].fill(0);
    fast[14..16].fill(0);
    for start in [usual, fast] {
        let folder = with_tapes(ROM_LOADER, &[&start, &in_pieces(ROM_SPEED, rest)[11..]].concat());
        assert_eq!(folder.usrc("run p.tzx").ok(), "Y");
        assert!(folder.usrc("inspect p.tzx").ok().contains("data that goes on below, 1 byte"));
    }
}

#[test]
fn keys_go_to_the_prompt_after_a_tape_that_starts_nothing() {
    // The header and the data of `10 PRINT PI`.
    let header = block(0, b"\0p         \x07\0\0\x80\x07\0");
    let tape = [in_tap(&header), in_tap(&block(0xff, b"\0\x0a\x03\0\xf5\xa7\r"))].concat();
    let folder = Folder::with(&[]);
    folder.write("p.tap", tape);
    let printed = folder.call(&["run", "p.tap", "--keys", "p5\nr\np6\n"], "").ok();
    assert_eq!(printed, "5\n3.1415927\n6\n");
}

#[test]
fn tests_and_the_debugger_tell_of_missed_paging_once() {
    let test = |name| format!("! TESTCASE \"{name}\"! call 8000h! EXPECT a == 99! ENDTEST");
    let folder = with_code(&format!("{PAGING}{}{}", test("a"), test("b")));
    for (command, times) in [("test p.asm", 1), ("test p.asm --machine 48", 0), ("debug p.asm", 1)]
    {
        let outcome = folder.call(&Vec::from_iter(command.split(' ')), "G\nG\n");
        let said = outcome.stdout + &outcome.stderr;
        assert_eq!(said.matches("`--machine 128`").count(), times, "{said}");
    }
}

#[test]
fn a_short_block_with_no_pause_reads_on_into_the_next_leader() {
    // A leader's pulses are longer than a 1's, so they make bytes of FFh, which is COPY.
    let mut short = standard(&[0xff]);
    short[1..3].fill(0);
    let code = " org 8000h\n ld ix,0c000h\n ld de,20\n ld a,0ffh\n scf\n call 556h\n ld a,(0c009h)\n rst 16\n ret\n";
    let folder = with_tapes(code, &[short, standard(&yes())].concat());
    assert_eq!(folder.usrc("run p.tzx").ok().trim(), "COPY");
}
