//! The debugger's commands, as from a pipe.
#![no_main]

use std::fs::File;
use std::io;

const PROGRAM: &[u8] = b" org 8000h
start ld b,3
again call work
 djnz again
 ret
work ld (count),a
 out (254),a
 ret
count defb 0
";

libfuzzer_sys::fuzz_target!(init: usrc_fuzz::write("a.asm", PROGRAM), |commands: &[u8]| {
    usrc_fuzz::write("commands", commands);
    rustix::stdio::dup2_stdin(File::open("commands").unwrap()).unwrap();
    usrc_fuzz::usrc(["debug", "a.asm", "--max-tstates=100000"]);
    // Whatever followed a Q would be left in the buffer for the next input.
    io::copy(&mut io::stdin(), &mut io::sink()).unwrap();
});
