//! Key scripts.
#![no_main]

libfuzzer_sys::fuzz_target!(
    init: usrc_fuzz::write("a.asm", b" org 8000h\nagain halt\n jr again\n"),
    |script: &str| usrc_fuzz::usrc(["run", "a.asm", "--frames=20", &format!("--keys={script}")])
);
