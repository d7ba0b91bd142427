//! The tape deck, which nobody is there to start or stop.
//!
//! It starts when a program listens to the EAR socket, and then keeps time whether or not the program
//! goes on listening, until the tape comes to a rest. It works out where the tape is only when the
//! socket is read. It notices only that the ULA is being polled: whether that is for the socket or
//! for the keys is not its business.

use crate::formats::{Cue, Player, Upcoming};
use crate::z80::Address;

/// Reads of the ULA are polling when there are so many, each within so many T-states of the last.
/// A scan of the keyboard is eight.
const POLLING_READS: u32 = 10;
const POLLING_GAP: u64 = 1000;
/// The tape's last level lasts this long after it stops, so that the last edge is heard.
const ECHO_TSTATES: u64 = 3500;
/// How long polling that was not for the tape is taken to stay so.
const DISREGARD_TSTATES: u64 = 250_000;

#[derive(Clone, Default)]
pub struct Deck {
    pub player: Player,
    /// When the present pulse ends, if the tape is moving.
    pulse_end: Option<u64>,
    /// Whether it moves because a loader is listening.
    is_wanted: bool,
    echo_end: u64,
    last_read: u64,
    quick_reads: u32,
    disregards_until: u64,
    /// The port that is being polled, until that has been looked into.
    pub polled: Option<u16>,
    /// An IN that is known to be a loader's.
    pub reader: Option<Address>,
    /// When a loader last heard something other than a pause.
    pub heard_at: Option<u64>,
    /// What is wrong with the last damaged part that was read.
    pub fault: Option<String>,
}

impl Deck {
    pub fn with(player: Player) -> Self {
        Self { player, ..Self::default() }
    }

    /// The level at the socket, for a read of `port`; `None` if nothing is playing.
    pub fn read(&mut self, port: u16, now: u64) -> Option<bool> {
        if self.player.is_at_end() && now >= self.echo_end {
            return None;
        }
        self.play_until(now);
        let is_quick = now - self.last_read <= POLLING_GAP;
        self.quick_reads = if is_quick { self.quick_reads.saturating_add(1) } else { 1 };
        self.last_read = now;
        if self.is_being_heard() {
            self.heard_at = Some(now);
        } else if !self.is_wanted && self.is_polled() && now >= self.disregards_until {
            self.polled = Some(port);
        }
        (self.pulse_end.is_some() || now < self.echo_end).then(|| self.player.level())
    }

    pub fn is_being_heard(&self) -> bool {
        self.is_wanted && self.is_polled() && self.player.is_in_signal()
    }

    fn is_polled(&self) -> bool {
        self.quick_reads >= POLLING_READS
    }

    pub fn play_until(&mut self, now: u64) {
        while let Some(end) = self.pulse_end.filter(|end| *end <= now) {
            match self.player.play() {
                Cue::Pulse(length) => self.pulse_end = Some(end + length),
                Cue::Rest => {
                    self.stop();
                    self.echo_end = end + ECHO_TSTATES;
                }
            }
        }
    }

    /// Starts for a loader. False if the tape is too damaged to go on.
    pub fn start(&mut self, now: u64) -> bool {
        if let Upcoming::Damage(fault) = self.player.upcoming() {
            self.fault = Some(fault.into());
            self.disregard(now);
            return false;
        }
        self.is_wanted = true;
        self.run_on(now);
        true
    }

    /// Moves on to the next rest, with nobody known to be listening.
    pub fn run_on(&mut self, now: u64) {
        self.pulse_end.get_or_insert(now);
    }

    pub fn stop(&mut self) {
        (self.pulse_end, self.is_wanted) = (None, false);
    }

    pub fn disregard(&mut self, now: u64) {
        self.disregards_until = now + DISREGARD_TSTATES;
    }
}
