//! The machines that a program can be built for.
//!
//! A [`Model`] is only a name. Code asks its [`Description`] what the machine can do, and never
//! which model it is.

mod decoder;
mod description;
mod memory_map;
mod ports;
mod table;
mod timing;

pub use description::{Description, System};
pub use memory_map::MemoryMap;
pub use ports::{InputPort, OutputPort, Ports, Relative, SoundBox};
pub use table::Model;
pub use timing::{FRAMES_PER_SECOND, TIME_LIMIT_SECONDS, Timing, Waits};
