//! BASIC listings, with the source in their REM lines.
#![no_main]

const COMMANDS: &[&str] = &["run a.bas --frames 3", "build a.bas -o out.tap"];

libfuzzer_sys::fuzz_target!(|input: &[u8]| usrc_fuzz::feed(input, COMMANDS));
