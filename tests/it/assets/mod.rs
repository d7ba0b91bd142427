//! Pictures and packed data, made at build time.

mod drawing;
mod packing;
mod pictures;
