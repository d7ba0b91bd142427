//! Spreads a person's keystrokes over frames, so that a program sees each however quick it was.

use std::collections::VecDeque;

use crate::machine::Keys;

/// A program may look at the keys only every few frames.
const LEAST_PRESS: usize = 3;
/// The ROM takes a key that has been up for fewer frames to be still held.
const ROM_MEMORY: usize = 5;
const MOST_WAITING: usize = 256;

#[derive(Default)]
pub(super) struct Hands {
    /// Each set of keys that has been held, and is yet to be.
    waiting: VecDeque<Keys>,
    /// What was down in the last frames, newest first.
    past: [Keys; ROM_MEMORY],
}

impl Hands {
    pub fn hold(&mut self, keys: Keys) {
        // The newest is never lost, or a key would stick.
        self.waiting.truncate(MOST_WAITING);
        self.waiting.push_back(keys);
    }

    /// While time stands still, keys are not to be saved up.
    pub fn keep_last_tap(&mut self) {
        self.waiting.drain(..self.waiting.len().saturating_sub(2));
    }

    /// Forgets all but what is held in the end.
    pub fn hurry(&mut self) {
        let last = self.waiting.pop_back().unwrap_or(self.past[0]);
        *self = Self { waiting: [last].into(), past: Default::default() };
    }

    /// The keys for the next frame, which may be read `by_rom`.
    pub fn next_frame(&mut self, by_rom: bool) -> Keys {
        let mut down = self.past[0];
        while let Some(&next) = self.waiting.front() {
            let (pressed, released) = (next.without(down), down.without(next));
            let is_brief = |then: &Keys| !released.without(*then).is_empty();
            let is_remembered = self.past[0].overlaps(pressed)
                || by_rom && self.past.iter().any(|then| then.overlaps(pressed.unshifted()));
            if is_remembered || self.past[..LEAST_PRESS].iter().any(is_brief) {
                break;
            }
            down = next;
            self.waiting.pop_front();
        }
        self.past.rotate_right(1);
        self.past[0] = down;
        down
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What each frame has of keys that all came at once. A dot is none.
    fn spread(held: &[&str], by_rom: bool, frames: usize) -> String {
        let mut hands = Hands::default();
        held.iter().for_each(|names| hands.hold(names.parse().unwrap_or_default()));
        let frames = (0..frames).map(|_| format!("{:.<1}", hands.next_frame(by_rom).to_string()));
        frames.collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_tap_lasts_three_frames() {
        assert_eq!(spread(&["a", "", "b", ""], false, 7), "a a a b b b .");
        assert_eq!(spread(&["a", "a+b"], false, 2), "a+b a+b");
    }

    #[test]
    fn a_second_tap_waits_until_the_first_is_forgotten() {
        assert_eq!(spread(&["a", "", "a", ""], false, 8), "a a a . a a a .");
        assert_eq!(spread(&["a", "", "a", ""], true, 9), "a a a . . . . . a");
    }
}
