//! All that passes between a program that is played and the world.

use std::time::Instant;

use super::controls::{Control, Motion};
use super::recording::Recording;
use super::sight::Sight;
use crate::machine::{KeyScript, Keys, Machine, Picture};
use crate::run::{Guard, Session};
use crate::source::{Diagnostics, Sources};

/// A program that is ready for its first instruction.
pub struct Program {
    pub session: Session,
    pub sources: Sources,
    pub guards: Vec<Guard>,
    /// What its machine has been given to type already.
    pub keys: KeyScript,
    pub is_model_chosen: bool,
}

pub enum Command {
    /// These keys are down now, and no others.
    Hold(Keys),
    /// Bytes from a terminal.
    Send(Vec<u8>),
    Control(Control),
    Reset,
    /// Starts another program. If it `replays`, that gets the keys so far at full speed.
    Load {
        program: Box<Program>,
        replays: bool,
    },
    Quit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Status {
    pub motion: Motion,
    pub frame: u32,
    /// The T-states of the last frame in which the CPU was not halted.
    pub busy: u64,
}

pub enum Update {
    Sight(Sight),
    /// Samples at 44,100 Hz, which follow the last unless there has been a silence.
    Sound(Vec<i16>),
    Status(Status),
}

/// How far the play has got.
pub struct Moment<'a> {
    pub machine: &'a Machine,
    pub(super) recording: &'a Recording,
    pub(super) frame: u32,
    /// Whether the program has stopped in the course of the next frame.
    pub(super) is_in_frame: bool,
}

impl Moment<'_> {
    /// How many frames a run needs to get here.
    pub fn frames(&self) -> u32 {
        self.frame + u32::from(self.is_in_frame)
    }

    /// The text of a key script that leads here.
    pub fn script(&self) -> String {
        self.recording.script(self.frames())
    }

    /// What a run that ends here has for its screenshot.
    pub fn picture(&self) -> Picture {
        let drawn = self.machine.last_frame().filter(|_| !self.is_in_frame);
        drawn.cloned().unwrap_or_else(|| self.machine.still_picture())
    }
}

pub trait Audience {
    fn show(&mut self, update: Update);

    /// Shows why the program has failed, or warnings about it.
    fn report(&mut self, diagnostics: &Diagnostics, sources: &Sources);

    /// Keeps the block file, which the program has changed.
    fn keep_blocks(&mut self, contents: &[u8]);

    /// Gives the next command, or `None` if there has been none by the `deadline`.
    fn command(&mut self, deadline: Option<Instant>, moment: &Moment<'_>) -> Option<Command>;
}
