//! The commands of the µSource manual, in its order, with its examples.

use super::{SUM, assert_holds, debug, last_display, trace};
use crate::support::Folder;

#[test]
fn s_steps_and_the_panel_stars_what_changed() {
    let expected = [
        "HL 8017* 00 00",
        "PC 8003* 06 03 78",
        "T 10",
        "-- p.asm:3  ld b,03h",
        " >   3         ld b,3",
    ];
    assert_holds(&last_display("S"), &expected);
    assert_holds(&last_display("s; s"), &["HL 8017  00", "BC 0300*"]);
    assert_eq!(
        trace(SUM, "M PC; S 4; step"),
        "PC=8000 / PC=8003 / PC=8005 / PC=8006 / PC=8010 / PC=8011"
    );
}

#[test]
fn x_leaves_at_once() {
    assert_eq!(trace(SUM, "P 1; X; P 2"), "1");
}

#[test]
fn e_swaps_the_register_sets() {
    assert_holds(&last_display("S; E"), &["ALT", "HL 2758", "HL' 8017"]);
    assert!(!last_display("E; E").contains("ALT"));
}

#[test]
fn enter_brings_the_panel_back() {
    assert_eq!(
        last_display("D;"),
        last_display("M PC; K;").split_once("PC=8000\nPC=8000\n").unwrap().1
    );
    assert_holds(&last_display("D;"), &["PC 8000"]);
}

#[test]
fn g_runs_to_a_breakpoint_or_the_end() {
    assert_holds(
        &last_display("B 800Bh; G"),
        &["stopped by breakpoint 1 at loop+6 (800Bh)", "PC 800B*", "HL 8017* 06"],
    );
    assert_eq!(
        trace(SUM, "L 9,9; M A; G; S")
            .split(" / ")
            .filter(|line| !line.starts_with("A="))
            .collect::<Vec<_>>(),
        ["6", "the program has returned", "the program has returned"]
    );
}

#[test]
fn g_gives_up_on_an_endless_loop_in_a_script() {
    let outcome = debug("p.asm", " org 8000h\nspin: jr spin\n", &["--max-tstates", "1000"], "G");
    assert_holds(&outcome.ok(), &["still running after 1000 T-states, at spin (8000h)"]);
}

#[test]
fn c_runs_calls_restarts_and_repeats_whole() {
    assert_eq!(
        trace(SUM, "M PC #HL; U pc=8006h; U a=5; C").rsplit(" / ").next(),
        Some("PC=8009 #HL=FD")
    );
    let code = " org 8000h! ld a,'x'! rst 10h! ld bc,9! ld de,9000h! ldir! ret";
    assert_eq!(
        trace(code, "M PC; C 5"),
        "PC=8000 / PC=8002 / x / PC=8003 / PC=8006 / PC=8009 / PC=800B"
    );
    assert_holds(
        &trace(SUM, "M PC; B store; C 4"),
        &["PC=8006 / stopped by breakpoint 1 at store (8015h) / PC=8015"],
    );
}

#[test]
fn d_and_dollar_dump_b0h_bytes_which_q_and_a_page_through() {
    let dump = last_display("U M=8000h; D");
    assert_holds(&dump, &["  7FB0  00 00", "M>8000  21 17 80 06 03 78 CD 10\n", "  8058  00"]);
    assert_eq!(dump.lines().count(), 22);
    assert_holds(&last_display("U N=8000h; $"), &["M>8000  !????x??"]);
    assert_holds(&last_display("D; A; A"), &["M>0160"]);
    assert_holds(&last_display("D; Q"), &["M>FF50"]);
    assert_holds(&last_display("A"), &["M  00B0"]);
}

#[test]
fn j_calls_a_routine_and_comes_back_to_the_same_place() {
    let script = "S; U a=4; U bc=1234h; M PC SP BC total; B store; J add_up; S";
    let lines = trace(SUM, script);
    assert!(
        lines.ends_with("PC=8003 SP=FF40 BC=1234 total=04 / PC=8005 SP=FF40 BC=0334 total=04"),
        "{lines}"
    );
}

#[test]
fn o_silences_the_display_or_sends_it_to_a_stream() {
    assert_eq!(trace(SUM, "M PC; O 0; S; P 1; O 2; O 1"), "PC=8000 / PC=8003 / PC=8003");
    let folder = Folder::with(&[("p.asm", SUM)]);
    folder.call(&["debug", "p.asm", "--stream", "3=t.txt"], "M PC\nO 3\nS\n").ok();
    assert_eq!(folder.text("t.txt"), "PC=8000\nPC=8003\n");
    debug("p.asm", SUM, &[], "O 4").fails(1, &["Bad Stream or Data"]);
}

#[test]
fn u_takes_every_pseudo_assignment() {
    for (updates, mask, shown) in [
        ("U a = 3Dh", "a", "3D"),
        ("U a = 1234h", "a", "34"),
        ("U b=1; U c=2; U d=3; U e=4", "bc de", "0102 de=0304"),
        ("U h=FFh; U l=254; U sp = 0001H", "hl sp", "FFFE sp=0001"),
        ("U ix=1; U iy=-1; U pc=store", "ix iy pc", "0001 iy=FFFF pc=8015"),
        ("U 8000h = 32h", "%8000h", "1732"),
        ("U %8000h = 1234h", "8000h 8001h", "34 8001h=12"),
        ("U hl=8000h; U #HL = 5Dh", "%8000h", "175D"),
        ("U bc=9C30h; U @BC = 1234h", "9C30h 9C31h", "34 9C31h=12"),
        ("U 9000h=12h; U 9001h=94h; U #9000H = 52h", "9412h #9000h", "52 #9000h=52"),
        ("U %7EAFh=9917h; U @7EAFh = 3637h", "9917h 9918h @7EAFh", "37 9918h=36 @7EAFh=3637"),
        ("U M = 1234h", "M", "1234"),
        ("U carry=1; U zero=0; U total=total-start+1", "f total", "15 total=18"),
    ] {
        let lines = trace(SUM, &format!("O 0; {updates}; M {mask}; O 2"));
        assert_eq!(lines.split_once('=').unwrap().1, shown, "{updates}");
    }
}

#[test]
fn r_takes_bytes_until_an_empty_line() {
    assert_holds(
        &last_display("U M=9000h; R; 12h; 'A',3;; D"),
        &["8FFB  00 00 00 00 00 12 41 03\nM>9003"],
    );
}

#[test]
fn m_sets_a_mask_and_k_returns_to_it() {
    let lines = trace(SUM, "S; M: PC #PC HL A %8000h;; K");
    assert_eq!(lines.matches("PC=8003 #PC=06 HL=8017 A=00 %8000h=1721").count(), 2, "{lines}");
    assert!(
        debug("p.asm", SUM, &[], "K; S").ok().ends_with("\n\n\n\n"),
        "no mask gives blank lines"
    );
}

#[test]
fn h_runs_until_so_many_returns() {
    for (count, pc) in [(1, "8014"), (2, "8009")] {
        assert!(trace(SUM, &format!("O 0; S 6; M PC; H {count}; O 2")).ends_with(pc));
    }
    assert!(trace(SUM, "O 0; S 4; M PC; H 1; O 2").ends_with("8009"), "inner calls do not count");
}

#[test]
fn l_chooses_the_call_levels_that_g_traces() {
    for (levels, traced) in
        [("0,0", "8003 8005 8006"), ("0, 1", "8003 8005 8006 8010 8011 8014"), ("2,2", "8015 8016")]
    {
        let lines = trace(SUM, &format!("B 8009h; M PC; L {levels}; G"));
        let pcs: Vec<_> = lines.split(" / ").filter_map(|line| line.strip_prefix("PC=")).collect();
        assert_eq!(pcs.join(" "), format!("8000 {traced} 8009"));
    }
}

#[test]
fn a_bad_command_changes_nothing_and_the_script_goes_on() {
    let script = "stp; U 0=1; B stroe; U a; H 256; J 70000; G 5; L 1; P 1/0; é; P pc";
    let outcome = debug("p.asm", SUM, &[], script).fails(
        1,
        &[
            "did you mean `step`?",
            "0000h is in the ROM",
            "did you mean `store`?",
            "what = value",
            "1 to 255",
            "70000 is not an address",
            "takes nothing",
            "two levels",
            "zero",
        ],
    );
    assert!(outcome.stdout.ends_with("\n\n32768 (8000h)\n"), "{}", outcome.stdout);
}

#[test]
fn the_other_displays() {
    assert_holds(&last_display("N"), &["  start:\n >8000  21 17 80    ld hl,total\n"]);
    assert_holds(&last_display("?"), &["S [n]", "X  "]);
    assert!(
        debug("p.asm", SUM, &[], "O 0; G; O 2; T").ok().ends_with(&format!("6{}", "\n".repeat(25)))
    );
}
