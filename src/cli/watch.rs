//! `--watch`. It looks at the files a few times a second, which works on every file system.

use std::path::PathBuf;
use std::thread::sleep;
use std::time::Duration;

use super::console::Console;
use super::failure::Failure;
use crate::build::Shared;
use crate::source::{Changes, Diagnostic, Severity, Sources, Watchlist};

pub const PAUSE: Duration = Duration::from_millis(40);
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
        let mut watcher = Watcher::new(shared.watchlist.clone());
        say(format!("{}; waiting for a change", if done.is_ok() { "done" } else { "failed" }));
        let changed = loop {
            sleep(PAUSE);
            if let Some(path) = watcher.look() {
                break path;
            }
        };
        let here = std::env::current_dir().unwrap_or_default();
        let below = changed.strip_prefix(here).ok().filter(|it| !it.as_os_str().is_empty());
        say(format!("{} has changed", below.unwrap_or(&changed).display()));
    }
}

/// Tells when a file has changed and all are at rest, if it is asked after each [`PAUSE`].
pub struct Watcher {
    watchlist: Watchlist,
    before: Changes,
    rests: usize,
}

impl Watcher {
    pub fn new(watchlist: Watchlist) -> Self {
        Self { before: watchlist.changes(), watchlist, rests: 0 }
    }

    /// Gives one of the files that have changed.
    pub fn look(&mut self) -> Option<PathBuf> {
        let now = self.watchlist.changes();
        self.rests = if now == self.before { self.rests + 1 } else { 0 };
        self.before = now;
        let is_at_rest = self.rests > if self.before.has_gap() { GAP_PAUSES } else { 0 };
        self.before.first().filter(|_| is_at_rest).map(PathBuf::from)
    }
}
