//! One thing in a tape file.

use super::block::TapeBlock;
use super::pulse::{MILLISECOND, Pulse, Start};
use super::signal::{Data, Signal};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TapePart {
    Recording(Recording),
    Stop,
    StopIf48K,
    /// Whether the next pulse is high.
    Level(bool),
    /// So many parts on from this one, as are the targets of a call.
    Jump(i16),
    /// How many times the parts up to the next [`Self::LoopEnd`] are played.
    LoopStart(u16),
    LoopEnd,
    Call(Vec<i16>),
    Return,
    /// Something that makes no sound: what it is called, and any text that it holds.
    Note(&'static str, String),
    /// Where the file stops making sense.
    Unreadable,
}

impl TapePart {
    /// `block` as the ROM saves it.
    pub fn standard(block: TapeBlock) -> Self {
        Self::Recording(Recording { signal: Signal::Data(Data::standard(block)), pause: 1000 })
    }

    /// Bytes after a leader, at whatever speed.
    pub fn data(&self) -> Option<&Data> {
        match self {
            Self::Recording(Recording { signal: Signal::Data(data), .. }) => {
                data.coding.leader.and(Some(data))
            }
            _ => None,
        }
    }

    /// Whether its bytes may go on in the parts that follow, with no pause and no new leader.
    pub fn is_continued<'a>(&self, rest: impl Iterator<Item = &'a Self>) -> bool {
        self.runs_into(rest).is_some_and(|next| next.data().is_none())
    }

    /// The part that follows with no pause, unless the signal ends there.
    pub fn runs_into<'a>(&self, mut rest: impl Iterator<Item = &'a Self>) -> Option<&'a Self> {
        let goes_on = |next: &&Self| match next {
            Self::Recording(_) => next.is_audible(),
            Self::Stop | Self::Unreadable => false,
            _ => true,
        };
        matches!(self, Self::Recording(Recording { pause: 0, .. })).then_some(())?;
        rest.find(|part| !matches!(part, Self::Note(..))).filter(goes_on)
    }

    pub fn is_audible(&self) -> bool {
        matches!(self, Self::Recording(recording) if recording.signal.end() > 0)
    }
}

/// A signal and the silence after it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recording {
    pub signal: Signal,
    /// In milliseconds.
    pub pause: u16,
}

impl Recording {
    /// The pulse at `index`, and the index of the next. A pause is low, but for a first millisecond
    /// that finishes the last pulse.
    pub(super) fn pulse(&self, index: u64) -> Option<(Pulse, u64)> {
        let pulse = match index.checked_sub(self.signal.end()) {
            None => return Some(self.signal.pulse(index)),
            Some(_) if self.pause == 0 => return None,
            Some(0) if self.signal.is_sampled() => Pulse::held(MILLISECOND, Start::Opposite),
            Some(0) => Pulse::held(MILLISECOND, Start::Usual),
            Some(1) => Pulse::held(u64::from(self.pause - 1) * MILLISECOND, Start::Low),
            Some(_) => return None,
        };
        Some((pulse, index + 1))
    }
}
