//! Packs bytes in Einar Saukas's ZX0 format, version 2, to be unpacked forwards.

mod packer;
mod parse;
mod stream;

pub use packer::Packer;
