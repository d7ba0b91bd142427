//! Stands in for the ROM's two tape routines, and takes no time. A block that is not at the ROM's
//! speed is left to the ROM itself, which hears it as any loader would.

use std::ops::ControlFlow::{self, Break, Continue};

use crate::basic::rom;
use crate::formats::{TapeBlock, Upcoming};
use crate::machine::hardware::Hardware;
use crate::machine::stop::Stop;
use crate::z80::Address;
use crate::z80::cpu::flags::{CARRY, COPIED, HALF, LOGIC, PARITY, ZERO};

/// Saving takes no emulated time, so without a bound a loop of it would fill the host's memory.
const MAX_SAVED_BYTES: usize = 16 << 20;
/// What B counts up from while the ROM times a bit.
const BIT_TIMER: u8 = 0xB0;
/// The bit of C in which the ROM keeps the signal's level.
const LEVEL: u8 = 0x20;
/// The bits of C that it changes for the border to go from red and cyan to blue and yellow.
const DATA_COLOURS: u8 = 0x03;

/// What has been saved. It is also added to the end of the tape.
#[derive(Clone, Default)]
pub struct Recorder {
    saved: Vec<TapeBlock>,
    saved_bytes: usize,
}

impl Recorder {
    pub fn footprint(&self) -> usize {
        self.saved_bytes
    }

    pub fn saved(&self) -> &[TapeBlock] {
        &self.saved
    }

    /// Saves DE bytes from IX with the flag in A.
    pub(super) fn save_block(&mut self, hardware: &mut Hardware) -> ControlFlow<Stop> {
        let registers = *hardware.registers();
        let block =
            TapeBlock::new(registers.a, &hardware.read(Address(registers.ix), registers.de.into()));
        let saved_bytes = self.saved_bytes + size_of::<TapeBlock>() + block.bytes.len();
        if saved_bytes > MAX_SAVED_BYTES {
            return Break(Stop::EndOfTape);
        }
        self.saved_bytes = saved_bytes;
        hardware.deck_mut().player.record(block.clone());
        self.saved.push(block);
        hardware.registers_mut().ix = registers.ix.wrapping_add(registers.de).wrapping_add(1);
        hardware.registers_mut().de = 0xFFFF;
        hardware.jump(rom::SA_LD_RET);
        Continue(())
    }
}

/// Does what the ROM would from LD-START on, and leaves every register as it would.
pub(super) fn load_block(hardware: &mut Hardware) -> ControlFlow<Stop> {
    // With the flag and the checksum.
    let (now, wanted) = (hardware.tstates(), usize::from(hardware.registers().de) + 2);
    let deck = hardware.deck_mut();
    deck.player.wind_to_sound();
    let before = deck.player.clone();
    let (block, fault) = match before.upcoming() {
        Upcoming::Block(block, _) if block.bytes.len() < wanted && before.is_block_continued() => {
            return Continue(());
        }
        Upcoming::Block(block, fault) => (block, fault),
        Upcoming::Signal => return Continue(()),
        Upcoming::End => return Break(Stop::EndOfTape),
        Upcoming::Damage(fault) => {
            deck.fault = Some(fault.into());
            return Break(Stop::DamagedTape);
        }
    };
    deck.stop();
    deck.player.pass_bytes(0);
    let is_high = deck.player.level();
    let (read, outcome) = transfer(hardware, &block.bytes, is_high);
    // Its calls for the last bit leave these under the stack, whatever has been loaded there.
    let sp = Address(hardware.registers().sp);
    hardware.poke_word(sp - 2, rom::BACK_IN_LD_8_BITS.0);
    hardware.poke_word(sp - 4, rom::BACK_IN_LD_EDGE_2.0);
    let deck = hardware.deck_mut();
    if outcome == Outcome::Done && read < block.bytes.len() {
        // The program may read the rest for itself.
        deck.player.pass_bytes(read);
        deck.run_on(now);
    } else {
        deck.player.pass_bytes(block.bytes.len());
    }
    if fault.is_some() && read == block.bytes.len() {
        deck.fault = fault.map(String::from);
    }
    match outcome {
        Outcome::Done => hardware.jump(rom::LOAD_END),
        Outcome::Failed { a, f } => {
            // Every way out takes as long as that by LOAD_END.
            hardware.idle(2, 11);
            (hardware.registers_mut().a, hardware.registers_mut().f) = (a, f);
            hardware.jump(rom::LOAD_RETURN);
        }
    }
    Continue(())
}

#[derive(PartialEq, Eq)]
enum Outcome {
    /// All that was asked for has been read, and a byte more, and H has the parity.
    Done,
    Failed {
        a: u8,
        f: u8,
    },
}

/// Loads or verifies DE bytes at IX, as the carry in F' says. Unless its zero flag is set, they follow
/// a flag that must be the one in A'. It gives the number of bytes read.
fn transfer(hardware: &mut Hardware, bytes: &[u8], is_high: bool) -> (usize, Outcome) {
    let mut cpu = *hardware.registers();
    let at_level = |c: u8, is_high: bool| if (c & LEVEL != 0) == is_high { c } else { !c };
    let (mut b, mut c) = (BIT_TIMER, at_level(cpu.bc as u8, is_high) ^ DATA_COLOURS);
    let (mut parity, mut read) = (0, 0);
    let mut last;
    let outcome = loop {
        let Some(&byte) = bytes.get(read) else {
            // B runs out while it waits for an edge.
            (b, c, last) = (0, at_level(c, false), 1);
            break Outcome::Failed { a: 0, f: ZERO | HALF };
        };
        (parity, last, read) = (parity ^ byte, byte, read + 1);
        if cpu.de == 0 {
            break Outcome::Done;
        }
        let [flag, flags] = cpu.af_alt.to_be_bytes();
        let (is_flag, carry) = (flags & ZERO == 0, flags & CARRY);
        let difference = match (is_flag, carry) {
            (true, _) => flag ^ byte,
            (false, 0) => hardware.peek(Address(cpu.ix)) ^ byte,
            (false, _) => 0,
        };
        if difference != 0 {
            let left = cpu.de.to_be_bytes().into_iter().fold(0, |bits, half| bits | half);
            cpu.af_alt = u16::from_be_bytes([left, LOGIC[usize::from(left)]]);
            c = if is_flag { c << 1 | carry } else { c };
            break Outcome::Failed { a: difference, f: LOGIC[usize::from(difference)] };
        }
        if is_flag {
            // C has been rotated left and right to keep the carry, and has lost its top bit.
            c &= 0x7F;
            cpu.af_alt = u16::from_be_bytes([c, ZERO | PARITY | c & COPIED | carry]);
            continue;
        }
        match carry {
            0 => cpu.af_alt = LOGIC[0].into(),
            _ => hardware.poke(Address(cpu.ix), byte),
        }
        (cpu.ix, cpu.de) = (cpu.ix.wrapping_add(1), cpu.de - 1);
    };
    (cpu.bc, cpu.hl) = (u16::from_be_bytes([b, c]), u16::from_be_bytes([parity, last]));
    *hardware.registers_mut() = cpu;
    (read, outcome)
}
