//! What optimised code must still do: the cases that random programs do not reach.

use super::{LEVELS, prints};
use crate::support::{Folder, project};

#[test]
fn each_benchmark_prints_what_its_first_line_says() {
    let folder = Folder::with(&[]);
    let mut count = 0;
    for entry in std::fs::read_dir(project("benches/forth")).unwrap() {
        let source = std::fs::read_to_string(entry.unwrap().path()).unwrap();
        folder.write("program.fs", &source);
        let promise = source.lines().next().unwrap();
        for level in ["-O2", "-Os"] {
            let printed = folder.usrc(&format!("run program.fs {level}")).ok();
            assert!(
                promise.ends_with(&format!(" {}.", printed.trim())),
                "{promise} {level}: {printed}"
            );
        }
        count += 1;
    }
    assert!(count >= 16);
}

#[test]
fn a_word_can_return_for_its_caller_or_see_its_loop() {
    prints(
        ": bail r> drop ;  : try dup 2 = if bail then dup . ;
         : index 1 r> r@ swap >r nip ;
         : indirect ['] bail execute 9 . ;
         : main 4 0 do i try drop loop  7 5 do index . loop  indirect 8 . ;",
        "0 1 3 5 6 8",
    );
}

#[test]
fn a_word_whose_depth_varies_keeps_the_cells_beneath() {
    prints(
        ": spread 0 ?do i loop ;  : sum 0 swap 0 ?do + loop ;
         : even? dup 1 and if drop false else 2/ true then ;
         : main 100 5 spread depth . 5 sum . .  4 0 do i even? if . then loop depth . ;",
        "6 10 100 0 1 0",
    );
}

#[test]
fn catch_finds_the_cells_that_were_in_registers() {
    prints(
        ": check dup 3 > if 77 throw then ;  : work 10 0 do i check + loop ;
         : main 1 2 0 ['] work catch . drop . . ;",
        "77 2 1",
    );
}

#[test]
fn many_cells_survive_recursion_and_indirect_calls() {
    // Each level adds n to all five cells: 4 + 3 + 2 + 1 in all.
    prints(
        "defer again?
         : add5 ( a b c d e n -- a b c d e ) >r 5 0 do 4 roll 2r> r@ rot rot 2>r + loop r> drop ;
         : down dup if dup >r add5 r> 1- recurse else drop then ;
         : round dup if dup >r add5 r> 1- again? else drop then ;
         : main ['] round is again?  1 2 3 4 5 4 down 4 round . . . . . ;",
        "25 24 23 22 21",
    );
}

#[test]
fn a_loop_sees_memory_that_an_interrupt_changes() {
    prints(": main 23672 c@ begin dup 23672 c@ <> until 23672 c@ swap - 255 and . ;", "1");
}

#[test]
fn a_store_into_rom_is_not_taken_for_granted() {
    // The ROM begins with DI, F3h.
    prints(": main 5 0 c! 0 c@ . ;", "243");
}

#[test]
fn division_by_zero_gives_zero_and_the_dividend() {
    prints(
        "variable zero
         : main -7 zero @ /mod . .  -7 0 /mod . .  9 1 zero @ um/mod . .  -9 s>d zero @ sm/rem . . ;",
        "0 -7 0 -7 0 9 0 -9",
    );
}

#[test]
fn fig_loops_go_by_the_sign_of_the_difference() {
    prints(
        "\\ usrc: forth=vforth
         0 variable base0
         : up 32770 32766 do i 3 and . loop ;
         : down 0 base0 @ 3 + do i . -1 +loop ;
         : once 2 5 do i . loop ;
         : early 9 0 do i 1 = if leave then i . loop ;
         : main up down once early ;",
        "2 3 0 1  3 2 1  5  0 1",
    );
}

#[test]
fn a_dictionary_word_that_runs_out_of_stack_is_error_v() {
    let folder = Folder::with(&[
        ("short.fs", "% sum3 + + ;\n1 2 sum3 .\n"),
        ("enough.fs", "% maybe IF + THEN ;\n% t 0 maybe . ;\n7 t\n"),
    ]);
    for level in LEVELS {
        folder.usrc(&format!("run short.fs {level}")).fails(1, &["Out of Stack"]);
        assert_eq!(folder.usrc(&format!("run enough.fs {level}")).ok(), "7");
    }
}

#[test]
fn a_program_returns_with_the_registers_that_basic_needs() {
    let source = std::fs::read_to_string(project("benches/forth/doubles.fs")).unwrap();
    let folder = Folder::with(&[("program.fs", &source)]);
    for level in LEVELS {
        folder.usrc(&format!("build program.fs -o program.tap {level}")).ok();
        // The loader's BASIC goes on to its own end, which it cannot if IY or HL' has changed.
        assert_eq!(folder.usrc("run program.tap").ok().trim(), "680 3574");
    }
}

#[test]
fn code_in_rom_keeps_its_spilled_cells_in_ram() {
    let source = std::fs::read_to_string(project("benches/forth/doubles.fs")).unwrap();
    let folder = Folder::with(&[("program.fs", &source)]);
    assert_eq!(folder.usrc("run program.fs --machine sbc").ok().trim(), "680 3574");
}

#[test]
fn a_loop_with_two_ways_in_falls_back_to_plain_code() {
    prints(
        ": cross 1 cs-roll ; immediate
         : count-up if begin 1+ cross then dup . dup 3 = until drop ;
         : main 1 0 count-up 1 1 count-up ;",
        "1 2 3 2 3",
    );
}
