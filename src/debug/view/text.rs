//! Pieces of text that several parts of a view use.

use ratatui::style::Stylize;
use ratatui::text::Line;

/// A row with a name at its left.
pub(super) fn labelled(name: &str, text: impl Into<String>) -> Line<'static> {
    Line::from(vec![format!("{name:<6}").cyan(), text.into().into()])
}

pub(super) fn hex_bytes(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(" ")
}
