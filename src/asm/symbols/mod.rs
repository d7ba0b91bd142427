//! What names stand for, and which name a spelling means where it stands.

mod scope;
mod table;

pub use scope::{Region, Scope};
pub use table::{Class, Declaration, FormulaId, State, Symbols};
