//! BREAK stops µSource Forth, as it does BASIC.

use crate::support::{Folder, Outcome};

const ENDLESS: [&str; 5] = [
    "% w w ; w",
    "% w BEGIN 0 UNTIL ; w",
    "% w 1 0 DO 0 +LOOP ; w",
    "% a 200 0 DO I DROP LOOP ; % b 200 0 DO a LOOP ; % w 200 0 DO b b b LOOP ; w w w",
    "% w DUP IF 1- DUP w w ELSE DROP THEN ; 40 w",
];

fn pressing_break(folder: &Folder, arguments: &str) -> Outcome {
    folder.shell(&format!("usrc run {arguments} --frames 100 --keys '{{wait 20}}{{break}}'"))
}

#[test]
fn break_stops_loops_and_recursion() {
    for forth in ENDLESS {
        let folder = Folder::with(&[("p.bas", &format!("10 LET forth=1: REM # {forth}\n"))]);
        folder.usrc("build p.bas -o p.tap").ok();
        for input in ["p.bas", "p.tap"] {
            pressing_break(&folder, input).fails(1, &["L BREAK into program"]);
        }
    }
}

#[test]
fn it_can_be_left_out() {
    let folder = Folder::with(&[("p.bas", &format!("10 LET forth=1: REM # {}\n", ENDLESS[0]))]);
    folder.usrc("build p.bas --no-break -o p.tap").ok();
    for input in ["p.bas --no-break", "p.tap"] {
        pressing_break(&folder, input).ok();
    }
}
