//! The debugger.
//!
//! `engine` knows nothing of any display: it steps, stops, rewinds and evaluates. `front` gives
//! it µSource's commands, `view` draws its state, and [`Panel`] joins them on a terminal.
//! Nothing here touches a terminal or a file itself.

mod engine;
mod front;
mod panel;
mod view;

pub use engine::Debugger;
pub use front::{Face, Front, Reply};
pub use panel::{Activity, Panel, Typed};
pub use view::View;
