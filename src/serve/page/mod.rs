//! The page of `usrc play`: its files over HTTP, and a WebSocket for all that changes.
//!
//! Only a browser on this computer that has been given the address gets anything.

mod assets;
mod gate;
mod mailbox;
mod messages;
mod server;
mod socket;

pub use messages::{Facts, Message, Request};
pub use server::{Event, Server};
