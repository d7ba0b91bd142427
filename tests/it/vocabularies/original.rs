//! Our resident Firth beside the original, built from its own source.

use crate::support::Folder;

/// The original's source has moved on from its manual: there `=` and `<` give -1. These lines
/// keep to what the two have in common.
const LINES: [&str; 14] = [
    "1 2 3 * + .",
    "1 2 3 . . .",
    ": double dup + ; 3 double .",
    ": FtoC 32 - 5 * 9 / ; 100 FtoC .",
    ": absolute dup 0< if negate endif ; 10 absolute . -3 absolute .",
    ": iterate begin over over > while dup . 1+ repeat drop drop ; 10 1 iterate",
    "-7 2 /mod . . 40000 7 u/mod . . 300 300 u* drop .",
    "1 2 3 rot . . . 1 2 3 -rot . . .",
    "variable v 5 v ! 2 v +! v @ . 12 constant k k .",
    "here @ 10 allot here @ swap - .",
    ": abc 9 ; latest @ 2 + count type latest @ >cfa latest @ - .",
    ": abc immediate 9 . ; : d abc ; 1 .",
    ": abc 9 . ; immediate immediate : d abc ; 1 . d",
    "255 16 base ! . decimal 0 0= . version .",
];

#[test]
fn both_give_the_same_answers() {
    let main = std::path::Path::new(&std::env::var("FIRTH_SOURCE").unwrap()).join("main.z80");
    let folder = Folder::with(&[]);
    let build = ["build", main.to_str().unwrap(), "--dialect", "asm80", "--machine", "sbc"];
    folder.call(&[&build[..], &["-o", "original.hex"]].concat(), "").ok();
    folder.usrc("build --resident --forth firth -o ours.hex").ok();
    for line in LINES {
        let [original, ours] = ["original.hex", "ours.hex"].map(|rom| {
            let output = folder.call(&["run", rom, "--machine", "sbc"], &format!("{line}\n")).ok();
            let answer = output.split_once(line).unwrap().1.split_whitespace();
            answer.filter(|word| *word != ">").collect::<Vec<_>>().join(" ")
        });
        assert!(!ours.is_empty());
        assert_eq!(ours, original, "{line}");
    }
}
