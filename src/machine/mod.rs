//! The machines: 48K and 128K Spectrum, Next, a serial board and a CP/M console.
//!
//! A [`Machine`] is plain data and does no I/O. Make one, put a program in, and call
//! [`Machine::run`] until it gives a [`Stop`] that ends the matter; then ask for the text, picture
//! or sound. The same calls always give the same run, observed or not, so a clone can replay it.
//!
//! `hardware` knows no software. `system` serves the software, and is lent the hardware to do so.
//! The files beside them join the two.

mod access;
mod boot;
mod command;
mod computer;
mod driver;
mod hardware;
mod keys;
mod load;
mod observer;
mod run;
mod script;
mod stop;
mod system;
#[cfg(test)]
mod tests;
mod typing;

pub use computer::Machine;
pub use driver::{Driver, Limited};
pub use hardware::{Access, AccessKind, MAX_AUDIO_FRAMES, Mixer, Picture, Step, StepKind};
pub use keys::Keys;
pub use observer::Observer;
pub use script::KeyScript;
pub use stop::{BasicReport, Stop};
pub use system::ROM_48;
pub use typing::KeyReader;
