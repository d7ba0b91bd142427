//! The resident v-Forth: its memory, its pages, and the cross-compiled words in it.

use super::resident::{resident, type_at};
use super::table::{block_file, matches};
use crate::support::Folder;

/// What the system answers when `source` is loaded from a block.
fn answer(folder: &Folder, program: &str, source: &str) -> String {
    folder.write("blocks", block_file([source]));
    let output = type_at(folder, program, &["--blocks", "blocks"], "1 LOAD");
    let answer = output.split_once("1 LOAD").unwrap().1.trim_end().trim_end_matches("bye");
    answer.trim_end().trim_end_matches("ok").split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn the_next_has_as_much_room_as_the_original_and_all_of_it_can_be_used() {
    let folder = resident("vforth", "", "vforth.nex");
    let source = "UNUSED 20000 > . HERE UNUSED 600 - DUP ALLOT 255 FILL : T 6 7 * . ; T";
    assert_eq!(answer(&folder, "vforth.nex", source), "1 42");
}

#[test]
fn a_tape_for_the_next_says_so_on_another_machine() {
    let folder = Folder::with(&[]);
    folder.usrc("build --resident --forth vforth --machine next -o vforth.tap").ok();
    let outcome = folder.usrc("run vforth.tap --machine 48");
    assert!(outcome.fails(1, &["Parameter error"]).stdout.contains("needs a Next"));
}

#[test]
fn an_unoptimised_system_fits_on_either_machine() {
    for machine in ["--machine=48", "--machine=next"] {
        let folder = Folder::with(&[]);
        folder.usrc(&format!("build --resident --forth vforth -O0 {machine} -o vforth.tap")).ok();
        let output = type_at(&folder, "vforth.tap", &[machine], ": T 6 7 * . ; T");
        assert!(output.contains("42 ok"), "{output}");
    }
}

#[test]
fn a_48k_takes_machine_code_at_its_prompt() {
    let folder = resident("vforth", "", "vforth.tap");
    let typed = "HEX CREATE N E1 C, 29 C, C3 C, (NEXT) 1- , SMUDGE 21 N .";
    assert!(type_at(&folder, "vforth.tap", &[], typed).contains("42 ok"));
}

#[test]
fn the_programs_own_page_stays_in_view() {
    let folder = resident("vforth", "", "vforth.nex");
    for (source, expected) in [
        (
            "64 MMU7! 16961 57344 ! 57344 2 TYPE 57344 ? 57344 PAD 2 CMOVE PAD ? MMU7@ .",
            "AB16961 16961 64",
        ),
        ("65 MMU7! 1 BLOCK 57344 32 CMOVE 2 SCR ! 57344 0 -MOVE 0 LINE 2 TYPE EMPTY-BUFFERS", "65"),
        ("7 REG-SELECT P! 1 . REG-SELECT P@ .", "1 7"),
        ("80 MMU7!", "MMU7!? the system is in that page"),
        ("60000 SP!", "SP!? a stack must lie below E000h"),
        ("60000 LIMIT !", "!? the buffers must lie below the stacks"),
    ] {
        assert_eq!(answer(&folder, "vforth.nex", source), expected, "{source}");
    }
}

/// The handler takes a new return stack just below the present one, and runs a thread.
#[test]
fn an_interrupt_handler_can_run_a_word_while_the_system_is_in_its_pages() {
    let source = "HEX 0 VARIABLE N : TICK 1 N +! ; 0 VARIABLE KEPT (NEXT) 4 - CONSTANT RP \
        CREATE DONE 7BED , KEPT , E1 C, 22 C, RP , E1DD , D1C1 , F1E1 , C3 C, 38 , (NEXT) DROP SMUDGE \
        ' TICK VARIABLE W ' DONE , HERE E5F5 , C5D5 , E5DD , 2A C, RP , E5 C, 73ED , KEPT , \
        11 C, -10 , 19 C, 22 C, RP , 1 C, W , C3 C, (NEXT) , FFF5 ! C3 FFF4 C! 18 FFFF C! \
        CREATE GO 393E , 47ED , 5EED , C3 C, (NEXT) , SMUDGE \
        : T GO BEGIN <# 1. #S #> 2DROP N @ 9 > UNTIL 7 . ; T";
    assert_eq!(answer(&resident("vforth", "", "vforth.nex"), "vforth.nex", source), "7");
}

#[test]
fn cross_compiled_words_work_with_threaded_ones() {
    let application = "5 VARIABLE V  6 CONSTANT K  : SQ DUP * ;  : APPLY EXECUTE 1+ ;\n\
        : ARRAY <BUILDS CELLS ALLOT DOES> SWAP CELLS + ;  3 ARRAY A  : BOX CREATE , DOES> @ ; 8 BOX B8\n\
        : (BYTE) R> DUP 1+ >R C@ ; : [BYTE] COMPILE (BYTE) C, ; IMMEDIATE  : UP R> DROP ;\n\
        : UNLESS COMPILE 0= [COMPILE] IF ; IMMEDIATE  RENAME SWAP PAWS\n\
        HEX CREATE DBL E1 C, 29 C, C3 C, (NEXT) 1- , SMUDGE DECIMAL 4 DBL CONSTANT EIGHT\n\
        VOCABULARY V1 V1 DEFINITIONS : IN1 1 ; VOCABULARY V2 FORTH DEFINITIONS";
    for program in ["vforth.nex", "vforth.tap"] {
        let folder = Folder::with(&[("app.fs", application)]);
        folder
            .usrc(&format!("build app.fs --resident --forth vforth --machine next -o {program}"))
            .ok();
        for (source, expected) in [
            ("V ? K SQ . 7 TO K K . : T 2 * ; 4 ' T APPLY . B8 . EIGHT DBL .", "5 36 7 9 8 16"),
            ("9 1 A ! 1 A ? 2 ARRAY Z 1 Z 0 Z - . 0 Z ' Z >BODY - . 3 BOX Y Y .", "9 2 2 3"),
            (": T [ 42 ] [BYTE] . 0 UNLESS 1 . THEN UP 2 . ; T 1 2 PAWS . .", "42 1 1 2"),
            ("V1 V2 DEFINITIONS IN1 . FORTH DEFINITIONS -FIND IN1 .", "1 0"),
            ("' DUP ' SQ >BODY !", "!? #21 is a protected word."),
            ("FORGET SQ", "SQ? #21 is a protected word."),
            ("HERE : T ; : BACK DP ! <BUILDS ; BACK U", "BACK? #21 is a protected word."),
        ] {
            folder.write("blocks", block_file([source]));
            let output =
                type_at(&folder, program, &["--blocks", "blocks", "--machine", "next"], "1 LOAD");
            assert!(matches(&output, &format!("... 1 LOAD {expected} ...")), "{source}\n{output}");
        }
    }
}

#[test]
fn a_definition_that_failed_can_be_forgotten() {
    let folder = resident("vforth", "", "vforth.nex");
    let output = type_at(&folder, "vforth.nex", &[], ": T OOPS\n>R\nSMUDGE FORGET T LATEST ID.");
    assert!(matches(&output, "... OOPS? >R >R? #17 ... ID. FORTH ok bye"), "{output}");
}
