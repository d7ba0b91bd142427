//! Lines from standard input.

use std::io::{self, BufRead, Read};

use super::break_key;

const MAX_LINE_BYTES: u64 = 1 << 20;

/// `None` at the end, or after Ctrl-C.
pub fn read_line() -> Option<String> {
    #[cfg(unix)]
    wait_for_typing();
    if break_key::is_pressed() {
        return None;
    }
    let mut line = Vec::new();
    let len = io::stdin().lock().take(MAX_LINE_BYTES).read_until(b'\n', &mut line).ok()?;
    let text = String::from_utf8_lossy(&line);
    (len > 0).then(|| text.trim_start_matches('\u{feff}').trim_end_matches(['\r', '\n']).into())
}

/// A signal does not end a read, so a terminal is not read until it has a line.
#[cfg(unix)]
fn wait_for_typing() {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    const PATIENCE: Timespec = Timespec { tv_sec: 0, tv_nsec: 50_000_000 };
    let stdin = io::stdin();
    let is_waiting = || {
        let ready = poll(&mut [PollFd::new(&stdin, PollFlags::IN)], Some(&PATIENCE));
        matches!(ready, Ok(0) | Err(rustix::io::Errno::INTR))
    };
    while io::IsTerminal::is_terminal(&stdin) && !break_key::is_pressed() && is_waiting() {}
}
