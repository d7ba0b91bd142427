//! When values are worked out. Most can wait, and leave a hole to be patched at the end of the
//! pass. Those that decide addresses cannot, and are guessed from the pass before.
//!
//! [`Values`] owns the expressions, the holes and the guesses, and is the only part that patches
//! bytes late. A statement is lent a [`Calculator`], which cannot declare a name or move `$`.
//! Nothing here knows which directive or instruction wants a value.

mod calculator;
mod circles;
mod constants;
mod formulas;
mod patch;
mod pending;
mod resolve;
mod strings;
mod tagging;
mod target;
mod undeclared;

pub use calculator::Calculator;
pub use circles::Circles;
pub use constants::ANY_VALUE;
pub use formulas::Role;
pub use pending::Values;
pub use resolve::Resolver;
pub use strings::Item;
pub use tagging::Stored;
pub use target::Target;
