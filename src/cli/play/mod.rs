//! `usrc play`.

mod args;
mod builds;
mod check;
mod command;
mod origin;
mod stage;

pub use args::Args;
pub use command::run;
pub use origin::{NewCheck, Origin, Proposal};
