//! The player's say in how time passes, and when the next frame is due.

use std::time::{Duration, Instant};

/// How many frames fast forward runs in the time of one.
const FAST: u32 = 8;
/// A host that is this late gives the time up, rather than rush to make it good.
const LATEST: Duration = Duration::from_millis(100);
const MOST_STEPS: u32 = 50;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Playing,
    Paused,
    Fast,
    Rewinding,
    Replaying,
    /// For input from the terminal.
    Waiting,
    Finished,
    Failed,
}

#[derive(Clone, Copy, Debug)]
pub enum Control {
    /// Whether anybody is looking. If not, time stands still.
    Watch(bool),
    Pause(bool),
    /// Pauses, after one more frame.
    Step,
    Fast(bool),
    Rewind(bool),
}

pub(super) struct Controls {
    is_watched: bool,
    is_paused: bool,
    is_fast: bool,
    is_rewinding: bool,
    steps: u32,
    due: Instant,
}

impl Controls {
    pub fn new() -> Self {
        Self {
            is_watched: false,
            is_paused: false,
            is_fast: false,
            is_rewinding: false,
            steps: 0,
            due: Instant::now(),
        }
    }

    pub fn obey(&mut self, control: Control) {
        match control {
            Control::Watch(is_on) => self.is_watched = is_on,
            Control::Pause(is_on) => (self.is_paused, self.steps) = (is_on, 0),
            Control::Step => (self.is_paused, self.steps) = (true, MOST_STEPS.min(self.steps + 1)),
            Control::Fast(is_on) => self.is_fast = is_on,
            Control::Rewind(is_on) => self.is_rewinding = is_on,
        }
    }

    pub fn motion(&self) -> Motion {
        match self {
            Self { is_rewinding: true, .. } => Motion::Rewinding,
            Self { is_watched: false, .. } => Motion::Paused,
            Self { is_fast: true, .. } => Motion::Fast,
            Self { is_paused: true, .. } => Motion::Paused,
            _ => Motion::Playing,
        }
    }

    /// When time next moves, unless it is to stand still.
    pub fn deadline(&self) -> Option<Instant> {
        (self.motion() != Motion::Paused || self.steps > 0).then_some(self.due)
    }

    /// Time is moving by a frame, which really lasts for `period`.
    pub fn tick(&mut self, period: Duration) {
        let now = Instant::now();
        let from = if now > self.due + LATEST { now } else { self.due };
        self.due = from + if self.motion() == Motion::Fast { period / FAST } else { period };
        self.steps = self.steps.saturating_sub(1);
    }

    pub fn shows(&self, frame: u32) -> bool {
        self.motion() != Motion::Fast || frame.is_multiple_of(FAST)
    }
}
