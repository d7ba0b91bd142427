//! The CPU on the start of zexdoc, with flat memory: usrc's CP/M machine against rustzx-z80.

use std::time::Instant;

use rustzx_z80::{Z80, Z80Bus};

use crate::measure::{Bench, table_head};

const TSTATES: usize = 3_000_000_000;
const BDOS: u16 = 5;
const PROGRAM: u16 = 0x100;
const RET: u8 = 0xc9;

struct Flat {
    memory: Box<[u8; 0x1_0000]>,
    tstates: usize,
}

#[rustfmt::skip]
impl Z80Bus for Flat {
    fn read_internal(&mut self, address: u16) -> u8 { self.memory[usize::from(address)] }
    fn write_internal(&mut self, address: u16, value: u8) { self.memory[usize::from(address)] = value; }
    fn wait_mreq(&mut self, _: u16, tstates: usize) { self.tstates += tstates; }
    fn wait_no_mreq(&mut self, _: u16, tstates: usize) { self.tstates += tstates; }
    fn wait_internal(&mut self, tstates: usize) { self.tstates += tstates; }
    fn read_io(&mut self, _: u16) -> u8 { 0xff }
    fn write_io(&mut self, _: u16, _: u8) {}
    fn read_interrupt(&mut self) -> u8 { 0xff }
    fn reti(&mut self) {}
    fn halt(&mut self, _: bool) {}
    fn int_active(&self) -> bool { false }
    fn nmi_active(&self) -> bool { false }
    fn pc_callback(&mut self, _: u16) {}
}

/// What `program` prints through CP/M's two console calls.
fn run_rustzx(program: &[u8]) -> Vec<u8> {
    let mut bus = Flat { memory: Box::new([0; 0x1_0000]), tstates: 0 };
    // The two bytes after the entry are the top of memory, where the program puts its stack.
    bus.memory[BDOS.into()..][..3].copy_from_slice(&[RET, 0x00, 0xf0]);
    bus.memory[PROGRAM.into()..][..program.len()].copy_from_slice(program);
    let (mut cpu, mut printed) = (Z80::default(), Vec::new());
    cpu.regs.set_pc(PROGRAM);
    while bus.tstates < TSTATES {
        if cpu.regs.get_pc() == BDOS {
            match (cpu.regs.get_bc() as u8, cpu.regs.get_de()) {
                (2, character) => printed.push(character as u8),
                (_, text) => printed
                    .extend(bus.memory[text.into()..].iter().take_while(|byte| **byte != b'$')),
            }
        }
        cpu.emulate(&mut bus);
    }
    printed
}

pub fn compare(bench: &Bench) {
    let Some(path) = std::env::var_os("ZEXDOC") else {
        return println!("Set ZEXDOC to the path of zexdoc.com.");
    };
    let program = std::fs::read(path).expect("the file that ZEXDOC names");
    bench.write("zexdoc.com", &program);
    let ours = bench
        .costs(&[&format!("usrc run zexdoc.com --max-tstates {TSTATES} --report report.json")], 1)
        [0];
    let report: serde_json::Value =
        serde_json::from_slice(&bench.read("report.json")).expect("a report");
    let timed = |_| {
        let start = Instant::now();
        assert_eq!(report["output"], *String::from_utf8_lossy(&run_rustzx(&program)));
        start.elapsed().as_secs_f64() * 1e3
    };
    let theirs = (0..3).map(timed).fold(f64::MAX, f64::min);
    table_head();
    let work = "zexdoc's first 3 billion T-states";
    println!("| {work} | usrc | {:.0} ms | 1.00 | {} |", ours.milliseconds, ours.memory());
    println!("| {work} | rustzx-z80 | {theirs:.0} ms | {:.2} | |", theirs / ours.milliseconds);
}
