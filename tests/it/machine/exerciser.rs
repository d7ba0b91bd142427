//! Every opcode, in each of the binary's copies of the CPU, against rustzx-z80.
//!
//! The copies are compiled apart, and an optimiser can get one wrong alone, so this is worth
//! running with `--release`.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use rustzx_z80::{Z80, Z80Bus};

use crate::support::Folder;

/// Runs the cases, and halts with a checksum of their registers and of 6000h-6FFFh in DE.
const FRAME: &str = " org 8000h! di! ld sp,7f00h! xor a! ex af,af'
 exx! ld bc,6100h! ld de,6200h! ld hl,6300h! exx! ld hl,6000h! xor a
fill: add a,l! rlca! add a,h! ld (hl),a! inc hl! bit 4,h! jr z,fill
CASES
 ld hl,6000h! ld bc,1000h! call sum! halt
fold: push af! push bc! push de! push hl! push ix! push iy! ld hl,(final_sp)! push hl
 ld hl,0! add hl,sp! ld bc,14! call sum! ld sp,7efeh! ret
sum: ld de,(total)
next: ld a,e! add a,(hl)! rrca! ld e,d! add a,d! ld d,a! inc hl! dec bc! ld a,b! or c! jr nz,next
 ld (total),de! ret
total: dw 0
final_sp: dw 0
";

/// Leaves out what differs between machines (ports, I and R), and what would not come back.
fn is_comparable(prefix: &[u8], opcode: u8) -> bool {
    match prefix {
        [0xCB] | [_, 0xCB, _] => true,
        [0xED] => match opcode {
            0x40..=0x7F => opcode & 7 > 1 && !matches!(opcode, 0x57 | 0x5F),
            _ => matches!(opcode, 0xA0 | 0xA1 | 0xA8 | 0xA9 | 0xB1 | 0xB9),
        },
        _ => {
            opcode & 0xC7 != 0xC7
                && !matches!(opcode, 0x76 | 0xCB | 0xD3 | 0xDB | 0xDD | 0xE9 | 0xED | 0xFB | 0xFD)
        }
    }
}

/// Random registers that point into the scratch memory, and the instruction. A branch that is
/// taken skips a CPL; any other operand is two bytes that are harmless as instructions too.
fn case(prefix: &[u8], opcode: u8, random: &mut impl Rng) -> String {
    let mut pointer = || 0x6100 + random.next_u32() % 0xE00;
    let pairs =
        ["bc", "de", "hl", "ix", "iy"].map(|pair| format!("! ld {pair},{}", pointer())).concat();
    let is_plain = matches!(prefix, [] | [0xDD | 0xFD]);
    let operands = match opcode {
        0x10 | 0x18 | 0x20 | 0x28 | 0x30 | 0x38 if is_plain => "db 1,2fh",
        _ if is_plain
            && (matches!(opcode, 0xC3 | 0xCD) || matches!(opcode & 0xC7, 0xC2 | 0xC4)) =>
        {
            "dw $+3! cpl"
        }
        _ => "db 52h,64h",
    };
    let bytes = prefix.iter().map(|byte| format!("{byte},")).collect::<String>();
    format!(
        " ld sp,6080h! ld hl,after{opcode}! push hl! ld hl,{}! push hl! pop af{pairs}\
         ! db {bytes}{opcode}! {operands}!after{opcode}: ld (final_sp),sp! ld sp,7f00h! call fold\n",
        random.next_u32() as u16
    )
}

struct Memory(Vec<u8>);

#[rustfmt::skip]
impl Z80Bus for Memory {
    fn read_internal(&mut self, address: u16) -> u8 { self.0[usize::from(address)] }
    fn write_internal(&mut self, address: u16, value: u8) { self.0[usize::from(address)] = value; }
    fn wait_mreq(&mut self, _: u16, _: usize) {}
    fn wait_no_mreq(&mut self, _: u16, _: usize) {}
    fn wait_internal(&mut self, _: usize) {}
    fn read_io(&mut self, _: u16) -> u8 { 0xFF }
    fn write_io(&mut self, _: u16, _: u8) {}
    fn read_interrupt(&mut self) -> u8 { 0xFF }
    fn reti(&mut self) {}
    fn halt(&mut self, _: bool) {}
    fn int_active(&self) -> bool { false }
    fn nmi_active(&self) -> bool { false }
    fn pc_callback(&mut self, _: u16) {}
}

fn peers_checksum(program: &[u8]) -> u16 {
    let (mut cpu, mut memory) = (Z80::default(), Memory(vec![0; 0x1_0000]));
    memory.0[0x8000..][..program.len()].copy_from_slice(program);
    cpu.regs.set_pc(0x8000);
    while !cpu.is_halted() {
        cpu.emulate(&mut memory);
    }
    cpu.regs.get_de()
}

#[test]
fn each_copy_of_the_cpu_agrees_with_rustzx() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(80);
    let prefixes: [&[u8]; 7] =
        [&[], &[0xCB], &[0xED], &[0xDD], &[0xFD], &[0xDD, 0xCB, 5], &[0xFD, 0xCB, 0xF0]];
    for prefix in prefixes {
        let opcodes = (0..=255).filter(|opcode| is_comparable(prefix, *opcode));
        let cases: String = opcodes.map(|opcode| case(prefix, opcode, &mut random)).collect();
        let source = FRAME.replace("CASES", &cases);
        let folder = Folder::with(&[("p.asm", &source.replace('!', "\n"))]);
        folder.usrc("build p.asm -o p.bin").ok();
        let expected = peers_checksum(&folder.bytes("p.bin"));
        for flags in ["--machine 48", "--machine 128", "--machine sbc", "--profile p.txt"] {
            folder.usrc(&format!("run p.bin@8000h --report r.json {flags}")).ok();
            let report: serde_json::Value = serde_json::from_str(&folder.text("r.json")).unwrap();
            assert_eq!(report["registers"]["de"], expected, "after {prefix:02X?} with {flags}");
        }
    }
}
