//! Draws the debugger's state as lines of styled text, which a terminal lays out and a pipe
//! gets plain.

mod code;
mod layout;
mod memory;
mod registers;
mod scene;
mod screen;
mod settings;
mod stacks;
mod text;

pub use scene::View;
pub use screen::COLUMNS as SCREEN_COLUMNS;
pub use settings::{Mode, Settings};
