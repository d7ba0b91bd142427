//! The addresses of the Spectrum's system variables, by the manual's names.

use crate::z80::Address;

pub const LAST_K: Address = Address(23560);
pub const STRMS: Address = Address(23568);
pub const ERR_NR: Address = Address(23610);
pub const FLAGS: Address = Address(23611);
pub const TV_FLAG: Address = Address(23612);
pub const ERR_SP: Address = Address(23613);
pub const PPC: Address = Address(23621);
pub const SUBPPC: Address = Address(23623);
pub const VARS: Address = Address(23627);
pub const CURCHL: Address = Address(23633);
pub const PROG: Address = Address(23635);
pub const DATADD: Address = Address(23639);
pub const E_LINE: Address = Address(23641);
pub const K_CUR: Address = Address(23643);
pub const WORKSP: Address = Address(23649);
pub const STKBOT: Address = Address(23651);
pub const STKEND: Address = Address(23653);
pub const FRAMES: Address = Address(23672);
pub const S_POSN: Address = Address(23688);
pub const SCR_CT: Address = Address(23692);
pub const RAMTOP: Address = Address(23730);
/// The 128K's copy of port 7FFDh.
pub const BANKM: Address = Address(23388);
