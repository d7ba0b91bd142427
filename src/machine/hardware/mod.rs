//! The CPU, memory and devices, as a model's description has them. Nothing here knows what
//! software runs on them.

mod audio;
mod bus;
mod console;
mod devices;
mod execute;
mod listening;
mod memory;
mod picture;
mod serial_line;
mod snapshot;
mod state;
mod step;
mod television;
mod timing;
mod transcript;
mod traps;

pub use audio::{MAX_AUDIO_FRAMES, Mixer};
pub use picture::Picture;
pub use state::{Hardware, Turn};
pub use step::{Access, AccessKind, Step, StepKind};
