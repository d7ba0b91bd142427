//! The assembler: text in, an [`Image`](crate::image::Image) and diagnostics out.
//!
//! `read` gives statements in the tokens of `text`, and the `driver` hands each to `encode`, to
//! `directives` or to its dialect's `extension`. They declare names in `symbols`, work out
//! operands with `values`, and put bytes in `layout`. A `dialect` is data that they all consult.
//! One pass is enough unless an address depends on a later one; then the driver repeats it.
//!
//! Nothing lasts from one call to the next. It writes no file, and knows of other modules only
//! what [`Linking`] tells it.

mod assembly;
mod dialect;
mod directives;
mod driver;
mod encode;
mod errors;
mod expand;
mod expr;
mod extension;
mod files;
mod layout;
mod limits;
mod listing;
mod options;
mod parts;
mod read;
mod report;
mod requests;
#[cfg(test)]
mod robustness;
mod symbols;
mod testcases;
mod text;
mod values;

pub use assembly::{Assembly, Banking, Placing, Section};
pub use driver::assemble;
pub use expr::probe;
pub use files::{Change, FileContents, NativeFile, Purpose, RequestedFile};
pub use options::{
    Dialect, Environment, Input, Linking, ListingOptions, Options, PastEnd, Protected, RemLine,
};
