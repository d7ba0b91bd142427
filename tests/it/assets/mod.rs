//! Pictures and packed data, made at build time.

mod drawing;
mod packed_tapes;
mod packing;
mod pictures;
