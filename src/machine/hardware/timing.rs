//! Time: the clock, and what the display is doing at each moment of a frame.

use crate::formats::scr;
use crate::image::{Timing, Waits};

/// The part of a line in which the picture is read from memory.
const PICTURE_TSTATES: u32 = 128;

/// Where in the screen's 6,912 bytes the display is reading at `tstate`, if it is.
pub fn display_fetch(timing: &Timing, tstate: u32) -> Option<usize> {
    let since = tstate.checked_sub(timing.first_pixel)?;
    let (y, along) = (since / timing.line, since % timing.line);
    if y >= scr::HEIGHT || along >= PICTURE_TSTATES {
        return None;
    }
    let column = along / 8 * 2 + along % 8 / 4;
    match along % 8 {
        2 | 4 => Some(scr::pixel_offset(y, column)),
        3 | 5 => Some(scr::attribute_offset(y, column)),
        _ => None,
    }
}

/// The T-state at which an access to contended memory that is due at `tstate` can start.
#[inline(always)]
pub fn after_wait(waits: &Waits, tstate: u32) -> u32 {
    // The table ends in the bottom border, where there is no wait.
    tstate + u32::from(waits[(tstate as usize).min(waits.len() - 1)])
}

/// The time, counted by frames.
#[derive(Clone)]
pub struct Clock {
    pub timing: &'static Timing,
    /// Frame interrupts so far.
    pub frame: u64,
    /// Usually the first frame's is taken to be over, so that a short program runs undisturbed.
    pub has_first_interrupt: bool,
    /// Since this frame's interrupt. It passes the frame's length by at most one instruction.
    pub tstate: u32,
    /// How long the CPU has waited in HALTs.
    pub halted: u64,
    /// What `tstate` was at time zero.
    start: u32,
}

impl Clock {
    pub fn new(timing: &'static Timing, tstate: u32) -> Self {
        let tstate = tstate % timing.frame;
        Self { timing, frame: 0, has_first_interrupt: false, tstate, halted: 0, start: tstate }
    }

    pub fn now(&self) -> u64 {
        self.frame * u64::from(self.timing.frame) + u64::from(self.tstate) - u64::from(self.start)
    }

    /// The value of `tstate` at `time`, or at the frame's end if that is sooner.
    pub fn deadline(&self, time: u64) -> u32 {
        let left = time.saturating_sub(self.now());
        left.saturating_add(self.tstate.into()).min(self.timing.frame.into()) as u32
    }

    pub fn is_interrupting(&self) -> bool {
        self.tstate < self.timing.interrupt && (self.frame > 0 || self.has_first_interrupt)
    }
}
