//! Lines from standard input.

use std::io::{self, BufRead, Read};

const MAX_LINE_BYTES: u64 = 1 << 20;

/// `None` at the end.
pub fn read_line() -> Option<String> {
    let mut line = Vec::new();
    let len = io::stdin().lock().take(MAX_LINE_BYTES).read_until(b'\n', &mut line).ok()?;
    let text = String::from_utf8_lossy(&line);
    (len > 0).then(|| text.trim_start_matches('\u{feff}').trim_end_matches(['\r', '\n']).into())
}
