//! The table itself. Each line gives a mnemonic, operands, an opcode and T-states. Where two
//! lines give the same instruction, the first is the one that is assembled.

use super::encoding::FieldKind;
use super::encoding::InstructionSet::{Documented, Next, Undocumented};
use super::names::Mnemonic::{self, *};
use super::names::Shape::*;
use super::pattern::Slot::{self, Just, OneOf, Valued};
use super::pattern::{Page, Rows};

/// A register in bits 0-2.
const SOURCE: Slot = OneOf(&[(B, 0), (C, 1), (D, 2), (E, 3), (H, 4), (L, 5), (A, 7)]);
/// A register in bits 3-5.
const TARGET: Slot = OneOf(&[(B, 0), (C, 8), (D, 16), (E, 24), (H, 32), (L, 40), (A, 56)]);
const SOURCE_HALF: Slot = OneOf(&[(Ixh, 4), (Ixl, 5)]);
const TARGET_HALF: Slot = OneOf(&[(Ixh, 32), (Ixl, 40)]);
const SOURCE_NOT_HL: Slot = OneOf(&[(B, 0), (C, 1), (D, 2), (E, 3), (A, 7)]);
const TARGET_NOT_HL: Slot = OneOf(&[(B, 0), (C, 8), (D, 16), (E, 24), (A, 56)]);
const PAIR: Slot = OneOf(&[(Bc, 0), (De, 16), (Hl, 32), (Sp, 48)]);
const PAIR_IX: Slot = OneOf(&[(Bc, 0), (De, 16), (Ix, 32), (Sp, 48)]);
const STACKED: Slot = OneOf(&[(Bc, 0), (De, 16), (Hl, 32), (Af, 48)]);
const AT_PAIR: Slot = OneOf(&[(AtBc, 0), (AtDe, 16)]);
const NEAR_CONDITION: Slot = OneOf(&[(Nz, 0), (Z, 8), (Nc, 16), (C, 24)]);
const CONDITION: Slot =
    OneOf(&[(Nz, 0), (Z, 8), (Nc, 16), (C, 24), (Po, 32), (Pe, 40), (P, 48), (M, 56)]);
const BYTE: Slot = Valued(Value, FieldKind::Byte);
const WORD: Slot = Valued(Value, FieldKind::Word);
const NEAR: Slot = Valued(Value, FieldKind::Relative);
const BIT: Slot = Valued(Value, FieldKind::Bit);
const MODE: Slot = Valued(Value, FieldKind::InterruptMode);
const PORT: Slot = Valued(AtValue, FieldKind::Byte);
const MEMORY: Slot = Valued(AtValue, FieldKind::Word);
const INDEXED: Slot = Valued(AtIxOffset, FieldKind::Displacement);

pub(super) static ROWS: Rows = {
    let mut rows = Rows::new();
    loads(&mut rows);
    arithmetic(&mut rows);
    shifts_and_bits(&mut rows);
    control(&mut rows);
    indexed(&mut rows);
    extended(&mut rows);
    duplicates(&mut rows);
    next(&mut rows);
    rows
};

const fn loads(t: &mut Rows) {
    t.begin(Page::Base, Documented);
    t.add(Ld, &[TARGET, SOURCE], 0x40, 4);
    t.add(Ld, &[TARGET, BYTE], 0x06, 7);
    t.add(Ld, &[TARGET, Just(AtHl)], 0x46, 7);
    t.add(Ld, &[Just(AtHl), SOURCE], 0x70, 7);
    t.add(Ld, &[Just(AtHl), BYTE], 0x36, 10);
    t.add(Ld, &[Just(A), AT_PAIR], 0x0a, 7);
    t.add(Ld, &[AT_PAIR, Just(A)], 0x02, 7);
    t.add(Ld, &[Just(A), MEMORY], 0x3a, 13);
    t.add(Ld, &[MEMORY, Just(A)], 0x32, 13);
    t.add(Ld, &[PAIR, WORD], 0x01, 10);
    t.add(Ld, &[Just(Hl), MEMORY], 0x2a, 16);
    t.add(Ld, &[MEMORY, Just(Hl)], 0x22, 16);
    t.add(Ld, &[Just(Sp), Just(Hl)], 0xf9, 6);
    t.add(Push, &[STACKED], 0xc5, 11);
    t.add(Pop, &[STACKED], 0xc1, 10);
    t.add(Ex, &[Just(De), Just(Hl)], 0xeb, 4);
    t.add(Ex, &[Just(Af), Just(AfAlt)], 0x08, 4);
    t.add(Ex, &[Just(AtSp), Just(Hl)], 0xe3, 19);
    t.add(Exx, &[], 0xd9, 4);
    t.add(In, &[Just(A), PORT], 0xdb, 11);
    t.add(Out, &[PORT, Just(A)], 0xd3, 11);
}

/// Adds mnemonics whose opcodes are 8 apart.
const fn series(t: &mut Rows, mnemonics: &[Mnemonic], slots: &[Slot], opcode: u8, time: [u8; 2]) {
    let mut position = 0;
    while position < mnemonics.len() {
        t.branch(mnemonics[position], slots, opcode + 8 * position as u8, time);
        position += 1;
    }
}

/// The eight operations on A, of which Zilog writes three with the A.
const fn on_accumulator(t: &mut Rows, operand: Slot, opcode: u8, tstates: u8) {
    series(t, &[Add, Adc], &[Just(A), operand], opcode, [tstates; 2]);
    t.add(Sub, &[operand], opcode + 0x10, tstates);
    t.add(Sbc, &[Just(A), operand], opcode + 0x18, tstates);
    series(t, &[And, Xor, Or, Cp], &[operand], opcode + 0x20, [tstates; 2]);
}

const fn arithmetic(t: &mut Rows) {
    t.begin(Page::Base, Documented);
    on_accumulator(t, SOURCE, 0x80, 4);
    on_accumulator(t, Just(AtHl), 0x86, 7);
    on_accumulator(t, BYTE, 0xc6, 7);
    t.add(Inc, &[TARGET], 0x04, 4);
    t.add(Dec, &[TARGET], 0x05, 4);
    t.add(Inc, &[Just(AtHl)], 0x34, 11);
    t.add(Dec, &[Just(AtHl)], 0x35, 11);
    t.add(Add, &[Just(Hl), PAIR], 0x09, 11);
    series(t, &[Inc, Dec], &[PAIR], 0x03, [6; 2]);
    series(t, &[Rlca, Rrca, Rla, Rra, Daa, Cpl, Scf, Ccf], &[], 0x07, [4; 2]);
}

const fn shifts(t: &mut Rows, page: Page, slots: &[Slot], opcode: u8, tstates: u8) {
    let set = if slots.len() == 1 { Documented } else { Undocumented };
    t.begin(page, Undocumented);
    t.add(Sll, slots, opcode + 0x30, tstates);
    t.begin(page, set);
    series(t, &[Rlc, Rrc, Rl, Rr, Sla, Sra], slots, opcode, [tstates; 2]);
    t.add(Srl, slots, opcode + 0x38, tstates);
}

const fn shifts_and_bits(t: &mut Rows) {
    shifts(t, Page::Cb, &[SOURCE], 0x00, 8);
    shifts(t, Page::Cb, &[Just(AtHl)], 0x06, 15);
    t.add(Bit, &[BIT, SOURCE], 0x40, 8);
    t.add(Res, &[BIT, SOURCE], 0x80, 8);
    t.add(Set, &[BIT, SOURCE], 0xc0, 8);
    t.add(Bit, &[BIT, Just(AtHl)], 0x46, 12);
    t.add(Res, &[BIT, Just(AtHl)], 0x86, 15);
    t.add(Set, &[BIT, Just(AtHl)], 0xc6, 15);
    shifts(t, Page::IxCb, &[INDEXED], 0x06, 23);
    t.add(Bit, &[BIT, INDEXED], 0x46, 20);
    t.add(Res, &[BIT, INDEXED], 0x86, 23);
    t.add(Set, &[BIT, INDEXED], 0xc6, 23);
    shifts(t, Page::IxCb, &[INDEXED, SOURCE], 0x00, 23);
    t.add(Res, &[BIT, INDEXED, SOURCE], 0x80, 23);
    t.add(Set, &[BIT, INDEXED, SOURCE], 0xc0, 23);
}

const fn control(t: &mut Rows) {
    t.begin(Page::Base, Documented);
    t.add(Nop, &[], 0x00, 4);
    t.add(Halt, &[], 0x76, 4);
    series(t, &[Di, Ei], &[], 0xf3, [4; 2]);
    t.add(Jp, &[WORD], 0xc3, 10);
    t.add(Jp, &[CONDITION, WORD], 0xc2, 10);
    t.add(Jp, &[Just(AtHl)], 0xe9, 4);
    t.add(Jr, &[NEAR], 0x18, 12);
    t.branch(Jr, &[NEAR_CONDITION, NEAR], 0x20, [12, 7]);
    t.branch(Djnz, &[NEAR], 0x10, [13, 8]);
    t.add(Call, &[WORD], 0xcd, 17);
    t.branch(Call, &[CONDITION, WORD], 0xc4, [17, 10]);
    t.add(Ret, &[], 0xc9, 10);
    t.branch(Ret, &[CONDITION], 0xc0, [11, 5]);
    t.add(Rst, &[Valued(Value, FieldKind::Restart)], 0xc7, 11);
}

const fn indexed(t: &mut Rows) {
    t.begin(Page::Ix, Documented);
    t.add(Ld, &[TARGET, INDEXED], 0x46, 19);
    t.add(Ld, &[INDEXED, SOURCE], 0x70, 19);
    t.add(Ld, &[INDEXED, BYTE], 0x36, 19);
    t.add(Ld, &[Just(Ix), WORD], 0x21, 14);
    t.add(Ld, &[Just(Ix), MEMORY], 0x2a, 20);
    t.add(Ld, &[MEMORY, Just(Ix)], 0x22, 20);
    t.add(Ld, &[Just(Sp), Just(Ix)], 0xf9, 10);
    t.add(Push, &[Just(Ix)], 0xe5, 15);
    t.add(Pop, &[Just(Ix)], 0xe1, 14);
    t.add(Ex, &[Just(AtSp), Just(Ix)], 0xe3, 23);
    t.add(Jp, &[Just(AtIx)], 0xe9, 8);
    on_accumulator(t, INDEXED, 0x86, 19);
    t.add(Inc, &[INDEXED], 0x34, 23);
    t.add(Dec, &[INDEXED], 0x35, 23);
    t.add(Add, &[Just(Ix), PAIR_IX], 0x09, 15);
    series(t, &[Inc, Dec], &[Just(Ix)], 0x23, [10; 2]);
    t.begin(Page::Ix, Undocumented);
    t.add(Ld, &[TARGET_HALF, SOURCE_NOT_HL], 0x40, 8);
    t.add(Ld, &[TARGET_HALF, SOURCE_HALF], 0x40, 8);
    t.add(Ld, &[TARGET_NOT_HL, SOURCE_HALF], 0x40, 8);
    t.add(Ld, &[TARGET_HALF, BYTE], 0x06, 11);
    on_accumulator(t, SOURCE_HALF, 0x80, 8);
    t.add(Inc, &[TARGET_HALF], 0x04, 8);
    t.add(Dec, &[TARGET_HALF], 0x05, 8);
}

const fn extended(t: &mut Rows) {
    t.begin(Page::Ed, Documented);
    t.add(Ld, &[PAIR, MEMORY], 0x4b, 20);
    t.add(Ld, &[MEMORY, PAIR], 0x43, 20);
    t.add(Ld, &[OneOf(&[(I, 0), (R, 8)]), Just(A)], 0x47, 9);
    t.add(Ld, &[Just(A), OneOf(&[(I, 0), (R, 8)])], 0x57, 9);
    series(t, &[Sbc, Adc], &[Just(Hl), PAIR], 0x42, [15; 2]);
    t.add(Neg, &[], 0x44, 8);
    series(t, &[Retn, Reti], &[], 0x45, [14; 2]);
    t.add(Im, &[MODE], 0x46, 8);
    series(t, &[Rrd, Rld], &[], 0x67, [18; 2]);
    t.add(In, &[TARGET, Just(AtC)], 0x40, 12);
    t.add(Out, &[Just(AtC), TARGET], 0x41, 12);
    series(t, &[Ldi, Ldd], &[], 0xa0, [16; 2]);
    series(t, &[Cpi, Cpd], &[], 0xa1, [16; 2]);
    series(t, &[Ini, Ind], &[], 0xa2, [16; 2]);
    series(t, &[Outi, Outd], &[], 0xa3, [16; 2]);
    series(t, &[Ldir, Lddr], &[], 0xb0, [21, 16]);
    series(t, &[Cpir, Cpdr], &[], 0xb1, [21, 16]);
    series(t, &[Inir, Indr], &[], 0xb2, [21, 16]);
    series(t, &[Otir, Otdr], &[], 0xb3, [21, 16]);
    t.begin(Page::Ed, Undocumented);
    t.add(In, &[Just(F), Just(AtC)], 0x70, 12);
    t.add(Out, &[Just(AtC), Valued(Value, FieldKind::Zero)], 0x71, 12);
}

/// Opcodes that the CPU does not decode in full, and so runs as another.
const fn duplicates(t: &mut Rows) {
    t.begin(Page::Ed, Undocumented);
    series(t, &[Neg; 7], &[], 0x4c, [8; 2]);
    series(t, &[Retn; 6], &[], 0x55, [14; 2]);
    t.add(Im, &[MODE], 0x66, 8);
    t.add(Im, &[MODE], 0x4e, 8);
    t.add(Im, &[MODE], 0x6e, 8);
    t.begin(Page::IxCb, Undocumented);
    let mut register = 0;
    while register < 8 {
        t.add(Bit, &[BIT, INDEXED], 0x40 + register, 20);
        register += 1;
    }
}

const fn next(t: &mut Rows) {
    const ADDED_TO: Slot = OneOf(&[(Hl, 1), (De, 2), (Bc, 3)]);
    t.begin(Page::Ed, Next);
    t.add(Swapnib, &[], 0x23, 8);
    t.add(Mirror, &[Just(A)], 0x24, 8);
    t.add(Test, &[BYTE], 0x27, 11);
    t.add(Bsla, &[Just(De), Just(B)], 0x28, 8);
    t.add(Bsra, &[Just(De), Just(B)], 0x29, 8);
    t.add(Bsrl, &[Just(De), Just(B)], 0x2a, 8);
    t.add(Bsrf, &[Just(De), Just(B)], 0x2b, 8);
    t.add(Brlc, &[Just(De), Just(B)], 0x2c, 8);
    t.add(Mul, &[Just(D), Just(E)], 0x30, 8);
    t.add(Add, &[ADDED_TO, Just(A)], 0x30, 8);
    t.add(Add, &[OneOf(&[(Hl, 0), (De, 1), (Bc, 2)]), WORD], 0x34, 16);
    t.add(Push, &[Valued(Value, FieldKind::BigEndianWord)], 0x8a, 23);
    t.add(Outinb, &[], 0x90, 16);
    t.add(Nextreg, &[BYTE, BYTE], 0x91, 20);
    t.add(Nextreg, &[BYTE, Just(A)], 0x92, 17);
    t.add(Pixeldn, &[], 0x93, 8);
    t.add(Pixelad, &[], 0x94, 8);
    t.add(Setae, &[], 0x95, 8);
    t.add(Jp, &[Just(AtC)], 0x98, 13);
    series(t, &[Ldix, Lddx], &[], 0xa4, [16; 2]);
    t.add(Ldws, &[], 0xa5, 14);
    series(t, &[Ldirx, Lddrx], &[], 0xb4, [21, 16]);
    t.branch(Ldpirx, &[], 0xb7, [21, 16]);
}
