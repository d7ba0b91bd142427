//! FIG-Forth's idioms in a cross-compiled v-Forth. The tables have more.

use super::resident::{resident, type_at};
use super::table::{TABLE_BLOCKS, block_file, matches};
use crate::support::{Folder, project};

const RUN: &str = "run p.fs --forth vforth";

#[test]
fn what_needs_threads_works_when_resident_and_is_refused_otherwise() {
    let table =
        std::fs::read_to_string(project("fixtures/vocabularies/vforth-threads.tsv")).unwrap();
    let folder = resident("vforth", "", "vforth.nex");
    for row in table.lines().filter(|line| !line.starts_with('#')) {
        let [source, printed, error] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        folder.write("blocks", block_file(TABLE_BLOCKS.into_iter().chain([source])));
        let output = type_at(&folder, "vforth.nex", &["--blocks", "blocks"], "10 LOAD");
        let answer = output.split_once("10 LOAD").unwrap().1.replace("ok", "");
        assert!(matches(&answer, &format!("{printed} bye")), "{source}\n{output}");
        folder.write("p.fs", source);
        folder.usrc(&format!("{RUN} --blocks blocks")).fails(1, &[error, "p.fs:1:"]);
    }
}

#[test]
fn every_built_in_word_has_a_token_and_a_header() {
    let folder = Folder::with(&[("p.fs", "WORDS")]);
    let names = folder.usrc(RUN).ok();
    assert!(names.split_whitespace().count() > 300);
    let ticks = names.split_whitespace().map(|name| format!("' {name} DROP\n"));
    let data = "FIRST DROP 80 USER U QUERY ' DUP .WORD";
    folder.write("p.fs", String::from_iter(ticks) + data);
    let output = folder.call(&["run", "p.fs", "--forth", "vforth", "--keys", "\n"], "").ok();
    assert_eq!(output.trim(), "DUP");
    folder.usrc("build p.fs --forth vforth --resident -o p.tap").ok();
}

#[test]
fn a_built_program_has_what_the_idioms_made() {
    let text = ": Q 5 . ; LATEST PFA CFA VARIABLE V\n\
        : (BYTE) R> DUP 1+ >R C@ ; : [BYTE] COMPILE (BYTE) C, ; IMMEDIATE\n\
        HEX CREATE DBL E1 C, 29 C, C3 C, (NEXT) 1- , SMUDGE DECIMAL\n\
        : MY .\" mine\" QUIT ; ' MY ' (ABORT) >BODY ! 1000 ' #SEC >BODY !\n\
        : MAIN V @ EXECUTE [ ' CR , 21 ] [BYTE] DBL . #SEC . -1 WARNING ! 1 5 ?ERROR ;";
    let folder = Folder::with(&[("p.fs", text)]);
    for optimisation in ["", "-O0", "-Os"] {
        folder.usrc(&format!("build p.fs --forth vforth -o p.tap {optimisation}")).ok();
        assert!(matches(&folder.usrc("run p.tap").ok(), "5 42 1000 mine"), "{optimisation}");
    }
}

#[test]
fn a_built_program_may_keep_what_it_worked_out_from_the_dictionary() {
    let heap = "0 VARIABLE HP : NEW HP @ SWAP HP +! ; : T 5 0 DO I . LOOP ; HERE 100 + HP !\n\
        : MAIN 200 NEW DUP 200 ERASE 7 OVER ! T ? ;";
    let pad = "PAD CONSTANT PP : MAIN PP 100 65 FILL 3 . PP 3 TYPE ;";
    let token = ": a 7 . ; latest @ >cfa constant x : main x execute 1 . ;";
    let folder = Folder::with(&[("heap.fs", heap), ("pad.fs", pad), ("token.fs", token)]);
    for (name, printed) in [("heap", "0 1 2 3 4 7"), ("pad", "3 AAA")] {
        folder.usrc(&format!("build {name}.fs --forth vforth -o p.tap")).ok();
        assert!(matches(&folder.usrc("run p.tap").ok(), printed), "{name}");
    }
    folder.usrc("build token.fs --forth firth --machine sbc -o p.hex").ok();
    assert!(matches(&folder.usrc("run p.hex --machine sbc").ok(), "7 1"));
}

#[test]
fn a_refused_patch_is_undone_at_the_prompt() {
    let typed = ": A 1 . ; : Z 2 . ;\n' Z ' A >BODY !\n0 ' A <NAME !\nA Z\n";
    let outcome = Folder::with(&[]).call(&["forth", "--forth", "vforth"], typed);
    assert_eq!(outcome.stderr.matches("#21").count(), 2, "{}", outcome.stderr);
    assert!(outcome.stdout.contains("1 2"), "{}", outcome.stdout);
}

#[test]
fn code_that_has_run_at_build_time_leaves_data_space_its_room() {
    let folder = Folder::with(&[("p.fs", "1 . ROOM CREATE BIG 21000 ALLOT SMUDGE 2 .")]);
    assert!(matches(&folder.usrc(RUN).ok(), "1 ... bytes free. 2"));
}

#[test]
fn a_built_program_executes_on_its_callers_return_stack() {
    let text = ": A 1 . R> DROP ; ' A VARIABLE V : T V @ EXECUTE 2 . ;\n\
        : MAIN T 3 0 DO [ ' I ] LITERAL EXECUTE . LOOP 0 5 2 UM/MOD . . ;";
    let folder = Folder::with(&[("p.fs", text)]);
    for optimisation in ["", "-O0", "-Os"] {
        folder.usrc(&format!("build p.fs --forth vforth -o p.tap {optimisation}")).ok();
        assert!(matches(&folder.usrc("run p.tap").ok(), "1 0 1 2 -1 -1"), "{optimisation}");
    }
}

#[test]
fn assembly_has_the_value_of_a_constant_that_has_a_cell() {
    let text = "HERE DROP 5 CONSTANT K\nCODE F { -- n }\n ld hl,K\n ret\nEND-CODE\nF .";
    assert_eq!(Folder::with(&[("p.fs", text)]).usrc(RUN).ok().trim(), "5");
}

#[test]
fn wrong_takings_and_signs_are_named_for_what_they_are() {
    for (vocabulary, text, error) in [
        ("vforth", "-2 ALLOT", "takes back more of the dictionary than there is"),
        ("firth", "5 constant k here @ 2 - : a k ; 7 swap !", "`k` cannot be changed"),
    ] {
        Folder::with(&[("p.fs", text)])
            .usrc(&format!("run p.fs --forth {vocabulary}"))
            .fails(1, &[error]);
    }
    let outcome = Folder::with(&[("p.fs", "-+5")]).usrc(RUN);
    assert!(outcome.stderr.contains("not defined") && !outcome.stderr.contains("µSource"));
}

#[test]
fn a_resident_system_keeps_itself_whole() {
    let folder = resident("vforth", ": RUN EXECUTE 2 . ;", "vforth.tap");
    let typed = "-30000 ALLOT\n' DUP DP ! 5 ,\n: A R> DROP ; ' A RUN\n' R> RUN\n' I RUN\n4 DUP * .";
    let output = type_at(&folder, "vforth.tap", &[], typed);
    let expected = "... ALLOT? #21 ... !? #21 ... cannot be left ... cannot be left ... only a thread ... 16 ok ...";
    assert!(matches(&output, expected), "{output}");
}

#[test]
fn a_built_program_may_not_patch_a_thread() {
    for store in ["[ ' DF >BODY ] LITERAL !", "[ ' DF ] LITERAL >BODY 2+ C!", "AT +!"] {
        let text = format!(": DF CR CR ; ' DF >BODY CONSTANT AT\n: MAIN 5 {store} DF ;");
        Folder::with(&[("p.fs", &text)])
            .usrc("build p.fs --forth vforth -o p.tap")
            .fails(1, &["#21", "`DF` is native code", "p.fs:2:"]);
    }
}

#[test]
fn a_word_that_cannot_be_found_is_said_to_be_there() {
    for (text, help) in [
        ("VOCABULARY V IMMEDIATE V DEFINITIONS : A ; FORTH DEFINITIONS A", "not being searched"),
        (": A ; SMUDGE A", "is hidden"),
    ] {
        Folder::with(&[("p.fs", text)]).usrc(RUN).fails(1, &[help]);
    }
}

#[test]
fn a_resident_system_guards_every_store_and_its_loops() {
    let folder = resident("vforth", ": RUN EXECUTE ;", "vforth.tap");
    let typed = "1 ' BL >BODY +!\n1 ' BL >BODY C!\n' LEAVE RUN\n\
        511 SCR ! 1 SCR +! 7 SCR C! SCR ? BL .";
    let output = type_at(&folder, "vforth.tap", &[], typed);
    let expected = "... +!? #21 ... C!? #21 ... cannot be left ... 519 32 ok ...";
    assert!(matches(&output, expected), "{output}");
}
