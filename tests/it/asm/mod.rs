//! The assembler, through the binary.

mod fixtures;
mod limits;
mod outputs;
mod pasmo;
