//! The only code that knows a protocol.

pub mod page;
