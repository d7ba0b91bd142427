//! A place on a tape, which moves on as the tape's own jumps, loops and calls say.

use super::block::TapeBlock;
use super::part::{Recording, TapePart};
use super::pulse::{Pulse, Start};
use super::reel::Tape;
use super::signal::Signal;

/// A loader has to wait through a pause of this many milliseconds, and so can wait a little longer.
const LONG_PAUSE: u16 = 100;
/// How much may be done that takes no time, so that no tape can go round for ever in an instant.
const MAX_EFFORT: u64 = 1 << 24;
/// The effort of loading a block again.
const RELOADING_EFFORT: u64 = 4096;

/// What a tape does next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cue {
    /// It stays at [`Player::level`] for so many T-states.
    Pulse(u64),
    /// It says to stop, or has come to a place where it can be stopped with nothing lost.
    Rest,
}

/// What is next on a tape.
pub enum Upcoming<'a> {
    /// A block that the ROM is sure to read, and what is wrong with it.
    Block(&'a TapeBlock, Option<&'a str>),
    /// Something else to hear.
    Signal,
    /// The place where it cannot go on, and why.
    Damage(&'a str),
    End,
}

#[derive(Clone, Default)]
pub struct Player {
    tape: Tape,
    is_for_48k: bool,
    part: usize,
    /// The index of the next pulse of that part.
    pulse: u64,
    level: bool,
    /// The level that the last pulse left.
    next_level: bool,
    /// Whether a pulse has been played since the last rest.
    is_under_way: bool,
    is_in_signal: bool,
    /// The first part of the open loop, and how many more times it is to be played.
    repeat: Option<(usize, u16)>,
    /// The part that has called, and how many of its calls have been made.
    call: Option<(usize, usize)>,
    has_gone_back: bool,
    effort: u64,
}

impl Player {
    /// At the start of `tape`, whose stops for a 48K count if `is_for_48k`.
    pub fn new(tape: Tape, is_for_48k: bool) -> Self {
        Self { tape, is_for_48k, ..Self::default() }
    }

    /// Whether the signal is high.
    pub fn level(&self) -> bool {
        self.level
    }

    /// Whether the present pulse is not part of a pause.
    pub fn is_in_signal(&self) -> bool {
        self.is_in_signal
    }

    pub fn is_at_end(&self) -> bool {
        self.part >= self.tape.entries().len()
    }

    /// False if all that is left is silence.
    pub fn may_have_more(&self) -> bool {
        let rest = self.tape.entries().iter().skip(self.part);
        let next_pulses = [self.pulse].into_iter().chain(std::iter::repeat(0));
        rest.zip(next_pulses).any(|(entry, pulse)| match &entry.part {
            TapePart::Recording(recording) => pulse < recording.signal.end(),
            TapePart::Note(..) | TapePart::Stop | TapePart::StopIf48K | TapePart::Level(_) => false,
            _ => true,
        })
    }

    /// Adds `block` to the end, as the ROM saves it.
    pub fn record(&mut self, block: TapeBlock) {
        self.tape.push(TapePart::standard(block), None);
    }

    pub fn play(&mut self) -> Cue {
        while self.can_go_on() {
            let TapePart::Recording(recording) = &self.tape.entries()[self.part].part else {
                if self.steer() && self.is_under_way {
                    break;
                }
                continue;
            };
            let Some((pulse, next)) = recording.pulse(self.pulse) else {
                let has_paused = recording.pause >= LONG_PAUSE;
                self.go_to(self.part + 1);
                if has_paused {
                    break;
                }
                continue;
            };
            let can_wait = || matches!(&recording.signal, Signal::Data(it) if it.has_long_leader());
            if self.pulse == 0 && self.is_under_way && can_wait() {
                break;
            }
            (self.is_in_signal, self.pulse) = (self.pulse < recording.signal.end(), next);
            self.sound(pulse);
            if pulse.length > 0 {
                self.is_under_way = true;
                return Cue::Pulse(pulse.length);
            }
            self.effort += 1;
        }
        (self.level, self.is_under_way, self.is_in_signal) = (self.next_level, false, false);
        Cue::Rest
    }

    /// Winds past silence, and past the rest of a block whose leader has been missed.
    pub fn wind_to_sound(&mut self) {
        while self.can_go_on() {
            let part = &self.tape.entries()[self.part].part;
            let TapePart::Recording(Recording { signal, pause }) = part else {
                self.steer();
                continue;
            };
            let data = part.data().filter(|data| data.suits_rom());
            if self.pulse < data.map_or(signal.end(), |data| data.lead_in() - 1) {
                return;
            }
            let is_left_low = *pause > 0;
            self.skip(signal.end().saturating_sub(self.pulse));
            if is_left_low {
                self.sound(Pulse::held(0, Start::Low));
            }
            self.is_under_way = false;
            self.go_to(self.part + 1);
        }
    }

    pub fn upcoming(&self) -> Upcoming<'_> {
        let Some(entry) = self.tape.entries().get(self.part) else { return Upcoming::End };
        match (entry.part.data(), entry.fault.as_deref()) {
            _ if self.effort > MAX_EFFORT => {
                Upcoming::Damage("the tape goes round and round with no time passing")
            }
            (Some(data), fault) if data.suits_rom() => Upcoming::Block(&data.block, fault),
            (_, Some(fault)) => Upcoming::Damage(fault),
            (_, None) => Upcoming::Signal,
        }
    }

    /// Whether the [`Upcoming::Block`] may have more bytes in the parts after it.
    pub fn is_block_continued(&self) -> bool {
        let mut parts = self.tape.entries().iter().skip(self.part).map(|entry| &entry.part);
        parts.next().is_some_and(|part| part.runs_into(parts).is_some())
    }

    /// Winds to just after so many `bytes` of the [`Upcoming::Block`].
    pub fn pass_bytes(&mut self, bytes: usize) {
        if let Some(data) = self.tape.entries()[self.part].part.data() {
            self.skip((data.lead_in() + 16 * bytes as u64).saturating_sub(self.pulse));
            self.effort += if self.has_gone_back { RELOADING_EFFORT } else { 0 };
        }
    }

    fn can_go_on(&self) -> bool {
        self.tape.entries().get(self.part).is_some_and(|entry| {
            let is_passable = entry.fault.is_none() || entry.part.data().is_some();
            is_passable && self.effort <= MAX_EFFORT
        })
    }

    /// Passes pulses that each end with an edge.
    fn skip(&mut self, pulses: u64) {
        self.pulse += pulses;
        self.next_level ^= pulses % 2 == 1;
        self.level = self.next_level;
    }

    fn sound(&mut self, pulse: Pulse) {
        self.level = match pulse.start {
            Start::Usual => self.next_level,
            Start::Same => self.level,
            Start::Opposite => !self.level,
            Start::Low => false,
            Start::High => true,
        };
        self.next_level = self.level != pulse.ends_with_edge;
    }

    /// Obeys a part that makes no sound, and says whether it is a stop.
    fn steer(&mut self) -> bool {
        let (entries, here) = (self.tape.entries(), self.part);
        let by = |from: usize, distance: i16| {
            from.checked_add_signed(distance.into()).unwrap_or(entries.len())
        };
        let (mut target, mut is_stop) = (here + 1, false);
        match &entries[here].part {
            TapePart::Stop => is_stop = true,
            TapePart::StopIf48K => is_stop = self.is_for_48k,
            TapePart::Level(is_high) => (self.level, self.next_level) = (*is_high, *is_high),
            TapePart::Jump(distance) => target = by(here, *distance),
            TapePart::LoopStart(times) => self.repeat = Some((target, times.saturating_sub(1))),
            TapePart::LoopEnd => {
                if let Some((first, more @ 1..)) = self.repeat.take() {
                    (target, self.repeat) = (first, Some((first, more - 1)));
                }
            }
            part @ (TapePart::Call(_) | TapePart::Return) => {
                let call =
                    if *part == TapePart::Return { self.call.take() } else { Some((here, 0)) };
                if let Some((caller, made)) = call
                    && let TapePart::Call(distances) = &entries[caller].part
                {
                    target = by(caller, distances.get(made).copied().unwrap_or(1));
                    self.call = (made < distances.len()).then_some((caller, made + 1));
                }
            }
            TapePart::Recording(_) | TapePart::Note(..) | TapePart::Unreadable => {}
        }
        self.go_to(target);
        is_stop
    }

    fn go_to(&mut self, part: usize) {
        self.has_gone_back |= part <= self.part;
        (self.part, self.pulse) = (part, 0);
        self.effort += 1;
    }
}
