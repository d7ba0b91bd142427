//! Profiles and coverage.

use serde_json::{Value, json};

use crate::support::Folder;

/// With Zilog's timings: `leaf` takes 4 + 10; `middle` 17 + 10 of its own; `main` 4 + 17 + 17 + 10.
const CALLS: &str = " org 8000h\nmain: di\n call middle\n call leaf\n ret\nmiddle: call leaf\n jp leaf\nleaf: nop\n ret\n";

const COVERED: &str = "\
twice macro ()
 add a,a
 endm
 org 8000h
 include \"sign.inc\"
unused: twice
 ret
used: twice
 ret
 testcase \"t\"
 ld a,1
 call sign
 call used
 call used
 endtest
";
const SIGN: &str = "sign: or a\n ret nz\n dec a\n ret z\n ret\n";

fn profile(source: &str, flags: &str) -> Value {
    let folder = Folder::with(&[("a.asm", source)]);
    folder.usrc(&format!("run a.asm --profile p.json {flags}")).ok();
    serde_json::from_str(&folder.text("p.json")).unwrap()
}

fn routine(profile: &Value, name: &str) -> Value {
    let routine = profile["routines"]
        .as_array()
        .unwrap()
        .iter()
        .find(|routine| routine["name"] == name)
        .unwrap();
    json!([routine["calls"], routine["own"], routine["inclusive"]])
}

#[test]
fn time_is_charged_to_routines_through_calls_and_tail_calls() {
    let profile = profile(CALLS, "");
    assert_eq!(routine(&profile, "leaf"), json!([3, 42, 42]));
    assert_eq!(routine(&profile, "middle"), json!([1, 27, 55]));
    assert_eq!(routine(&profile, "main"), json!([1, 48, 117]));
}

#[test]
fn a_recursive_routine_counts_its_time_once() {
    // Twice dec, ret z not taken, call and ret; then dec and ret z taken.
    let profile = profile(
        " org 8000h\n di\n ld a,3\n call down\n ret\ndown: dec a\n ret z\n call down\n ret\n",
        "",
    );
    let own = 2 * (4 + 5 + 17 + 10) + 4 + 11;
    assert_eq!(routine(&profile, "down"), json!([3, own, own]));
}

#[test]
fn the_worst_frame_is_the_longest_work_between_halts() {
    let source = " org 8000h\n halt\n halt\n ld bc,4000\nbusy: dec bc\n ld a,b\n or c\n jr nz,busy\nidle: halt\n jr idle\n";
    let worst = &profile(source, "--frames 6")["worst_frame"];
    assert_eq!((&worst["budget"], &worst["frame"]), (&json!(69888), &json!(2)));
    // 26 T-states a turn, and two of the ROM's interrupts at about 900 each.
    assert!((104_000..107_000).contains(&worst["tstates"].as_u64().unwrap()), "{worst}");
}

#[test]
fn the_table_and_the_flame_graph_keep_names_as_text() {
    let folder = Folder::with(&[("a.fs", ": <b&> 100 0 do i drop loop ; : main <b&> ;\n")]);
    folder.usrc("run -O0 a.fs --profile p.txt --profile p.svg").ok();
    assert!(folder.text("p.txt").contains("  <b&>\n"));
    assert!(folder.text("p.svg").contains("<title>&lt;b&amp;&gt;: "));
}

#[test]
fn coverage_follows_macros_and_includes() {
    let folder = Folder::with(&[("a.asm", COVERED), ("sign.inc", SIGN)]);
    folder.usrc("test a.asm --coverage c.lcov").ok();
    let records = folder
        .text("c.lcov")
        .lines()
        .filter(|line| ["SF", "DA", "BRDA"].iter().any(|kind| line.starts_with(kind)))
        .collect::<Vec<_>>()
        .join(" ");
    assert_eq!(
        records,
        "SF:a.asm DA:2,2 DA:6,0 DA:7,0 DA:8,2 DA:9,2 \
         SF:sign.inc BRDA:2,0,0,1 BRDA:2,0,1,0 BRDA:4,0,0,- BRDA:4,0,1,- DA:1,1 DA:2,1 DA:3,0 DA:4,0 DA:5,0"
    );
}

#[test]
fn coverage_of_forth_shows_unused_words_and_branches() {
    let folder = Folder::with(&[(
        "a.fs",
        ": sign 0< if\n  7\nelse\n  8\nthen ;\n: unused 9 ;\nT{ 1 sign -> 8 }T\n",
    )]);
    folder.usrc("test a.fs --coverage c.lcov").ok();
    let lcov = folder.text("c.lcov");
    for record in ["DA:1,1\n", "DA:2,0\n", "DA:4,1\n", "DA:6,0\n", "BRF:2\nBRH:1\n"] {
        assert!(lcov.contains(record), "no {record} in {lcov}");
    }
}

#[test]
#[ignore = "needs genhtml"]
fn genhtml_accepts_the_coverage() {
    let folder = Folder::with(&[
        ("a.asm", COVERED),
        ("sign.inc", SIGN),
        ("b.fs", ": a if 1 else 2 then ;\nT{ 0 a -> 2 }T\n"),
    ]);
    let printed = folder
        .shell("usrc test --coverage c.lcov && genhtml --branch-coverage c.lcov -o html")
        .ok();
    assert!(printed.contains("6 of 11 lines") && printed.contains("2 of 6 branches"), "{printed}");
}
