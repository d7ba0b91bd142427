//! The tape recorder, which stands in for the ROM's two routines and takes no time.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;

use crate::basic::rom;
use crate::formats::TapeBlock;
use crate::machine::hardware::Hardware;
use crate::machine::stop::Stop;
use crate::z80::Address;

/// Saving takes no emulated time, so without a bound a loop of it would fill the host's memory.
const MAX_SAVED_BYTES: usize = 16 << 20;

#[derive(Clone, Default)]
pub struct Tape {
    blocks: Arc<[TapeBlock]>,
    position: usize,
    saved: Vec<TapeBlock>,
    saved_bytes: usize,
}

impl Tape {
    pub fn insert(&mut self, blocks: Vec<TapeBlock>) {
        (self.blocks, self.position) = (blocks.into(), 0);
    }

    /// The inserted blocks come first, and then any that the program has saved.
    fn next_block(&mut self) -> Option<Vec<u8>> {
        let block = self.blocks.iter().chain(&self.saved).nth(self.position)?;
        self.position += 1;
        Some(block.bytes.clone())
    }

    pub fn footprint(&self) -> usize {
        self.saved_bytes
    }

    pub fn saved(&self) -> &[TapeBlock] {
        &self.saved
    }

    /// Loads DE bytes at IX, or verifies them, if the block's flag is the one in A'.
    pub(super) fn load_block(&mut self, hardware: &mut Hardware) -> ControlFlow<Stop> {
        let Some(block) = self.next_block() else { return Break(Stop::EndOfTape) };
        let [flag, flags] = hardware.registers().af_alt.to_be_bytes();
        let parity = transfer(hardware, &block, flag, flags & 1 != 0);
        hardware.registers_mut().hl = u16::from(parity.unwrap_or(0xFF)) << 8;
        hardware.jump(rom::LOAD_END);
        Continue(())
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
        self.saved.push(block);
        hardware.registers_mut().ix = registers.ix.wrapping_add(registers.de).wrapping_add(1);
        hardware.registers_mut().de = 0xFFFF;
        hardware.jump(rom::SA_LD_RET);
        Continue(())
    }
}

/// The parity of all that was read; `None` if the transfer broke off.
fn transfer(hardware: &mut Hardware, block: &[u8], flag: u8, is_load: bool) -> Option<u8> {
    let mut bytes = block.iter().copied();
    let mut parity = bytes.next().filter(|found| *found == flag)?;
    while hardware.registers().de != 0 {
        let (byte, address) = (bytes.next()?, Address(hardware.registers().ix));
        if is_load {
            hardware.poke(address, byte);
        } else if hardware.peek(address) != byte {
            return None;
        }
        parity ^= byte;
        let registers = hardware.registers_mut();
        (registers.ix, registers.de) = ((address + 1).0, registers.de - 1);
    }
    Some(parity ^ bytes.next()?)
}
