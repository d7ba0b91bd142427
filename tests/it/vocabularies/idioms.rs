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
