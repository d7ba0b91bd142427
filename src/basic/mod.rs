//! Sinclair BASIC as data: its characters, numbers, tokenised programs and variables, and the
//! addresses of its ROM and system variables. Nothing here runs BASIC; the ROM does that.

mod charset;
mod embedded;
mod escape;
mod keyword;
mod line;
mod list;
mod listing;
mod names;
mod number;
mod numbering;
mod report;
pub mod rom;
mod saved;
mod stream;
pub mod sysvars;
#[cfg(test)]
mod tests;
mod tokenise;
mod variables;
mod word;

pub use charset::{ENTER, character, code_of, lacks};
pub use embedded::{Embedded, Language};
pub use escape::unescape;
pub use keyword::Keyword;
pub use line::{Line, Token};
pub use listing::{Listing, is_listing};
pub use number::Number;
pub use report::Report;
pub use saved::{Saved, list};
pub use stream::{LAST_STREAM, PRINTER_STREAM, SCREEN_STREAM};
pub use variables::{Value, Variable};
