//! Makes users' text safe to show.

use std::borrow::Cow;

/// Replaces what a terminal would obey, newlines and tabs apart, so users' text stays text.
pub fn printable(text: &str) -> Cow<'_, str> {
    if text.contains(commands_terminal) {
        text.replace(commands_terminal, "\u{fffd}").into()
    } else {
        text.into()
    }
}

fn commands_terminal(c: char) -> bool {
    let reorders_or_breaks =
        matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}');
    reorders_or_breaks || (c.is_control() && c != '\n' && c != '\t')
}
