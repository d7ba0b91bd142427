//! Makes the built program: data space as it stands, and new code for the words that it can reach.
//!
//! It is lent what the outer interpreter has made, and leaves that of no further use. It interprets
//! no text of the user's, and runs nothing.

mod entrances;
mod housing;
mod listing;
mod pages;
mod patching;
mod placing;
mod program_code;
mod reach;
mod resident;
mod shipping;
mod test_area;
mod test_checks;
mod test_code;
mod threaded;
mod underflow;
mod word_numbers;

pub use entrances::Entrance;
pub use housing::house;
pub use listing::{listing, listing_with_inlined};
pub use resident::make_resident_system;
pub use shipping::{ship, ship_resident};
pub use underflow::check_starts_empty;
