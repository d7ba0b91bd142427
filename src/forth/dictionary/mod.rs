//! The words that there are: what the host knows of each, their names, their headers in the
//! machine and their execution tokens.
//!
//! It does not read text, know the library, or make code.

mod calls;
mod constants;
mod entry;
mod headers;
mod names;
mod patches;
mod return_address;
mod seals;
mod system_names;
mod tokens;
mod wordlists;
mod words;
mod workbench;

pub use entry::{Entry, Kind, Mark, Role};
pub use words::Dictionary;
pub use workbench::Workbench;
