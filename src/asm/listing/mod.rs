//! Which statement made which bytes: listings for people, and placements for tools.
//!
//! Owns its notes of the statements. Changes nothing that is assembled.

mod lines;
mod placements;
mod sheet;

pub use lines::{Listing, Style};
pub use placements::Placements;
pub use sheet::Summary;
