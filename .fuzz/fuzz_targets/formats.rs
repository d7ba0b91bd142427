//! Built files and maps.
#![no_main]

const COMMANDS: &[&str] = &[
    "inspect a.tap",
    "inspect a.tzx",
    "inspect a.sna",
    "inspect a.z80",
    "inspect a.nex",
    "inspect a.hex --disassemble",
    "inspect a.obj --disassemble",
    "inspect a.bin@0FF00h --disassemble --machine next",
    "run a.tap --frames 1",
    "run a.z80 --frames 1",
    "link a.hex -o out.tap",
    "link a.obj -o out.z80",
    "link a.json code.bin@8000h -o out.tap --map out.map",
    "inspect --map=a.json code.bin@8000h --disassemble",
    "inspect --map=a.sym code.bin@8000h --disassemble",
    "run a.tzx --frames 1",
    "inspect a.trd",
    "inspect a.scl",
];

libfuzzer_sys::fuzz_target!(
    init: usrc_fuzz::write("code.bin", &[0xcd, 0x04, 0x80, 0xc9, 0x18, 0xfe]),
    |input: &[u8]| usrc_fuzz::feed(input, COMMANDS)
);
