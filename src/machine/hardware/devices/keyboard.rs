//! The keyboard and the Kempston joystick, worked by a script. It also times what a script sends
//! to a machine that has neither.

use std::collections::VecDeque;

use crate::image::FRAMES_PER_SECOND;
use crate::machine::hardware::timing::Clock;
use crate::machine::keys::Keys;
use crate::machine::script::Action;

#[derive(Clone, Default)]
pub struct Keyboard {
    down: Keys,
    actions: VecDeque<Action>,
    /// When the first of `actions` is due.
    due: u64,
    /// When the script that is playing began.
    began: u64,
    is_listening: bool,
    /// A frame, and how often the six middle half-rows have been read in it.
    middle_reads: (u64, u32),
    /// The last frame in which that was more often than by the ROM's interrupt.
    own_scan: Option<u64>,
    /// Whether a person is there, who may yet press any key.
    pub is_attended: bool,
    /// Whether a read of the ports now would be the program's own wish to know the keys.
    pub read_is_request: bool,
}

impl Keyboard {
    pub fn play(&mut self, actions: impl IntoIterator<Item = Action>, clock: &Clock) {
        if self.actions.is_empty() {
            self.due = self.due.max(clock.now());
        }
        self.play_on([Action::Begin].into_iter().chain(actions), clock);
    }

    /// As if the last script had had `actions` at its end all along.
    pub fn play_on(&mut self, actions: impl IntoIterator<Item = Action>, clock: &Clock) {
        self.actions.extend(actions);
        self.advance(clock);
    }

    /// Takes the byte that is to be sent now, if there is one.
    pub fn take_due_byte(&mut self, clock: &Clock) -> Option<u8> {
        let is_due = self.due <= clock.now() && matches!(self.actions.front()?, Action::Send(_));
        is_due.then(|| self.take_next_byte(clock))?
    }

    /// Takes the next byte that is to be sent, however far off that is.
    pub fn take_next_byte(&mut self, clock: &Clock) -> Option<u8> {
        let (at, byte) = self.actions.iter().enumerate().find_map(|(at, action)| match action {
            Action::Send(byte) => Some((at, *byte)),
            _ => None,
        })?;
        self.actions.drain(..=at);
        self.advance(clock);
        Some(byte)
    }

    pub fn abandon_script(&mut self) {
        self.actions.clear();
    }

    /// Does what is due.
    pub fn advance(&mut self, clock: &Clock) {
        while let Some(&action) = self.actions.front()
            && self.due <= clock.now()
        {
            let frames = |count: u32| u64::from(count) * u64::from(clock.timing.frame);
            match action {
                Action::AwaitRequest => {
                    self.is_listening = true;
                    return;
                }
                Action::Foresee | Action::Send(_) => return,
                Action::Begin => self.began = self.due,
                Action::Down(keys) => self.down = self.down.with(keys),
                Action::Up(keys) => self.down = self.down.without(keys),
                Action::Wait(count) => self.due += frames(count),
                Action::At(frame) => self.due = self.due.max(self.began + frames(frame)),
            }
            self.actions.pop_front();
        }
    }

    /// Whether the script waits for [`Self::type_first_key`].
    pub fn needs_foresight(&self, clock: &Clock) -> bool {
        self.actions.front() == Some(&Action::Foresee) && self.due <= clock.now()
    }

    /// Makes this a keyboard that presses nothing more, and only counts two requests.
    pub fn rehearse(&mut self) {
        self.actions = Action::READINESS.into();
    }

    /// In a rehearsal, when the first request came, unless there has been none or a second.
    pub fn lone_request(&self, clock: &Clock) -> Option<u64> {
        (self.actions.len() == 1).then(|| self.due - u64::from(clock.timing.frame))
    }

    /// Has the first key go down at `time`, or else like any other, when the program is ready.
    pub fn type_first_key(&mut self, time: Option<u64>) {
        self.actions.pop_front();
        if let Some(time) = time {
            self.actions.drain(..Action::READINESS.len());
            self.due = self.due.max(time);
        }
    }

    pub fn is_done(&self) -> bool {
        self.actions.is_empty()
    }

    /// Whether the script has yet to put a key down.
    pub fn has_more_keys(&self) -> bool {
        self.actions.iter().any(|action| matches!(action, Action::Down(_)))
    }

    /// Whether the script waits for the program to ask for a key.
    pub fn is_listening(&self) -> bool {
        self.is_listening
    }

    pub fn next_event(&self) -> u64 {
        if self.is_done() || self.is_listening { u64::MAX } else { self.due }
    }

    /// Hears that the program wants a key.
    pub fn request(&mut self, clock: &Clock) {
        if self.is_listening() {
            self.actions.pop_front();
            (self.due, self.is_listening) = (clock.now(), false);
            self.advance(clock);
        }
    }

    /// The five key bits of the half-rows that `port` selects; a key that is down gives 0.
    pub fn read(&mut self, port: u16, clock: &Clock) -> u8 {
        if self.read_is_request {
            self.request(clock);
        }
        // The ROM's test for BREAK reads the other two.
        if !port & 0x7E00 != 0 {
            let before = if self.middle_reads.0 == clock.frame { self.middle_reads.1 } else { 0 };
            self.middle_reads = (clock.frame, before + 1);
            self.own_scan = (before >= 6).then_some(clock.frame).or(self.own_scan);
        }
        let selected = (0..8).filter(|row| port & 0x100 << row == 0);
        !selected.fold(0, |bits, row| bits | self.down.row(row)) & 0x1F
    }

    /// Whether the program has read the keys for itself within the last second.
    pub fn is_scanned_by_program(&self, clock: &Clock) -> bool {
        self.own_scan.is_some_and(|frame| clock.frame < frame + FRAMES_PER_SECOND)
    }

    pub fn read_joystick(&mut self, clock: &Clock) -> u8 {
        self.request(clock);
        self.down.row(Keys::JOYSTICK_ROW)
    }

    pub fn footprint(&self) -> usize {
        self.actions.len() * size_of::<Action>()
    }
}
