//! Source text, places in it, and what we have to say about those places.
//!
//! Every file is decoded once into [`Sources`]. A [`Span`] is a range of offsets into all the
//! files laid end to end, so it names its file without holding it.

mod build_time;
mod diagnostic;
mod encoding;
mod excerpt;
mod files;
mod include;
mod numbers;
mod printable;
mod render;
mod span;
mod suggest;
mod watchlist;

pub use build_time::BuildTime;
pub use diagnostic::{Diagnostic, Diagnostics, Severity};
pub use encoding::{Encoding, is_text};
pub use files::{FileId, ReadError, Search, SourceFile, Sources, read_limited, read_stdin, tidy};
pub use include::{Include, library};
pub use numbers::addresses_in;
pub use printable::printable;
pub use render::{MessageFormat, render};
pub use span::Span;
pub use suggest::nearest;
pub use watchlist::{Changes, Watchlist};
