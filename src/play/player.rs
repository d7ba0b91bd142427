//! Plays one run after another, as resets, rewinds and new programs ask.

use super::audience::{Audience, Program, Update};
use super::controls::{Controls, Motion};
use super::hands::Hands;
use super::history::{Checkpoint, Glimpse, History};
use super::playback::{Departure, Playback, Seat};
use super::recording::Recording;
use super::sight::Sight;
use crate::cartridge::{Cartridge, Event};
use crate::machine::Stop;
use crate::run::{Atlas, Instruments, Session};
use crate::source::{Diagnostic, Diagnostics};

pub struct Played {
    pub script: String,
    /// Whether the player has pressed or typed anything in it.
    pub has_moves: bool,
}

/// Plays until the audience quits, and gives what was then being played.
pub fn play(mut program: Program, audience: &mut dyn Audience) -> Played {
    let (controls, hands) = (Controls::new(), Hands::default());
    let mut seat = Seat { audience, controls, hands, typed: Vec::new() };
    let mut recording = Recording::new(program.keys.clone());
    let (mut history, mut target) = (History::new(start_of(&program)), 0);
    loop {
        let from = history.checkpoint_before(target).clone();
        if target == 0 {
            seat.audience.show(Update::Sight(from.at.sight.clone()));
        }
        let mut playback = Playback::new(&from, target, &mut seat, &mut recording, &mut history);
        let mut session = from.session;
        run(&mut session, &mut program, &mut playback);
        let goal = playback.goal();
        match playback.departure.take().unwrap_or(Departure::Quit) {
            Departure::Quit => {
                let has_moves = playback.recording.made() > 0;
                return Played { script: playback.moment(&session.machine).script(), has_moves };
            }
            Departure::Rewind(glimpse) => {
                seat.forget_waiting_keys();
                recording.keep_only(glimpse.moves);
                target = glimpse.frame;
                history.forget_after(target);
            }
            Departure::Reset => {
                seat.forget_waiting_keys();
                recording.keep_only(0);
                target = 0;
                history.forget_after(target);
            }
            Departure::Load { program: new, replays } => {
                program = *new;
                recording.opening = program.keys.clone();
                (history, target) = (History::new(start_of(&program)), goal);
                if !replays {
                    seat.forget_waiting_keys();
                    recording.keep_only(0);
                    target = 0;
                }
            }
        }
    }
}

fn start_of(program: &Program) -> Checkpoint {
    let mut session = program.session.clone();
    session.machine.attend();
    let mut instruments = Instruments::guarding(&program.guards);
    instruments.iter_mut().for_each(|it| it.learn(&session.image, &session.machine));
    let sight = match session.machine.description().ports.has_ula {
        true => Sight::of(&session.machine.still_picture()),
        false => Sight::blank_terminal(),
    };
    Checkpoint { at: Glimpse { frame: 0, moves: 0, sight }, session, instruments }
}

/// Comes back when `playback` has a departure.
fn run(session: &mut Session, program: &mut Program, playback: &mut Playback<'_, '_>) {
    let mut has_advised = false;
    loop {
        let event = session.advance(&mut program.sources, playback);
        if playback.departure.is_some() {
            return;
        }
        let cartridge = session.cartridge.as_mut();
        let mut said = cartridge.map_or_else(Diagnostics::default, |it| it.take_diagnostics());
        let is_over = match event {
            Event::Stopped(Stop::Limit) => {
                let (at, instruments) = (playback.glimpse(), playback.instruments.clone());
                playback.history.add_checkpoint(Checkpoint {
                    at,
                    session: session.clone(),
                    instruments,
                });
                false
            }
            Event::Changed => {
                let instruments = playback.instruments.iter_mut();
                instruments.for_each(|it| it.learn(&session.image, &session.machine));
                false
            }
            Event::Debug(_) => {
                said.push(Diagnostic::warning("`LET debug` opens no debugger in `usrc play`"));
                false
            }
            Event::Stopped(stop) => {
                said.extend(fault(stop, session, playback));
                true
            }
            Event::Failed => true,
        };
        if !has_advised {
            let misgivings = session.misgivings(program.is_model_chosen);
            said.extend(misgivings.inspect(|_| has_advised = true));
        }
        if said.iter().next().is_some() {
            playback.seat.audience.report(&said, &program.sources);
        }
        if is_over {
            let motion = if said.has_errors() { Motion::Failed } else { Motion::Finished };
            return playback.rest(&mut session.machine, motion);
        }
    }
}

fn fault(stop: Stop, session: &Session, playback: &Playback<'_, '_>) -> Option<Diagnostic> {
    if stop == Stop::Observer {
        return playback.instruments.as_ref()?.objection(&Atlas::new(&session.image));
    }
    // A crash can take a second to come to a reset.
    const LONGEST_CRASH: u32 = 50;
    let frame = playback.glimpse().frame.saturating_sub(LONGEST_CRASH);
    let earlier = playback.history.checkpoint_before(frame);
    let mut machine = earlier.session.machine.clone();
    playback.recording.bring_up(&mut machine, earlier.at.moves);
    // The cartridge has worked on the machine since, which alone would go another way.
    let is_alone = !session.cartridge.as_ref().is_some_and(Cartridge::is_invoked);
    session.fault(stop, is_alone.then_some(&machine))
}
