//! Built programs in the two vocabularies.

use crate::support::Folder;

#[test]
fn a_firth_rom_has_its_variables_in_ram() {
    let text = "variable total 40 total !\n: main key 48 - total +! total @ . 1 2 < . ;";
    let folder = Folder::with(&[("p.fs", text)]);
    folder.usrc("build p.fs --forth firth --machine sbc -o p.hex -o p.bin").ok();
    assert!(folder.bytes("p.bin").len() < 0x2000);
    assert_eq!(folder.call(&["run", "p.hex", "--machine", "sbc"], "2").ok().trim_end(), "42 1");
}

#[test]
fn a_vforth_program_reads_a_number_the_fig_way() {
    let text = ": TABLE <BUILDS , , DOES> 2@ ; 1 2 TABLE T\n: MAIN QUERY BL WORD NUMBER T D+ D. ;";
    let folder = Folder::with(&[("p.fs", text)]);
    folder.usrc("build p.fs --forth vforth -o p.tap").ok();
    assert_eq!(folder.call(&["run", "p.tap", "--keys", "-2\n"], "").ok().trim_end(), "-265536");
}

#[test]
fn a_nex_file_pages_memory() {
    let text = ": MAIN 2 0 DO I 1+ I 13 LSHIFT FAR ! LOOP 0 FAR ? MMU7@ . ;";
    let folder = Folder::with(&[("p.fs", text)]);
    folder.usrc("build p.fs --forth vforth --machine next -o p.nex").ok();
    assert_eq!(folder.usrc("run p.nex").ok().trim_end(), "1 64");
}

#[test]
fn paging_needs_a_next() {
    let folder = Folder::with(&[("p.fs", "64 MMU7!")]);
    folder.usrc("run p.fs --forth vforth --machine 48").fails(1, &["--machine next"]);
}

#[test]
fn the_compilers_errors_have_vforths_numbers() {
    for (text, number) in [("OOPS", "#0"), ("DROP", "#1"), ("I", "#17"), (": T THEN ;", "#19")] {
        Folder::with(&[("p.fs", text)])
            .usrc("run p.fs --forth vforth")
            .fails(1, &[number, "p.fs:1"]);
    }
}
