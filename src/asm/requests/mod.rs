//! The files that a source asks for. Each request notes how far the output had got, and is met
//! at the end, when forward references have been patched.
//!
//! [`Requests`] owns the queue. It knows no directive, only reads the layout, and writes no file.

mod memory;
mod queue;

pub use queue::{Action, Extent, ProgramFile, RequestId, Requests};
