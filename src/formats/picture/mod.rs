//! Turns a PNG into a screen, tiles, a font or sprites. Whatever the Spectrum cannot show exactly
//! is an error that gives its place in the picture.

mod cells;
mod frames;
mod palette;
mod pixels;
mod request;

pub use frames::{convert, screen};
pub use pixels::is_png;
pub use request::{Request, Setting};
