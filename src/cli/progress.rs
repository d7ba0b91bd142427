//! A line on the terminal that appears once something has taken a second.

use std::time::{Duration, Instant};

use indicatif::ProgressBar;

use super::console::Console;

const DELAY: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(200);

pub struct Progress {
    /// When it may next be shown; never, if nobody is watching.
    due: Option<Instant>,
    line: Option<ProgressBar>,
}

impl Progress {
    pub fn new(console: Console) -> Self {
        Self { due: console.is_watched().then(|| Instant::now() + DELAY), line: None }
    }

    pub fn show(&mut self, message: impl FnOnce() -> String) {
        if self.due.is_some_and(|due| Instant::now() >= due) {
            let line = self.line.get_or_insert_with(ProgressBar::new_spinner);
            line.enable_steady_tick(TICK);
            line.set_message(message());
        }
    }

    /// Takes the line away, so that other text can be written.
    pub fn hide(&mut self) {
        if let Some(line) = self.line.take() {
            line.finish_and_clear();
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.hide();
    }
}
