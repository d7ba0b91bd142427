//! A line on the terminal that appears once something has taken a second.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::console::{self, Console};
use crate::formats::zx0::Packer;

const DELAY: Duration = Duration::from_secs(1);
const REFRESH: Duration = Duration::from_millis(100);
const WIPE_LINE: &str = "\r\x1b[K";

pub struct Progress {
    /// When it may next be drawn; never, if nobody is watching.
    due: Option<Instant>,
    is_shown: bool,
}

impl Progress {
    pub fn new(console: Console) -> Self {
        Self { due: console.is_watched().then(|| Instant::now() + DELAY), is_shown: false }
    }

    pub fn show(&mut self, message: impl FnOnce() -> String) {
        if self.due.is_some_and(|due| Instant::now() >= due) {
            console::eprint(&format!("{WIPE_LINE}{}", message()));
            (self.due, self.is_shown) = (Some(Instant::now() + REFRESH), true);
        }
    }

    /// Takes the line away, so that other text can be written.
    pub fn hide(&mut self) {
        if std::mem::take(&mut self.is_shown) {
            console::eprint(WIPE_LINE);
        }
    }
}

/// A packer that shows how far it has got.
pub fn packer(console: Console) -> Packer {
    let line = Mutex::new(Progress::new(console));
    Packer::telling(move |done, all| {
        let Ok(mut line) = line.lock() else { return };
        match done {
            0 => *line = Progress::new(console),
            _ if done == all => line.hide(),
            _ => line.show(|| format!("{done} of {all} bytes packed")),
        }
    })
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.hide();
    }
}
