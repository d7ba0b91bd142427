//! File formats, as pure functions from bytes and to bytes.

mod snapshot;
mod tape;

pub use snapshot::{AyState, CpuState, Snapshot};
pub use tape::{TapeBlock, TapeFileKind, TapeHeader, tape_files};
