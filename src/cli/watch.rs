//! `--watch`. It looks at the files a few times a second, which works on every file system.

use std::path::PathBuf;
use std::thread::sleep;
use std::time::Duration;

use super::console::Console;
use super::failure::Failure;
use crate::build::Shared;
use crate::source::{Changes, Diagnostic, Severity, Sources, Watchlist};

const PAUSE: Duration = Duration::from_millis(40);
/// For how many pauses a file may be missing before it is taken to have gone.
const GAP_PAUSES: usize = 10;

/// Does `work`, and again whenever a file changes that it has read or looked for.
pub fn repeat(
    mut shared: Shared,
    console: Console,
    work: impl Fn(&Shared) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let say = |message: String| {
        console.report(&Diagnostic::new(Severity::Note, message), &Sources::default())
    };
    loop {
        shared.watchlist = Watchlist::keeping();
        let done = work(&shared);
        match &done {
            Err(Failure::Signal(_) | Failure::ClosedPipe) => return done,
            Err(Failure::Usage(error)) => console.report(error, &Sources::default()),
            _ => {}
        }
        let at_end = shared.watchlist.changes();
        say(format!("{}; waiting for a change", if done.is_ok() { "done" } else { "failed" }));
        let changed = next_change(&shared.watchlist, at_end);
        let here = std::env::current_dir().unwrap_or_default();
        let below = changed.strip_prefix(here).ok().filter(|it| !it.as_os_str().is_empty());
        say(format!("{} has changed", below.unwrap_or(&changed).display()));
    }
}

/// Waits until a file has changed and all are at rest, and gives one that has.
fn next_change(watchlist: &Watchlist, mut before: Changes) -> PathBuf {
    let mut rests = 0;
    loop {
        sleep(PAUSE);
        let now = watchlist.changes();
        rests = if now == before { rests + 1 } else { 0 };
        let is_at_rest = rests > if now.has_gap() { GAP_PAUSES } else { 0 };
        if let Some(path) = now.first().filter(|_| is_at_rest) {
            return path.into();
        }
        before = now;
    }
}
