//! Sinclair BASIC as data: its characters, numbers, tokenised programs and variables.
//! Nothing here runs BASIC; the ROM does that.

mod charset;
mod keyword;
mod line;
mod number;
mod report;

pub use charset::{ENTER, character, code_of, lacks};
pub use keyword::Keyword;
pub use line::Line;
pub use number::Number;
pub use report::Report;
