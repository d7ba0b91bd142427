//! The debugger's core. It always rests just before an instruction, or where the program ended.

mod debugger;
mod expression;
mod history;
mod lines;
mod motion;
mod points;
mod state;

pub use debugger::Debugger;
pub use motion::{Monitor, Motion, Pause};
pub use points::{Point, Points, Trigger};
pub use state::{End, Trail};
