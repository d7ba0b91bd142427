//! What a view is to show.

use crate::z80::Address;
use crate::z80::cpu::Registers;

/// What is displayed after each command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Panel,
    /// The panel, with a disassembly even where there is source.
    Code,
    Screen,
    Dump,
    Ascii,
    Mask,
}

/// What the user has chosen to see.
#[derive(Clone, Debug)]
pub struct Settings {
    pub mode: Mode,
    /// M.
    pub pointer: Address,
    /// Whether E has swapped the register sets.
    pub is_alternate: bool,
    /// The registers before they last changed.
    pub before: Registers,
    /// Whether O has left the display on the screen.
    pub is_visible: bool,
}
