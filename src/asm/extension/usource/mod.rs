//! What only µSource has: LIST, OBJ and OPT, and the speech of DEFV.
//!
//! Owns the option bits and the object streams. Knows no other dialect's extension.

mod hooks;
mod opt;
mod speech;
mod streams;

pub use hooks::Hooks;
