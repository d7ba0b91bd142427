//! The SingleStepTests/z80 vectors: a state, one instruction, and the state after it.

use std::io::{BufRead, BufReader};

use serde_json::Value;

use super::super::registers::word;
use super::*;

fn cpu_in(state: &Value) -> Cpu {
    let number = |name: &str| state[name].as_u64().unwrap() as u16;
    let byte = |name: &str| number(name) as u8;
    let pair = |high, low| word(byte(high), byte(low));
    let registers = Registers {
        a: byte("a"),
        f: byte("f"),
        bc: pair("b", "c"),
        de: pair("d", "e"),
        hl: pair("h", "l"),
        ix: number("ix"),
        iy: number("iy"),
        sp: number("sp"),
        pc: number("pc"),
        af_alt: number("af_"),
        bc_alt: number("bc_"),
        de_alt: number("de_"),
        hl_alt: number("hl_"),
        i: byte("i"),
        r: byte("r"),
        memptr: number("wz"),
        iff1: byte("iff1") == 1,
        iff2: byte("iff2") == 1,
        im: InterruptMode::from_number(byte("im")),
    };
    let residue = u32::from(byte("q"))
        | (u32::from(byte("ei")) * Residue::EI)
        | (u32::from(byte("p")) * Residue::READ_IFF2);
    Cpu { registers, residue: Residue(residue), ..Cpu::default() }
}

fn ram_in(state: &Value) -> Vec<(usize, u8)> {
    serde_json::from_value(state["ram"].clone()).unwrap()
}

#[test]
#[ignore = "needs ../shared"]
fn every_vector_passes() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../shared/z80/single-step.jsonl.gz");
    let lines = BufReader::new(flate2::read::GzDecoder::new(std::fs::File::open(path).unwrap()));
    let mut bus = TestBus::new();
    let mut count = 0;
    for line in lines.lines() {
        let vector: Value = serde_json::from_str(&line.unwrap()).unwrap();
        let name = &vector["name"];
        let ports: Vec<(u16, u8, char)> =
            serde_json::from_value(vector["ports"].clone()).unwrap_or_default();
        for (address, value) in ram_in(&vector["initial"]) {
            bus.memory[address] = value;
        }
        bus.port_value = ports.first().map_or(0, |port| port.1);
        let mut cpu = cpu_in(&vector["initial"]);

        assert_eq!(bus.step(&mut cpu), vector["tstates"], "{name}");
        assert_eq!(Cpu { halted: false, ..cpu }, cpu_in(&vector["final"]), "{name}");
        assert_eq!(bus.ports, ports, "{name}");
        for (address, value) in ram_in(&vector["final"]) {
            assert_eq!(bus.memory[address], value, "{name} at {address}");
        }
        count += 1;
    }
    assert_eq!(count, 40_100);
}
