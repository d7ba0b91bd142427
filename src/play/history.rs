//! The past: what it looked like, for rewinding, and checkpoints from which to get there again.

use std::collections::VecDeque;

use super::sight::Sight;
use crate::run::{Instruments, Session};

/// Each of the two kinds keeps within this many bytes, by dropping its oldest.
const MEMORY_BOUND: usize = 32 << 20;
const CHECKPOINT_FRAMES: u32 = 250;
/// Rewinding shows one glimpse a frame, and so is this many times as fast as playing.
const GLIMPSE_FRAMES: u32 = 2;
/// A checkpoint does not draw, and the beam needs this long to have drawn a whole frame.
pub(super) const DRAWING_FRAMES: u32 = 2;

/// The end of one frame.
#[derive(Clone)]
pub(super) struct Glimpse {
    pub frame: u32,
    /// How many moves had been made.
    pub moves: usize,
    pub sight: Sight,
}

#[derive(Clone)]
pub(super) struct Checkpoint {
    pub at: Glimpse,
    pub session: Session,
    pub instruments: Option<Instruments>,
}

pub(super) struct History {
    start: Checkpoint,
    checkpoints: Recent<Checkpoint>,
    glimpses: Recent<Glimpse>,
}

impl History {
    pub fn new(start: Checkpoint) -> Self {
        Self { start, checkpoints: Recent::new(), glimpses: Recent::new() }
    }

    pub fn wants_checkpoint(&self, frame: u32) -> bool {
        frame >= self.checkpoint_before(u32::MAX).at.frame + CHECKPOINT_FRAMES
    }

    pub fn add_checkpoint(&mut self, mut checkpoint: Checkpoint) {
        checkpoint.session.machine.set_drawing(false);
        checkpoint.session.machine.stop_recording();
        let guards = checkpoint.instruments.as_ref().map_or(0, Instruments::footprint);
        let size = checkpoint.session.footprint() + guards + checkpoint.at.sight.footprint();
        self.checkpoints.push(checkpoint, size);
    }

    /// The last one from which `frame` can be reached and drawn.
    pub fn checkpoint_before(&self, frame: u32) -> &Checkpoint {
        self.checkpoints.last(|it| it.at.frame + DRAWING_FRAMES <= frame).unwrap_or(&self.start)
    }

    pub fn add_glimpse(&mut self, mut glimpse: Glimpse) {
        let last = self.glimpses.last(|_| true);
        if last.is_none_or(|last| glimpse.frame >= last.frame + GLIMPSE_FRAMES) {
            let same = last.map(|last| &last.sight).filter(|&sight| *sight == glimpse.sight);
            let size = if same.is_some() { 0 } else { glimpse.sight.footprint() };
            glimpse.sight = same.cloned().unwrap_or(glimpse.sight);
            self.glimpses.push(glimpse, size);
        }
    }

    pub fn glimpse_before(&self, frame: u32) -> Option<&Glimpse> {
        self.glimpses.last(|it| it.frame < frame)
    }

    pub fn forget_after(&mut self, frame: u32) {
        self.checkpoints.pop_while(|it| it.at.frame > frame);
        self.glimpses.pop_while(|it| it.frame > frame);
    }
}

/// Items in order of time, each with its size.
struct Recent<T> {
    items: VecDeque<(T, usize)>,
    size: usize,
}

impl<T> Recent<T> {
    fn new() -> Self {
        Self { items: VecDeque::new(), size: 0 }
    }

    fn push(&mut self, item: T, allocated: usize) {
        let size = size_of::<(T, usize)>() + allocated;
        self.items.push_back((item, size));
        self.size += size;
        while self.size > MEMORY_BOUND {
            self.size -= self.items.pop_front().map_or(self.size, |(_, size)| size);
        }
    }

    /// The last of the first items that are `early`.
    fn last(&self, is_early: impl Fn(&T) -> bool) -> Option<&T> {
        let count = self.items.partition_point(|(item, _)| is_early(item));
        self.items.get(count.checked_sub(1)?).map(|(item, _)| item)
    }

    fn pop_while(&mut self, is_late: impl Fn(&T) -> bool) {
        while let Some((_, size)) = self.items.pop_back_if(|(item, _)| is_late(item)) {
            self.size -= size;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_oldest_items_make_room() {
        let mut recent = Recent::new();
        (1..=5).for_each(|item| recent.push(item, MEMORY_BOUND / 4));
        assert_eq!(recent.items.iter().map(|(item, _)| *item).collect::<Vec<u32>>(), [3, 4, 5]);
    }
}
