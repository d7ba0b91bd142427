//! Drives a machine a frame at a time, and heeds the audience between frames.
//!
//! The cartridge's Forth keeps a driver for as long as a block runs, so it is the driver that
//! waits. To go to another moment it interrupts the run, and leaves the rest to the player.

use std::ops::ControlFlow::{self, Break, Continue};
use std::time::{Duration, Instant};

use super::audience::{Audience, Command, Moment, Program, Status, Update};
use super::controls::{Controls, Motion};
use super::hands::Hands;
use super::history::{Checkpoint, DRAWING_FRAMES, Glimpse, History};
use super::recording::Recording;
use super::sight::Sight;
use crate::forth::BLOCK_FILE;
use crate::machine::{Driver, Machine, Mixer, Stop};
use crate::run::{Instruments, end_of_frames};

/// How often a replay looks for commands.
const REPLAY_FRAMES: u32 = 250;
/// How much of a replay in a new program is drawn, and so can be rewound.
const REDRAWN_FRAMES: u32 = 500;
/// Bytes from the terminal that are kept while nothing runs.
const MOST_TYPED: usize = 64 << 10;

/// Why the present run is to be given up.
pub(super) enum Departure {
    Rewind(Glimpse),
    Reset,
    Load { program: Box<Program>, replays: bool },
    Quit,
}

/// The person's side, which outlasts any one run.
pub(super) struct Seat<'a> {
    pub audience: &'a mut dyn Audience,
    pub controls: Controls,
    pub hands: Hands,
    pub typed: Vec<u8>,
}

impl Seat<'_> {
    /// For keys that were meant for a moment that has gone.
    pub fn forget_waiting_keys(&mut self) {
        self.hands.hurry();
        self.typed.clear();
    }
}

/// One run, from a checkpoint on.
pub(super) struct Playback<'a, 'b> {
    pub seat: &'a mut Seat<'b>,
    pub recording: &'a mut Recording,
    pub history: &'a mut History,
    pub instruments: Option<Instruments>,
    pub departure: Option<Departure>,
    /// The time at which the program began.
    origin: u64,
    frame: u32,
    /// Up to this frame it is a replay, which is drawn from the other.
    target: u32,
    drawn_from: u32,
    /// The CPU's time in HALTs when the frame that is under way began.
    halted_before: Option<u64>,
    busy: u64,
    sight: Sight,
    mixer: Option<Mixer>,
}

impl<'a, 'b> Playback<'a, 'b> {
    pub fn new(
        from: &Checkpoint,
        target: u32,
        seat: &'a mut Seat<'b>,
        recording: &'a mut Recording,
        history: &'a mut History,
    ) -> Self {
        recording.go_back(from.at.moves);
        let is_seen = history.glimpse_before(target).is_some();
        Self {
            seat,
            recording,
            history,
            instruments: from.instruments.clone(),
            departure: None,
            origin: from.session.origin,
            frame: from.at.frame,
            target,
            drawn_from: target.saturating_sub(if is_seen {
                DRAWING_FRAMES
            } else {
                REDRAWN_FRAMES
            }),
            halted_before: None,
            busy: 0,
            sight: from.at.sight.clone(),
            mixer: None,
        }
    }

    /// Where the player means to be, which a replay may not have reached. A frame that has begun
    /// counts, since its keys may be what stopped the program.
    pub fn goal(&self) -> u32 {
        self.target.max(self.frame + u32::from(self.halted_before.is_some()))
    }

    pub fn glimpse(&self) -> Glimpse {
        Glimpse { frame: self.frame, moves: self.recording.made(), sight: self.sight.clone() }
    }

    pub fn moment<'m>(&'m self, machine: &'m Machine) -> Moment<'m> {
        let is_in_frame = self.halted_before.is_some();
        Moment { machine, recording: self.recording, frame: self.frame, is_in_frame }
    }

    /// Shows a program that has ended, until the audience wants something else.
    pub fn rest(&mut self, machine: &mut Machine, motion: Motion) {
        self.sight.print(&machine.take_last_output());
        if machine.description().ports.has_ula {
            self.sight = Sight::of(&machine.still_picture());
        }
        self.pass_on_effects(machine);
        self.seat.audience.show(Update::Sight(self.sight.clone()));
        while self.attend(machine, Some(motion)).is_continue() {}
        self.seat.forget_waiting_keys();
    }

    fn is_replaying(&self) -> bool {
        self.frame < self.target
    }

    fn drive(&mut self, machine: &mut Machine, is_resumable: bool) -> Stop {
        loop {
            if self.halted_before.is_none() {
                if is_resumable && self.history.wants_checkpoint(self.frame) {
                    return Stop::Limit;
                } else if self.departure.is_some() || self.begin_frame(machine).is_break() {
                    return Stop::Interrupted;
                }
            }
            let end = end_of_frames(machine, self.origin, u64::from(self.frame) + 1);
            let stop = match &mut self.instruments {
                Some(instruments) => machine.run_observed(end, instruments),
                None => machine.run(end),
            };
            self.sight.print(&machine.take_output());
            match stop {
                Stop::Limit => self.end_frame(machine),
                Stop::NeedsInput if self.await_input(machine).is_continue() => {}
                Stop::NeedsInput => return Stop::Interrupted,
                _ => return stop,
            }
        }
    }

    fn begin_frame(&mut self, machine: &mut Machine) -> ControlFlow<()> {
        if !self.is_replaying() {
            self.attend(machine, None)?;
            let keys = self.seat.hands.next_frame(machine.key_reader());
            match machine.description().ports.has_ula {
                true => self.recording.hold(self.frame, keys),
                false => self.recording.send(self.frame, &std::mem::take(&mut self.seat.typed)),
            }
        } else if self.frame % REPLAY_FRAMES == REPLAY_FRAMES - 1 {
            self.show_status(Motion::Replaying, self.frame);
            while self.obey_one(machine, Some(Instant::now()))? {}
        }
        self.recording.make_until(self.frame, machine);
        machine.set_drawing(self.frame >= self.drawn_from);
        let is_heard = machine.description().ports.has_ula
            && !self.is_replaying()
            && self.seat.controls.motion() == Motion::Playing;
        if !is_heard {
            machine.stop_recording();
        }
        self.mixer = is_heard.then(|| self.mixer.take().unwrap_or_else(|| machine.listen()));
        self.halted_before = Some(machine.halted_tstates());
        Continue(())
    }

    fn end_frame(&mut self, machine: &mut Machine) {
        let halted = machine.halted_tstates() - self.halted_before.take().unwrap_or_default();
        self.busy = machine.frame_length().saturating_sub(halted);
        self.frame += 1;
        // The beam's first frame may have begun before it did.
        let is_whole = self.drawn_from == 0 || self.frame >= self.drawn_from + DRAWING_FRAMES;
        if is_whole {
            machine.last_frame().into_iter().for_each(|it| self.sight = Sight::of(it));
            self.history.add_glimpse(self.glimpse());
        }
        if !self.is_replaying() {
            self.pass_on_effects(machine);
            if self.seat.controls.shows(self.frame) {
                self.seat.audience.show(Update::Sight(self.sight.clone()));
            }
        }
    }

    fn pass_on_effects(&mut self, machine: &mut Machine) {
        if let Some(mixer) = &mut self.mixer {
            self.seat.audience.show(Update::Sound(machine.hear(mixer)));
        }
        // A FLUSH is not kept half done.
        let is_done = !machine.is_writing_file() || self.halted_before.is_some();
        if let Some(contents) = is_done.then(|| machine.take_changed_file(BLOCK_FILE)).flatten() {
            self.seat.audience.keep_blocks(contents);
        }
    }

    fn await_input(&mut self, machine: &mut Machine) -> ControlFlow<()> {
        while !self.recording.make_next(machine) {
            self.target = self.frame;
            self.seat.audience.show(Update::Sight(self.sight.clone()));
            self.attend(machine, Some(Motion::Waiting))?;
            self.recording.send(self.frame + 1, &std::mem::take(&mut self.seat.typed));
        }
        Continue(())
    }

    /// Obeys commands until the next frame is due. A machine that `stands` for some reason has
    /// none due, but one that is waiting goes on when something has been typed.
    fn attend(&mut self, machine: &Machine, stands: Option<Motion>) -> ControlFlow<()> {
        let timing = machine.description().timing;
        let period = Duration::from_secs(timing.frame.into()) / timing.hertz;
        let mut reached: Option<Glimpse> = None;
        loop {
            let motion = self.seat.controls.motion();
            let is_rewinding = motion == Motion::Rewinding;
            if let Some(glimpse) = reached.take_if(|_| !is_rewinding) {
                return self.depart(Departure::Rewind(glimpse));
            } else if stands == Some(Motion::Waiting)
                && !is_rewinding
                && !self.seat.typed.is_empty()
            {
                return Continue(());
            }
            let stands = stands.filter(|_| !is_rewinding);
            let frame = reached.as_ref().map_or(self.frame, |it| it.frame);
            if motion == Motion::Paused {
                // Fast forward may have passed this frame over.
                self.seat.audience.show(Update::Sight(self.sight.clone()));
            }
            if stands.is_some() || is_rewinding || self.seat.controls.shows(frame) {
                self.show_status(stands.unwrap_or(motion), frame + u32::from(stands.is_some()));
            }
            if self.obey_one(machine, self.seat.controls.deadline().filter(|_| stands.is_none()))? {
                continue;
            }
            self.seat.controls.tick(period);
            if !is_rewinding {
                return Continue(());
            } else if let Some(glimpse) = self.history.glimpse_before(frame) {
                self.seat.audience.show(Update::Sight(glimpse.sight.clone()));
                reached = Some(glimpse.clone());
            }
        }
    }

    /// Says whether there was a command by the `deadline`.
    fn obey_one(&mut self, machine: &Machine, deadline: Option<Instant>) -> ControlFlow<(), bool> {
        let is_in_frame = self.halted_before.is_some();
        let moment = Moment { machine, recording: self.recording, frame: self.frame, is_in_frame };
        match self.seat.audience.command(deadline, &moment) {
            None => return Continue(false),
            Some(Command::Hold(keys)) => self.seat.hands.hold(keys),
            Some(Command::Send(bytes)) => {
                self.seat.typed.extend(bytes);
                self.seat.typed.truncate(MOST_TYPED);
            }
            Some(Command::Control(control)) => self.seat.controls.obey(control),
            Some(Command::Reset) => self.depart(Departure::Reset)?,
            Some(Command::Load { program, replays }) => {
                self.depart(Departure::Load { program, replays })?;
            }
            Some(Command::Quit) => self.depart(Departure::Quit)?,
        }
        Continue(true)
    }

    fn depart(&mut self, departure: Departure) -> ControlFlow<()> {
        self.departure = Some(departure);
        Break(())
    }

    fn show_status(&mut self, motion: Motion, frame: u32) {
        self.seat.audience.show(Update::Status(Status { motion, frame, busy: self.busy }));
    }
}

impl Driver for Playback<'_, '_> {
    fn run(&mut self, machine: &mut Machine) -> Stop {
        self.drive(machine, false)
    }

    /// It gives [`Stop::Limit`] when a checkpoint is due.
    fn run_resumably(&mut self, machine: &mut Machine) -> Stop {
        self.drive(machine, true)
    }
}
