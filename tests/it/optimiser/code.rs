//! Each optimisation shows in the code that is listed.

use crate::support::Folder;

const PRELUDE: &str = "variable x  variable y  create table 600 allot\n";

/// The instructions of the word `name`, joined by ` : `, and the whole listing.
fn listed(source: &str, name: &str, level: &str) -> (String, String) {
    let folder = Folder::with(&[("program.fs", &format!("{PRELUDE}{source}"))]);
    folder.usrc(&format!("build program.fs -o program.bin --listing program.lst {level}")).ok();
    let listing = folder.text("program.lst");
    let lines = listing.lines().skip_while(|line| !line.starts_with(&format!("{name} "))).skip(1);
    let lines = lines.take_while(|line| !line.is_empty());
    let code: Vec<&str> = lines.map(|line| line[23..].split(';').next().unwrap().trim()).collect();
    (code.join(" : "), listing)
}

fn main_code(source: &str) -> String {
    listed(source, "main", "-O2").0
}

#[track_caller]
fn has(code: &str, present: &[&str], absent: &[&str]) {
    assert!(present.iter().all(|part| code.contains(part)), "{present:?} in {code}");
    assert!(!absent.iter().any(|part| code.contains(part)), "{absent:?} in {code}");
}

#[test]
fn constants_fold_through_inlined_words_and_branches() {
    let source = ": area * ;  : main 6 7 area dup 40 > if 2* then x ! ;";
    assert_eq!(main_code(source), "ld hl,0054h : ld (x),hl : ret");
}

#[test]
fn a_comparison_is_fused_with_its_branch() {
    has(&main_code(": main x c@ 10 < if 1 y ! then ;"), &["cp 0Ah : ret nc"], &["sbc"]);
}

#[test]
fn constant_factors_and_divisors_need_no_routine() {
    let source = ": main 9 0 do x @ 10 * 4 / y ! x c@ 10 / x ! x @ 9 rshift y +! loop ;";
    has(&main_code(source), &["add hl,hl"], &["call", "push"]);
}

#[test]
fn an_unused_index_becomes_djnz() {
    has(&main_code(": main 200 0 do 1 x +! loop ;"), &["ld b,0C8h", "djnz"], &["push"]);
}

#[test]
fn an_index_into_a_table_becomes_a_pointer() {
    has(&main_code(": main 300 0 do 7 table i cells + ! loop ;"), &["ld hl,table"], &["add"]);
}

#[test]
fn bytes_are_worked_on_as_bytes() {
    let source = ": main x c@ y c@ + 15 xor x c! ;";
    has(&main_code(source), &["add a,", "xor 0Fh"], &["add hl", "adc", "ld h,00h"]);
}

#[test]
fn a_shifted_out_bit_is_tested_in_the_carry() {
    let source = ": main x @ dup 0< if 2* 45 xor else 2* then x ! ;";
    has(&main_code(source), &["add hl,hl : jr"], &["bit"]);
}

#[test]
fn a_last_call_is_a_jump_and_cells_stay_in_registers() {
    let source = ": gcd dup 0= if drop exit then tuck mod recurse ;  : main x @ y @ gcd x ! ;";
    has(&listed(source, "gcd", "-O2").0, &["jp gcd"], &["ix", "call gcd", "push_"]);
}

#[test]
fn unused_words_and_routines_are_left_out() {
    let (_, listing) = listed(": unused x @ y @ * x ! ;  : main 1 x ! ;", "main", "-O2");
    has(&listing, &["main"], &["multiply", "push_hl"]);
}

#[test]
fn size_is_favoured_on_request_and_plain_code_is_step_by_step() {
    let source = ": main 9 0 do x @ 25173 * x ! loop ;";
    has(&listed(source, "main", "-O2").0, &["add hl,hl"], &["call"]);
    has(&listed(source, "main", "-Os").0, &["call (multiply)"], &["add hl,hl"]);
    has(&listed(source, "main", "-O0").0, &["call (stack_fetch)", "call (stack_multiply)"], &[]);
}
