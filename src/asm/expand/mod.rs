//! Where statements come from: files, REM lines, and recorded bodies with arguments put in.

mod arguments;
mod body;
mod cursor;
mod defines;

pub use arguments::{Arguments, split_arguments};
pub use body::{Body, Parameters, Replay};
pub use cursor::Cursor;
pub use defines::Defines;
