//! The five minutes after which a program is taken to be looping: 15,000 of the machine's own
//! frames. At 3.5 MHz a 128K would have only 14,807.

use super::run_code;
use crate::support::{Folder, Outcome};

const WITHIN: u16 = 14_950;
const BEYOND: u16 = 15_050;

#[test]
fn a_run_has_five_minutes_of_each_machine() {
    for (machine, frame) in [("48", 69_888), ("128", 70_908), ("next", 70_908)] {
        let (outcome, folder) =
            run_code("wait halt! jr wait", &["--machine", machine, "--report", "r.json"]);
        outcome.fails(1, &["the run limit is reached"]);
        let report: serde_json::Value = serde_json::from_str(&folder.text("r.json")).unwrap();
        assert_eq!(report["tstates"].as_u64().unwrap() / frame, 15_000, "{machine}");
    }
}

#[test]
fn so_has_a_line_at_the_forth_prompt() {
    let wait = |frames: u16| {
        let line = format!(": wait {frames} 0 do frame loop 7 . ; wait");
        Folder::with(&[]).call(&["forth", "--forth", "standard", "--machine", "128"], &line)
    };
    assert_eq!(wait(WITHIN).ok(), "7 \n");
    wait(BEYOND).fails(1, &["`wait` was still running"]);
}

#[test]
fn so_has_basic_on_its_way_to_an_assembly() {
    let wait = |frames: u16| -> Outcome {
        let [low, high] = frames.to_le_bytes();
        // ld bc,frames; halt; dec bc; ld a,b; or c; jr nz,$-4; ret
        let listing = format!(
            "10 FOR i=0 TO 9: READ b: POKE 40000+i,b: NEXT i
20 DATA 1,{low},{high},118,11,120,177,32,250,201
30 LET n=7+USR 40000
40 REM ! org 50000
50 REM ! defb n
60 LET assemble=1
"
        );
        Folder::with(&[("p.bas", &listing)]).usrc("build p.bas --machine 128 -o p.bin")
    };
    wait(WITHIN).ok();
    wait(BEYOND).fails(1, &["within five emulated minutes"]);
}
