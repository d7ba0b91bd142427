//! Several inputs in one program.

use crate::support::Folder;

const MAIN: &str = " org 8000h\nstart: call greet\n ret\n";
const GREET: &str = "greet: ld a,'!'\n rst 16\n ret\n";

fn symbol(folder: &Folder, name: &str) -> Option<u16> {
    let map = folder.text("a.sym");
    let line = map.lines().find(|line| line.split([' ', ':']).next() == Some(name))?;
    let digits = line
        .split_whitespace()
        .nth(2)?
        .trim_start_matches(['$', '#'])
        .trim_start_matches("0x")
        .trim_end_matches(['h', 'H']);
    u16::from_str_radix(digits, 16).ok()
}

#[test]
fn a_module_without_org_follows_the_others() {
    let folder = Folder::with(&[("main.asm", MAIN), ("greet.asm", GREET)]);
    folder.usrc("build main.asm greet.asm -o a.bin").ok();
    assert_eq!(folder.bytes("a.bin"), [0xcd, 0x04, 0x80, 0xc9, 0x3e, b'!', 0xd7, 0xc9]);
    assert_eq!(folder.usrc("run main.asm greet.asm").ok(), "!");
}

#[test]
fn a_lone_module_without_org_starts_at_zero_unless_it_is_to_run() {
    let folder = Folder::with(&[("a.asm", "here: jp here\n")]);
    folder.usrc("build a.asm -o a.bin").ok();
    assert_eq!(folder.bytes("a.bin"), [0xc3, 0, 0]);
    folder.usrc("build a.asm -o a.bin -o a.tap").ok();
    assert_eq!(folder.bytes("a.bin"), [0xc3, 0, 0x80]);
}

#[test]
fn any_expression_crosses_modules_both_ways() {
    let folder = Folder::with(&[
        ("a.asm", " org 8000h\nwidth equ 3\n ld a,high table\n defs size\nafter: ret\n"),
        ("b.asm", "size equ width*2\ntable: defw after\n"),
    ]);
    folder.usrc("build a.asm b.asm -o a.bin").ok();
    assert_eq!(folder.bytes("a.bin"), [0x3e, 0x80, 0, 0, 0, 0, 0, 0, 0xc9, 0x08, 0x80]);
}

#[test]
fn sections_keep_their_constraints() {
    let source = " org 6000h\n ret\n section a, align 256\npage: defb 1\n section b, uncontended\nfast: ret\n section c, bank 3\nfar: ret\n section d\nnear: ret\n";
    let folder = Folder::with(&[("a.asm", source)]);
    folder.usrc("build a.asm --machine 128 -o a.sna --map a.sym").ok();
    let places = ["page", "fast", "far", "near"].map(|name| symbol(&folder, name));
    assert_eq!(places, [0x6100, 0x8000, 0xc000, 0x6001].map(Some));
}

#[test]
fn a_program_that_pages_has_the_library_below_c000() {
    let source = |start: &str| {
        let libraries = " include <game/banks.asm>\n include <game/text.asm>\n";
        let code = " ld a,1\n call bank_select\n ld a,'A'\n call text_char\n ret\n";
        format!(" org {start}\n{code} defs 0bfc0h-$\n{libraries}")
    };
    let folder = Folder::with(&[("a.asm", &source("8000h")), ("full.asm", &source("6000h"))]);
    folder.usrc("build a.asm --machine 128 -o a.tap --map a.sym").ok();
    assert!(symbol(&folder, "text_char").is_some_and(|address| address < 0x8000));
    folder.usrc("run a.tap").ok();
    folder
        .usrc("build full.asm --machine 128 -o a.tap")
        .fails(0, &["`text_char` has no room below C000h, so `bank_select` can page it out"]);
}

#[test]
fn forth_that_pages_has_its_stacks_below_c000_or_is_refused() {
    let source = |size: u16| {
        format!(
            "create big {size} allot\ncode page1 {{ -- }}\n ld a,1\n call bank_select\nend-code\n: main big drop 7 page1 . ;\n"
        )
    };
    let folder = Folder::with(&[
        ("banks.asm", " include <game/banks.asm>\n"),
        ("tight.fs", &source(14000)),
        ("big.fs", &source(15000)),
    ]);
    folder.usrc("build tight.fs banks.asm --machine 128 -o a.tap").ok();
    assert_eq!(folder.usrc("run a.tap").ok().trim(), "7");
    folder.usrc("build big.fs banks.asm --machine 128 -o a.tap").fails(1, &["below C000h"]);
}

#[test]
fn a_section_without_room_says_what_it_needs() {
    let folder =
        Folder::with(&[("a.asm", " org 8000h\n ret\n section big, uncontended\n defs 8000h\n")]);
    folder
        .usrc("build a.asm -o a.tap")
        .fails(1, &["No Room", "32768 bytes", "32767 bytes", "a.asm:3"]);
}

#[test]
fn library_sections_are_kept_once_and_only_if_reached() {
    let library = " section x, library\none: jp two\n section y, library\nunused: jp one\n section z, library\ntwo: ret\n";
    let folder = Folder::with(&[
        ("lib.inc", library),
        ("a.asm", " org 8000h\n jp other\n call one\n include \"lib.inc\"\n"),
        ("b.asm", "other: jp two\n include \"lib.inc\"\n"),
    ]);
    folder.usrc("build a.asm b.asm -o a.bin").ok();
    assert_eq!(
        folder.bytes("a.bin"),
        [0xc3, 6, 0x80, 0xcd, 9, 0x80, 0xc3, 12, 0x80, 0xc3, 12, 0x80, 0xc9]
    );
}

#[test]
fn overlaps_clashes_and_missing_names_are_shown_at_their_places() {
    let folder = Folder::with(&[
        ("main.asm", MAIN),
        ("greet.asm", GREET),
        ("again.asm", GREET),
        ("over.asm", " org 8002h\ngreet: ret\n"),
        ("x.bin", "ab"),
    ]);
    folder.usrc("build main.asm -o a.bin").fails(1, &["greet", "main.asm:2"]);
    folder
        .usrc("build main.asm over.asm -o a.bin")
        .fails(1, &["overlaps", "main.asm:2", "over.asm:2"]);
    folder
        .usrc("build main.asm greet.asm x.bin@0x7fff -o a.bin")
        .fails(1, &["overlaps", "x.bin", "main.asm:2"]);
    folder
        .usrc("build main.asm greet.asm again.asm -o a.bin")
        .fails(1, &["`greet`", "greet.asm:1", "again.asm:1"]);
    folder
        .usrc("build main.asm greet.asm -o a.tap --entry strat")
        .fails(1, &["did you mean `start`"]);
}

#[test]
fn sizes_that_chase_each_other_are_refused() {
    let folder = Folder::with(&[
        ("a.asm", " org 8000h\n defs there-8fffh\nhere: ret\n"),
        ("b.asm", " org 9000h\n defs here-7fffh\nthere: ret\n"),
    ]);
    folder.usrc("build a.asm b.asm -o a.bin").fails(1, &[]);
    assert!(!folder.path("a.bin").exists());
}

#[test]
fn built_files_link_by_the_symbols_of_their_maps() {
    let folder =
        Folder::with(&[("main.asm", MAIN), ("greet.asm", &format!(" org 9000h\n{GREET}"))]);
    folder.usrc("build greet.asm -o greet.obj -o greet.hex -o greet.bin --map greet.json").ok();
    for built in ["greet.obj", "greet.hex", "greet.bin@9000h"] {
        assert_eq!(folder.usrc(&format!("run main.asm {built} greet.json")).ok(), "!");
        folder.usrc(&format!("link {built} greet.json --entry greet -o a.tap")).ok();
        assert_eq!(folder.usrc("run a.tap").ok(), "!");
    }
    folder.usrc("run greet.json").fails(1, &["no code"]);
    folder.usrc("link main.asm -o a.tap").fails(2, &["usrc build"]);
}

#[test]
fn each_of_many_sections_takes_the_first_gap_that_fits() {
    let shapes: Vec<(usize, usize)> =
        (0..400).map(|n| (1 + n * 7 % 5, 1 << (n * n % 7 % 4))).collect();
    let mut source = String::from(" org 8000h\n ret\n org 8100h\n defb 1, 2, 3\n");
    let mut memory = vec![0; 0x1000];
    memory[0] = 0xc9;
    memory[0x100..0x103].copy_from_slice(&[1, 2, 3]);
    for (index, &(size, alignment)) in shapes.iter().enumerate() {
        let mark = (index % 255 + 1) as u8;
        source += &format!(" section s{index}, align {alignment}\n");
        source += &format!(" defb {mark}\n").repeat(size);
        let is_free = |start: &usize| memory[*start..start + size].iter().all(|&byte| byte == 0);
        let start = (0..).step_by(alignment).find(is_free).unwrap();
        memory[start..start + size].fill(mark);
    }
    memory.truncate(memory.iter().rposition(|&byte| byte != 0).unwrap() + 1);
    let folder = Folder::with(&[("a.asm", &source)]);
    folder.usrc("build a.asm -o a.bin").ok();
    assert_eq!(folder.bytes("a.bin"), memory);
}

#[test]
fn basic_calls_a_module_linked_with_it() {
    let folder = Folder::with(&[
        (
            "a.bas",
            "10 LET assemble=1\n20 REM ! org 40000\n30 REM !go jp greet\n40 RANDOMIZE USR go\n",
        ),
        ("greet.asm", "greet: ld a,2\n call 1601h\n ld a,'!'\n rst 16\n ret\n"),
    ]);
    assert_eq!(folder.usrc("run a.bas greet.asm").ok(), "!");
    folder.usrc("build a.bas greet.asm -o a.tap").ok();
    assert_eq!(folder.usrc("run a.tap").ok(), "!");
}
