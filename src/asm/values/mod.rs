//! When values are worked out. Most can wait, and leave a hole to be patched at the end of the
//! pass. Those that decide addresses cannot, and are guessed from the pass before.
//!
//! [`Values`] owns the expressions, the holes and the guesses, and is the only part that patches
//! bytes late. A statement is lent a [`Calculator`], which cannot declare a name or move `$`.
//!
//! Whatever can wait is finished here, after its statement has gone. So this part knows every use
//! of a late value, with its range and its messages: each [`Target`] (a field, a jump's distance, a
//! long number, the entry point, an assertion), a constant, and the claim of a test.
//!
//! It must not know how statements are read or which directive is being carried out: its callers
//! divide the operands, declare the names, make the bytes and choose the target.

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
