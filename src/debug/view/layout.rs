//! Puts the parts of a view together.

use ratatui::text::Line;

use super::scene::View;
use super::settings::Mode;
use crate::run::Atlas;

/// The size of the plain panel's listing.
const PLAIN_WIDTH: usize = 79;
const PLAIN_LISTING_ROWS: usize = 6;

impl View<'_> {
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
    pub(in crate::debug) fn panel(
        &self,
        width: usize,
        height: Option<usize>,
    ) -> Vec<Line<'static>> {
        let atlas = Atlas::new(self.image);
        let mut lines = self.registers();
        lines.extend(self.stacks(&atlas, width));
        let rows = height.map_or(PLAIN_LISTING_ROWS, |height| height.saturating_sub(lines.len()));
        lines.extend(self.listing(&atlas, width, rows));
        lines
    }
}
