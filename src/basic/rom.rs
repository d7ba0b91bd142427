//! The places in Sinclair's ROMs that we call, listen at or stand in for. A routine has the name
//! that it is known by; a place inside one is named for what happens there.

use crate::z80::Address;

pub const START: Address = Address(0x0000);
/// `rst 8`, which is followed by an error code.
pub const ERROR_1: Address = Address(0x0008);
/// The IN of KEY-SCAN.
pub const KEY_SCAN_IN: Address = Address(0x0296);
/// In KEYBOARD, where KEY-SCAN returns to when it scans on behalf of LAST_K.
pub const BACK_IN_KEYBOARD: Address = Address(0x02C2);
pub const BEEPER: Address = Address(0x03B5);
pub const SA_BYTES: Address = Address(0x04C2);
pub const SA_LD_RET: Address = Address(0x053F);
/// Where a tape block is read.
pub const LD_START: Address = Address(0x056C);
/// Where LD-BYTES sets the carry flag if H, the parity, is zero.
pub const LOAD_END: Address = Address(0x05DF);
/// Where the two calls that time a bit come back to.
pub const BACK_IN_LD_8_BITS: Address = Address(0x05CD);
pub const BACK_IN_LD_EDGE_2: Address = Address(0x05E6);
/// The RET just after that.
pub const LOAD_RETURN: Address = Address(0x05E2);
/// In LD-LOOK-H, before a header is shown.
pub const BEFORE_HEADER_SHOWN: Address = Address(0x0775);
/// After LD-CH-PR.
pub const AFTER_HEADER_SHOWN: Address = Address(0x07B7);
/// A RET in the same page as [`PRINT_OUT`].
pub const RET_NEAR_PRINT_OUT: Address = Address(0x096F);
/// In SA-CONTRL, either side of "Start tape, then press any key".
pub const BEFORE_TAPE_PROMPT: Address = Address(0x0971);
pub const AFTER_TAPE_PROMPT: Address = Address(0x0984);
/// The output routine of the screen's channels.
pub const PRINT_OUT: Address = Address(0x09F4);
pub const PO_ENTER: Address = Address(0x0A4F);
/// In PO-CONT, with the row and column of an AT.
pub const PRINT_AT: Address = Address(0x0A99);
pub const PO_ANY: Address = Address(0x0B24);
pub const PO_SCR_2: Address = Address(0x0C88);
pub const NEW: Address = Address(0x11B7);
pub const START_NEW: Address = Address(0x11CB);
/// The end of the memory test.
pub const RAM_DONE: Address = Address(0x11EF);
/// About to print the copyright.
pub const STARTED: Address = Address(0x1295);
/// Where the ROM goes on when its editor has a line ready.
pub const LINE_READY: Address = Address(0x12B4);
/// About to print a report.
pub const MAIN_4: Address = Address(0x1303);
/// The tables that NEW copies to the channels and to STRMS.
pub const FIRST_CHANNELS: Address = Address(0x15AF);
pub const FIRST_STREAMS: Address = Address(0x15C6);
pub const PRINT_A_2: Address = Address(0x15F2);
pub const CHAN_OPEN: Address = Address(0x1601);
pub const MAKE_ROOM: Address = Address(0x1655);
/// The RET at the end of LET, where the cartridge paged itself in.
pub const AFTER_LET: Address = Address(0x2BAE);
/// The end of the calculator's MOVE-FP.
pub const LDIR_AND_RET: Address = Address(0x33C3);
/// Where USR's routine returns to: STACK-BC.
pub const USR_RETURN: Address = Address(0x2D2B);
/// The RET by which USR jumps.
pub const USR_JUMP: Address = Address(0x34BB);
/// The shapes of the 96 characters from space on.
pub const FONT: Address = Address(0x3D00);

/// The 128K's editor ROM, which runs statements and reports errors itself.
pub mod editor {
    use crate::z80::Address;

    /// The end of the clearing of the banks.
    pub const RAM_DONE: Address = Address(0x00EA);
    pub const NEW: Address = Address(0x019D);
    /// About to show the menu.
    pub const STARTED: Address = Address(0x0268);
    pub const LINE_READY: Address = Address(0x026B);
    /// About to report a command with bad syntax.
    pub const BAD_COMMAND: Address = Address(0x02C0);
    pub const ERROR_HANDLER: Address = Address(0x0321);
}
