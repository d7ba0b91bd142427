//! The Z80: its addresses, its instruction table, and the CPU.

mod address;
pub mod cpu;
pub mod isa;

pub use address::Address;
