//! File formats, one to a module, as pure functions from bytes and to bytes. A reader names what
//! is wrong with a file in a [`FormatError`]; a writer says why a program does not fit its
//! format in a `Diagnostic`.

pub mod bin;
pub mod bmp;
pub mod breakpoints;
mod catalogue;
pub mod cspect_map;
pub mod equates;
mod error;
pub mod hex;
pub mod hobeta;
mod identify;
pub mod inspect;
pub mod json_map;
mod loaded;
mod loader;
pub mod lst;
mod memory;
pub mod nex;
pub mod nex_screen;
pub mod obj;
pub mod pasmo;
pub mod picture;
pub mod plus3dos;
pub mod scl;
pub mod scr;
pub mod sld;
pub mod sna;
mod snapshot;
pub mod sym;
pub mod tap;
mod tape;
#[cfg(test)]
mod tests;
pub mod text_map;
pub mod trd;
pub mod tzx;
pub mod unreal_labels;
pub mod z80;
pub mod zx0;

pub use error::FormatError;
pub use identify::{FileKind, identify};
pub use loader::{Packing, TapeOptions, UNPACKER_MARK, basic_home, model_of_tape, program_tape};
pub use scr::Screen;
pub use snapshot::{AyState, CpuState, Snapshot};
pub use tape::{Cue, Player, Tape, TapeBlock, TapeFileKind, Upcoming};
