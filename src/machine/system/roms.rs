//! Sinclair's ROMs, which are built in.

use crate::machine::hardware::Hardware;
use crate::z80::Address;

pub static ROM_48: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/48.rom"));
/// The editor's ROM, then BASIC's.
pub static ROM_128: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/128.rom"));

/// How much of the ROM must be Sinclair's at a hook for it to apply.
const SIGNATURE_LEN: u16 = 4;

/// Whether the CPU sees `original`'s code at `address`, and not that of some other ROM.
pub fn is_original(hardware: &Hardware, address: Address, original: &[u8]) -> bool {
    let mut addresses = (0..SIGNATURE_LEN).map(|offset| address + offset);
    addresses.all(|address| hardware.peek(address) == original[address.index()])
}
