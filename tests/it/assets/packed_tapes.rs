//! `build --compress`. The judge is the same program's plain tape.

use super::packing::sample;
use crate::support::Folder;

/// Prints a sum of the `len` bytes at each of `areas`, as (bank, start, len), that depends on their order.
fn summing(origin: u16, areas: &[(u8, u16, u16)]) -> String {
    let calls = areas.iter().map(|(bank, start, len)| {
        format!(" ld a,{}\n ld hl,{start}\n ld de,{len}\n call sum\n", 16 + bank)
    });
    let paging =
        if areas.iter().any(|area| area.0 > 0) { " ld bc,7ffdh\n out (c),a\n" } else { "" };
    format!(
        " org {origin}\ngo:\n{} ld bc,7\n ret\nsum:{paging} ld bc,0\nmore: ld a,(hl)\n inc hl\n add a,c\n ld c,a\n \
         add a,b\n ld b,a\n dec de\n ld a,d\n or e\n jr nz,more\n call 2d2bh\n call 2de3h\n ld a,32\n jp 10h\n",
        calls.collect::<String>()
    )
}

fn folder_with(text: &str, lens: &[usize]) -> Folder {
    let folder = Folder::with(&[("p.asm", text)]);
    for (index, &len) in lens.iter().enumerate() {
        folder.write(&format!("d{index}"), sample(index as u64 + 3, len));
    }
    folder.write("s.scr", sample(4, 6912));
    folder
}

/// Builds both tapes, sees that they print the same, and gives that.
fn compared(folder: &Folder, arguments: &str) -> String {
    folder.usrc(&format!("build {arguments} -o plain.tap")).ok();
    let built = folder.usrc(&format!("build {arguments} --compress -o packed.tap"));
    assert!(built.stderr.contains("instead of"), "{}", built.stderr);
    assert!(folder.bytes("packed.tap").len() < folder.bytes("plain.tap").len(), "{arguments}");
    let printed = folder.usrc("run plain.tap").ok();
    assert_eq!(folder.usrc("run packed.tap").ok(), printed, "{arguments}");
    printed
}

fn banked() -> Folder {
    let areas = [(0, 0x4800, 0x1000), (1, 0xc000, 3000), (7, 0xc000, 2000), (0, 0xc000, 0x3e00)];
    let data = " org 0c000h\n incbin \"d0\"\n section one, bank 1\n incbin \"d1\"\n \
                section seven, bank 7\n incbin \"d2\"\n";
    folder_with(&(summing(0x8000, &areas) + data), &[2000, 3000, 2000])
}

#[test]
fn memory_is_as_a_plain_tape_leaves_it_wherever_the_code_lies() {
    for (origin, data) in [(0x8000, 0x9000), (0x6100, 0xf448), (0x5ccb, 0x5e00), (0xff00, 0x7000)] {
        // The third area is where a loading screen waits, and the fourth where the unpacker runs.
        let areas = [(0, 0x4800, 0x1000), (0, data, 3000), (0, 0xa000, 0x4000), (0, 0x7f00, 0xb0)];
        let text = format!("{} org {data}\n incbin \"d0\"\n", summing(origin, &areas));
        let printed = compared(&folder_with(&text, &[3000]), "p.asm --loading-screen s.scr");
        assert_eq!(printed.split_whitespace().count(), areas.len());
    }
}

#[test]
fn the_stack_is_where_a_plain_tape_has_it() {
    for origin in [24000, 24060, 24120] {
        let text = summing(origin, &[(0, 23730, 2)]) + " incbin \"d0\"\n";
        compared(&folder_with(&text, &[1000]), "p.asm");
    }
}

#[test]
fn a_loader_that_barely_fits_works_or_is_refused() {
    let (mut refused, origins) = (0, 23986..24004);
    for origin in origins.clone() {
        let text = format!(
            " org {origin}\n ld a,'*'\n rst 16\n ret\n defs 300,1\n org 62536\n defs 300,2\n"
        );
        let folder = folder_with(&text, &[]);
        match folder.usrc("build p.asm --compress -o p.tap").stderr.contains("no room to unpack") {
            true => refused += 1,
            false => assert_eq!(folder.usrc("run p.tap").ok().trim_end(), "*", "{origin}"),
        }
    }
    assert!((1..origins.len()).contains(&refused));
}

#[test]
fn banks_are_packed() {
    compared(&banked(), "p.asm --machine 128 --loading-screen s.scr");
}

#[test]
fn a_basic_program_finds_its_code_and_its_random_numbers() {
    let text = summing(0x8000, &[(0, 0x9000, 3000)]) + " org 9000h\n incbin \"d0\"\n";
    let folder = folder_with(&text, &[3000]);
    folder.write("p.bas", "10 PRINT RND: PRINT USR 32768\n");
    assert!(compared(&folder, "p.bas p.asm").starts_with(".0011291504\n"));
}

#[test]
fn a_run_counts_from_the_program_and_not_from_its_unpacking() {
    let text = " org 6100h\n ld a,'*'\n rst 16\n ret\n incbin \"d0\"\n";
    let folder = folder_with(text, &[3000]);
    compared(&folder, "p.asm");
    assert_eq!(folder.usrc("run packed.tap --max-tstates 30000").ok().trim_end(), "*");
}

#[test]
fn what_packing_would_lengthen_stays_as_it_is() {
    let folder = folder_with(&summing(0x8000, &[(0, 0, 9)]), &[]);
    let built = folder.usrc("build p.asm --compress -o packed.tap");
    assert!(built.stderr.contains("packing saves no time"), "{}", built.stderr);
    folder.usrc("build p.asm -o plain.tap").ok();
    assert_eq!(folder.bytes("packed.tap"), folder.bytes("plain.tap"));
    assert!(folder.usrc("build p.asm --compress -o p.sna").stderr.contains("packed nothing"));
}

#[test]
fn a_program_that_leaves_no_room_to_unpack_is_refused() {
    let blocks = [24000, 30000, 40000].map(|origin| format!(" org {origin}\n ret\n defs 500,1\n"));
    let folder = folder_with(&blocks.concat(), &[]);
    folder.usrc("build p.asm -o p.tap").ok();
    folder.usrc("build p.asm --compress -o q.tap").fails(1, &["no room to unpack", "p.asm:"]);
    assert!(!folder.path("q.tap").exists());
}

#[test]
#[ignore = "needs tap2sna.py, from SkoolKit"]
fn skoolkit_loads_a_packed_tape() {
    let flat = summing(0x8000, &[(0, 0x4800, 0x1000), (0, 0x8100, 5000)]);
    let flat = folder_with(&(flat + " org 8100h\n incbin \"d0\"\n"), &[5000]);
    for (folder, machine) in [(flat, 48), (banked(), 128)] {
        let printed =
            compared(&folder, &format!("p.asm --machine {machine} --loading-screen s.scr"));
        let line = format!("-c machine={machine} -c fast-load=0 --start 32768 packed.tap out.z80");
        folder.program("tap2sna.py", &line.split(' ').collect::<Vec<_>>(), "").ok();
        assert_eq!(folder.usrc("run out.z80").ok().trim_end(), printed.trim_end());
    }
}
