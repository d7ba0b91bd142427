//! Draws the debugger's state as lines of styled text, which a terminal lays out and a pipe
//! gets plain.

mod code;
mod memory;
mod registers;
mod screen;
mod stacks;

pub use screen::COLUMNS as SCREEN_COLUMNS;

use ratatui::style::Stylize;
use ratatui::text::Line;

use super::engine::{Debugger, Points, Trail};
use super::front::{Mode, Settings};
use crate::image::Image;
use crate::machine::Machine;
use crate::run::Atlas;
use crate::source::Sources;

/// The size of the plain panel's listing.
const PLAIN_WIDTH: usize = 79;
const PLAIN_LISTING_ROWS: usize = 6;

/// All that there is to show.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub(super) machine: &'a Machine,
    pub(super) trail: &'a Trail,
    pub(super) image: &'a Image,
    pub(super) sources: &'a Sources,
    pub(super) points: &'a Points,
    /// The T-states at the entry point.
    pub(super) origin: u64,
    pub(super) settings: &'a Settings,
}

impl<'a> View<'a> {
    pub(super) fn of(debugger: &'a Debugger, settings: &'a Settings) -> Self {
        Self {
            machine: debugger.machine(),
            trail: debugger.trail(),
            image: &debugger.session().image,
            sources: debugger.sources(),
            points: &debugger.points,
            origin: debugger.session().origin,
            settings,
        }
    }

    /// The panel, dump or screen, as plain text.
    pub fn text(&self) -> Vec<String> {
        let lines = match self.settings.mode {
            Mode::Dump | Mode::Ascii => self.dump(),
            Mode::Screen => self.screen_cells(usize::MAX),
            Mode::Panel | Mode::Code | Mode::Mask => self.panel(PLAIN_WIDTH, None),
        };
        lines.iter().map(|line| line.to_string().trim_end().to_owned()).collect()
    }

    /// Registers, stacks and a listing, which takes whatever is left of `height`.
    pub(super) fn panel(&self, width: usize, height: Option<usize>) -> Vec<Line<'static>> {
        let atlas = Atlas::new(self.image);
        let mut lines = self.registers();
        lines.extend(self.stacks(&atlas, width));
        let rows = height.map_or(PLAIN_LISTING_ROWS, |height| height.saturating_sub(lines.len()));
        lines.extend(self.listing(&atlas, width, rows));
        lines
    }
}

/// A row with a name at its left.
fn labelled(name: &str, text: impl Into<String>) -> Line<'static> {
    Line::from(vec![format!("{name:<6}").cyan(), text.into().into()])
}

fn hex_bytes(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(" ")
}
