//! Builds a µSource program that makes its dictionary as it runs, since which words it has depends
//! on the way that BASIC takes.
//!
//! Each definition in the text, a *site*, is compiled once. Running it lays a header down, as the
//! cartridge does. A name is bound at build time if it has one meaning on every way that leads to
//! it, and is otherwise looked for among those headers.
//!
//! It runs nothing, and knows of BASIC only what [`Blocks`] says.

mod binding;
mod blocks;
mod building;
mod fixed;
mod lowering;
mod refusals;
mod scanning;
mod script;
mod starting;
mod storage;

pub use blocks::{Block, Blocks};
pub use building::build;
