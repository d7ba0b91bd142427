//! The dump of memory around M.

use ratatui::style::Stylize;
use ratatui::text::Line;

use super::scene::View;
use super::settings::Mode;
use super::text::hex_bytes;

/// B0h bytes in all, as on the cartridge.
const ROWS: u16 = 22;
const BYTES_IN_ROW: u16 = 8;
const ROWS_BEFORE: u16 = 10;

impl View<'_> {
    pub(in crate::debug) fn dump(&self) -> Vec<Line<'static>> {
        let row = |index: u16| {
            let start = self.settings.pointer - ROWS_BEFORE * BYTES_IN_ROW + index * BYTES_IN_ROW;
            let bytes = self.machine.read(start, BYTES_IN_ROW.into());
            let character =
                |&byte: &u8| if (b' '..=b'~').contains(&byte) { char::from(byte) } else { '?' };
            let shown = match self.settings.mode {
                Mode::Ascii => bytes.iter().map(character).collect(),
                _ => hex_bytes(&bytes),
            };
            let mark = if index == ROWS_BEFORE { "M>" } else { "  " };
            Line::from(vec![mark.red().bold(), format!("{:04X}  ", start.0).cyan(), shown.into()])
        };
        (0..ROWS).map(row).collect()
    }
}
