//! Forth and assembly in one program.

use crate::support::Folder;

fn output_of(files: &[(&str, &str)]) -> String {
    let names: Vec<&str> = files.iter().map(|(name, _)| *name).collect();
    let folder = Folder::with(files);
    folder.usrc(&format!("build {} -o both.tap", names.join(" "))).ok();
    let output = folder.usrc("run both.tap").ok();
    assert_eq!(folder.usrc(&format!("run {}", names.join(" "))).ok(), output);
    output.trim_end().into()
}

#[test]
fn forth_calls_labels_and_reads_constants() {
    let assembly = " org 8000h\nwidth equ 32\nstar: ld a,'*'\n ld ix,0\n rst 16\n ret\nsum: add hl,de\n ret\ntext: defm \"hi\"\n";
    let forth = "extern sum { a b -- n }\n: main 5 star width sum . address-of text 2 type ;";
    assert_eq!(output_of(&[("a.asm", assembly), ("b.fs", forth)]), "*37 hi");
}

#[test]
fn assembly_calls_words_with_cells_in_registers() {
    let assembly = "start: ld de,9\n ld hl,4\n call take_away\n ld (result),hl\n call report\n ret\n end start\n";
    let forth = "variable result\n: take-away - ;\n: report result ? ;";
    assert_eq!(output_of(&[("a.asm", assembly), ("b.fs", forth)]), "5");
}

#[test]
fn calls_nest_both_ways() {
    let assembly = "middle: ld hl,2\n jp inner\n";
    let forth = ": inner dup dup * * . ;\n: main 1 7 middle . . ;";
    assert_eq!(output_of(&[("a.fs", forth), ("b.asm", assembly)]), "8 7 1");
}

#[test]
fn usource_gets_labels_for_usr() {
    let assembly = " org 40000\ntwice: sla c\n rl b\n ret\n";
    assert_eq!(output_of(&[("a.fs", "21 GET twice USR ."), ("b.asm", assembly)]), "42");
}

#[test]
fn the_top_level_can_run_assembly() {
    let forth = "extern twice { n -- n }\n21 twice constant answer\n: main answer . ;";
    assert_eq!(output_of(&[("a.fs", forth), ("b.asm", "twice: add hl,hl\n ret\n")]), "42");
}

#[test]
fn assembly_in_rom_must_set_up_the_data() {
    let assembly = |first: &str| format!(" org 0\n ld sp,0\n {first}\n call show\n di\n halt\n");
    let folder = Folder::with(&[
        ("a.fs", "variable n 42 n ! : show n ? ;"),
        ("with.asm", &assembly("call init_forth")),
        ("without.asm", &assembly("nop")),
    ]);
    assert_eq!(folder.usrc("run with.asm a.fs --machine sbc").ok().trim_end(), "42");
    folder.usrc("run without.asm a.fs --machine sbc").fails(1, &["call init_forth"]);
}
