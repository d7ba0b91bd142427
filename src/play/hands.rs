//! Spreads a person's keystrokes over frames, so that a program sees each however quick it was.

use std::collections::VecDeque;

use crate::machine::{KeyReader, Keys};

/// A program may look at the keys only every few frames.
const LEAST_PRESS: usize = 3;
/// The ROM takes a key that has been up for fewer frames to be still held.
const ROM_MEMORY: usize = 5;
const TEXT_MEMORY: u32 = 25;
const MOST_WAITING: usize = 256;

#[derive(Default)]
pub(super) struct Hands {
    /// Each set of keys that has been held, and is yet to be.
    waiting: VecDeque<Keys>,
    /// What was down in the last frames, newest first.
    past: [Keys; ROM_MEMORY],
    /// Those that are held, but have made way for a later one.
    lifted: Keys,
    /// For how many more frames the program is taken to read text, though it may look busy.
    text_frames: u32,
}

impl Hands {
    pub fn hold(&mut self, keys: Keys) {
        // The newest is never lost, or a key would stick.
        self.waiting.truncate(MOST_WAITING);
        self.waiting.push_back(keys);
    }

    /// Forgets all but what is held in the end.
    pub fn hurry(&mut self) {
        let last = self.waiting.pop_back().unwrap_or(self.past[0]);
        *self = Self { past: [last; ROM_MEMORY], ..Self::default() };
    }

    pub fn next_frame(&mut self, reader: KeyReader) -> Keys {
        self.text_frames = match reader {
            KeyReader::Text => TEXT_MEMORY,
            _ => self.text_frames.saturating_sub(1),
        };
        let reader = if self.text_frames > 0 { KeyReader::Text } else { reader };
        let mut down = self.past[0];
        while let Some(&held) = self.waiting.front() {
            let mut lifted = self.lifted.without(self.lifted.without(held));
            let pressed = held.without(lifted).without(down);
            // The ROM takes two keys at once for none, and a typist's fingers overlap.
            if reader == KeyReader::Text && !pressed.characters().is_empty() {
                lifted = held.characters().without(pressed);
            }
            let next = held.without(lifted);
            let is_brief = |then: &Keys| !down.without(next).without(*then).is_empty();
            let is_remembered = self.past[0].overlaps(pressed)
                || reader != KeyReader::Ports
                    && self.past.iter().any(|then| then.overlaps(pressed.characters()));
            if is_remembered || self.past[..LEAST_PRESS].iter().any(is_brief) {
                break;
            }
            (down, self.lifted) = (next, lifted);
            self.waiting.pop_front();
            // The next frame shows what the ROM and the program have made of that key.
            if reader != KeyReader::Ports && !pressed.characters().is_empty() {
                break;
            }
        }
        self.past.rotate_right(1);
        self.past[0] = down;
        down
    }
}

#[cfg(test)]
mod tests {
    use super::KeyReader::{Ports, Rom, Text};
    use super::*;

    /// What each frame has of keys that all came at once. A dot is none.
    fn spread(held: &[&str], reader: KeyReader, frames: usize) -> String {
        let mut hands = Hands::default();
        held.iter().for_each(|names| hands.hold(names.parse().unwrap_or_default()));
        let frames = (0..frames).map(|_| format!("{:.<1}", hands.next_frame(reader).to_string()));
        frames.collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_tap_lasts_three_frames() {
        assert_eq!(spread(&["a", "", "b", ""], Ports, 7), "a a a b b b .");
    }

    #[test]
    fn a_second_tap_waits_until_the_first_is_forgotten() {
        assert_eq!(spread(&["a", "", "a", ""], Ports, 8), "a a a . a a a .");
        assert_eq!(spread(&["a", "", "a", ""], Rom, 9), "a a a . . . . . a");
    }

    #[test]
    fn only_text_has_one_key_at_a_time() {
        assert_eq!(spread(&["a", "a+b"], Ports, 2), "a+b a+b");
        assert_eq!(spread(&["a", "a+b"], Rom, 2), "a a+b");
        assert_eq!(spread(&["a", "a+b", "b", "b+c", ""], Text, 10), "a a a b b b c c c .");
    }
}
