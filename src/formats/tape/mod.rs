//! A tape, whichever file it came in: its blocks, the signal that they make, and their order.

mod block;
mod part;
mod player;
mod pulse;
mod reel;
mod scan;
mod signal;
mod symbols;
#[cfg(test)]
mod tests;

pub use block::{TapeBlock, TapeFileKind, TapeHeader, tape_files};
pub(super) use part::{Recording, TapePart};
pub use player::{Cue, Player, Upcoming};
pub(super) use pulse::Start;
pub use reel::Tape;
pub(super) use scan::FORMAT;
pub use scan::TapeScan;
pub(super) use signal::{Coding, Data, Leader, Signal};
pub(super) use symbols::{Symbol, Symbols};
