//! The assembler: text in, an [`Image`](crate::image::Image) and diagnostics out.
//!
//! Statements come from `expand`, in the tokens of `text`, and `pass` assembles them into
//! `output` with the help of `expr` and `symbols`. A `dialect` is data that they all consult.
//! One pass is enough unless an address depends on a later one; then `solve` repeats it.

mod assembly;
mod dialect;
mod errors;
mod expand;
mod expr;
mod limits;
mod listing;
mod options;
mod output;
mod pass;
#[cfg(test)]
mod robustness;
mod solve;
mod symbols;
mod text;

pub use assembly::{Assembly, FileContents, RequestedFile, Section};
pub use expr::probe;
pub use options::{
    Dialect, Environment, Input, Linking, ListingOptions, Options, Protected, RemLine,
};
pub use solve::assemble;
