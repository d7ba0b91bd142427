//! A program that a person plays: paced to real time, with keys in and pictures and sound out.
//!
//! What is played is a key script, which the machine obeys just as it does in `usrc run`. So any
//! moment can be had again by running that script from a checkpoint, in this program or a new one.

mod audience;
mod controls;
mod hands;
mod history;
mod playback;
mod player;
mod recording;
mod sight;

pub use audience::{Audience, Command, Moment, Program, Status, Update};
pub use controls::{Control, Motion};
pub use player::{Played, play};
pub use sight::Sight;
