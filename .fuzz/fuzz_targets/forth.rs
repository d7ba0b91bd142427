//! Forth source, in each vocabulary.
#![no_main]

const COMMANDS: &[&str] = &[
    "run a.fs --forth usource --max-tstates 100000",
    "run a.fs --forth standard --max-tstates 100000",
    "run a.fs --forth firth --max-tstates 100000",
    "run a.fs --forth vforth --max-tstates 100000",
    "build a.fs --forth standard -o out.tap",
];

libfuzzer_sys::fuzz_target!(|input: &[u8]| usrc_fuzz::feed(input, COMMANDS));
