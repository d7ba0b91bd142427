//! One whole `usrc run`.

use std::collections::BTreeMap;

use super::atlas::Atlas;
use super::ending::Ending;
use super::instruments::{Guard, Guards, Instruments, Profile, ProfileFormat};
use super::runner::{Runner, Terminal};
use super::session::{Peripherals, Session};
use super::stint::end_of_frames;
use super::video::Video;
use crate::basic::SCREEN_STREAM;
use crate::build::{Goal, LoadError, Project};
use crate::cartridge::Event;
use crate::forth::{self, Host, Interruption};
use crate::image::Image;
use crate::link::Products;
use crate::machine::{Machine, Picture, Stop};
use crate::source::{Diagnostic, Diagnostics, Sources};
use crate::z80::cpu::Registers;

/// How to run.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub frames: Option<u64>,
    /// Zero is no limit.
    pub max_tstates: Option<u64>,
    pub peripherals: Peripherals,
    pub guards: Vec<Guard>,
    pub profiles: bool,
    pub keeps_output: bool,
    /// Whether [`Finished::picture`] will be asked for.
    pub draws: bool,
    pub films: bool,
}

impl Plan {
    /// The last whole frame lies within two of the end. With no end set, any may be the last.
    fn drawn_frames(&self) -> Option<u64> {
        let count = if self.frames.is_some() && !self.films { 2 } else { u64::MAX };
        (self.draws || self.films).then_some(count)
    }

    fn frames_end(&self, machine: &Machine, origin: u64) -> Option<u64> {
        self.frames.map(|frames| end_of_frames(machine, origin, frames))
    }

    fn deadline(&self, machine: &Machine) -> u64 {
        let limit = match (self.max_tstates, self.frames) {
            (Some(0), _) | (None, Some(_)) => u64::MAX,
            (Some(tstates), _) => tstates,
            (None, None) => machine.description().timing.time_limit(),
        };
        let origin = machine.tstates();
        origin.saturating_add(limit).min(self.frames_end(machine, origin).unwrap_or(u64::MAX))
    }
}

/// A run that is over. Its errors have been reported to the terminal.
pub struct Finished {
    pub session: Session,
    pub ending: Ending,
    pub is_success: bool,
    /// Empty unless the plan kept it.
    pub output: String,
    /// What was sent to each stream but the screen.
    pub streams: BTreeMap<u8, Vec<u8>>,
    /// A GIF, if the plan films.
    pub video: Option<Vec<u8>>,
    profile: Option<Profile>,
}

impl Finished {
    /// The T-states from the entry point, and the registers at the end. For a tape, the end is when
    /// its code returned, if BASIC did no more after that than finish.
    pub fn end(&self) -> (u64, Registers) {
        let Session { machine, origin, returned, .. } = &self.session;
        let is_last = |(time, _): &(u64, Registers)| {
            self.ending == Ending::Returned && machine.tstates() - time < machine.frame_length()
        };
        let (time, registers) =
            returned.filter(is_last).unwrap_or((machine.tstates(), *machine.registers()));
        (time - origin, registers)
    }

    /// The last whole frame of a program that was still going, or else its screen as it stands.
    pub fn picture(&self) -> Picture {
        let machine = &self.session.machine;
        let was_going = matches!(self.ending, Ending::Frames | Ending::Limit | Ending::Interrupted);
        let drawn = machine.last_frame().filter(|_| was_going);
        drawn.cloned().unwrap_or_else(|| machine.still_picture())
    }

    pub fn profile(&self, format: ProfileFormat) -> String {
        self.profile
            .as_ref()
            .map(|profile| profile.write(format, &self.session.image))
            .unwrap_or_default()
    }
}

/// Builds and runs `project`. `None` means that it did not start, and the terminal has been told why.
pub fn execute(
    project: &Project,
    plan: &Plan,
    sources: &mut Sources,
    terminal: &mut dyn Terminal,
) -> Result<Option<Finished>, LoadError> {
    let output = plan.keeps_output.then(String::new);
    let (drawn_frames, video) = (plan.drawn_frames(), plan.films.then(Video::new));
    let runner = Runner { output, drawn_frames, video, ..Runner::new(terminal) };
    let mut run = Run {
        plan,
        runner,
        streams: BTreeMap::new(),
        is_sound: true,
        is_model_chosen: project.is_model_chosen,
    };
    let is_instrumented = plan.profiles || !plan.guards.is_empty();
    // What has been recorded was played on the built program.
    let is_replay = plan.peripherals.keys.as_ref().is_some_and(|keys| keys.end().is_some());
    if project.forth_files().len() == project.inputs.len() && !is_instrumented && !is_replay {
        return run.forth(project, sources).map(Some);
    }
    let started = Session::start(project, &plan.peripherals, sources);
    if run.runner.terminal.is_interrupted() && !matches!(started, Ok((Some(_), _))) {
        return run.abandoned(project, sources).map(Some);
    }
    let (session, products) = started?;
    run.take(products, sources);
    Ok(session.filter(|_| run.is_sound).map(|session| run.complete(session, sources)))
}

struct Run<'a> {
    plan: &'a Plan,
    runner: Runner<'a>,
    streams: BTreeMap<u8, Vec<u8>>,
    is_sound: bool,
    is_model_chosen: bool,
}

impl Run<'_> {
    /// Forth alone: its top level runs in full view, and then its `main` on a fresh machine.
    fn forth(mut self, project: &Project, sources: &mut Sources) -> Result<Finished, LoadError> {
        let mut machine = project.machine(project.model)?;
        let mut peripherals = self.plan.peripherals.clone();
        machine.insert_tape(peripherals.tape.clone());
        peripherals.connect(&mut machine);
        self.runner.deadline = self.plan.deadline(&machine);
        let mut session = Session::new(machine, Image::default());
        let options = project.forth_options(Goal::default(), sources);
        let host = &mut Host { sources, machine: &mut session.machine, driver: &mut self.runner };
        let (stop, error) = match forth::run(host, &project.forth_files(), &options) {
            Ok(Some(image)) => {
                self.gather(&mut session.machine);
                peripherals.blocks = session.machine.mounted_file(forth::BLOCK_FILE).map(Vec::from);
                let mut session = Session::of_image(project, image, &peripherals)?;
                peripherals.connect(&mut session.machine);
                return Ok(self.complete(session, sources));
            }
            Ok(None) => (Some(Stop::Returned), None),
            Err(Interruption::Stopped(stop, place)) => (Some(stop), Some(place)),
            Err(Interruption::Error(errors)) => {
                self.report(&errors, sources);
                (None, None)
            }
        };
        Ok(self.finish(session, stop, error, sources))
    }

    /// A run whose build was interrupted. Its evidence is of a machine on which nothing has run.
    fn abandoned(mut self, project: &Project, sources: &Sources) -> Result<Finished, LoadError> {
        let session = Session::new(project.machine(project.model)?, Image::default());
        let profile = self.plan.profiles.then(|| Profile::new(&session.machine));
        self.runner.instruments = Some(Instruments { profile, ..Instruments::default() });
        Ok(self.finish(session, Some(Stop::Interrupted), None, sources))
    }

    fn complete(mut self, mut session: Session, sources: &mut Sources) -> Finished {
        self.runner.deadline = self.plan.deadline(&session.machine);
        let profile = self.plan.profiles.then(|| Profile::new(&session.machine));
        let guards = Guards::new(&self.plan.guards);
        if profile.is_some() || guards.is_some() {
            self.runner.instruments =
                Some(Instruments { profile, guards, ..Instruments::default() });
        }
        let stop = loop {
            if let Some(instruments) = &mut self.runner.instruments {
                instruments.learn(&session.image, &session.machine);
            }
            self.runner.checkpoint = Some(session.machine.clone());
            let event = session.advance(sources, &mut self.runner);
            self.runner.print(session.machine.take_output());
            if let Some(cartridge) = &mut session.cartridge {
                self.report(&cartridge.take_diagnostics(), sources);
            }
            match event {
                Event::Stopped(stop) => break Some(stop),
                Event::Failed => break None,
                Event::Changed => {}
                Event::Debug(address) => self.runner.terminal.debug(
                    &mut session,
                    address,
                    sources,
                    &self.plan.peripherals.streams,
                ),
            }
        };
        self.finish(session, stop, None, sources)
    }

    /// `stop` is `None` after an error that has been reported. `place` is a better account of the
    /// stop than the session's, for code that has no image.
    fn finish(
        mut self,
        mut session: Session,
        stop: Option<Stop>,
        place: Option<Diagnostic>,
        sources: &Sources,
    ) -> Finished {
        self.runner.print(session.machine.take_last_output());
        let frames_end = self.plan.frames_end(&session.machine, session.origin);
        let has_had_frames = frames_end.is_some_and(|end| session.machine.tstates() >= end);
        let instruments = self.runner.instruments.take().unwrap_or_default();
        let fault = match stop {
            Some(Stop::Limit) if has_had_frames => None,
            Some(Stop::Observer) => instruments.objection(&Atlas::new(&session.image)),
            _ => stop.and_then(|stop| session.fault(stop, self.runner.checkpoint.as_ref())),
        };
        let ending = match stop {
            Some(Stop::Limit) if has_had_frames => Ending::Frames,
            Some(Stop::Limit) => Ending::Limit,
            Some(Stop::Reset) => Ending::Reset,
            Some(Stop::Halted) => Ending::Halted,
            Some(Stop::NeedsInput) => Ending::Input,
            Some(Stop::Interrupted) => Ending::Interrupted,
            Some(_) if fault.is_none() => Ending::Returned,
            _ => Ending::Error,
        };
        if stop != Some(Stop::DamagedTape) {
            let misgivings = session.misgivings(self.is_model_chosen);
            misgivings.for_each(|warning| self.runner.terminal.advise(&warning));
        }
        let mut errors = Diagnostics::default();
        errors.extend(fault.map(|fault| match (place, &fault.help) {
            (Some(place), Some(help)) => place.with_help(help),
            (Some(place), None) => place,
            (None, _) => fault,
        }));
        self.report(&errors, sources);
        match session.cartridge.take() {
            Some(cartridge) => self.take(cartridge.finish(&mut session.machine), sources),
            None => self.gather(&mut session.machine),
        }
        let mut finished = Finished {
            session,
            ending,
            is_success: self.is_sound && ending != Ending::Interrupted,
            output: self.runner.output.unwrap_or_default(),
            streams: self.streams,
            video: None,
            profile: instruments.profile,
        };
        finished.video = self.runner.video.map(|video| video.finish(&finished.picture()));
        finished
    }

    fn take(&mut self, mut products: Products, sources: &Sources) {
        products.block_file.iter().for_each(|blocks| self.runner.terminal.keep_blocks(blocks));
        let listed = products.streams.remove(&SCREEN_STREAM).unwrap_or_default();
        self.runner.print([&listed, products.printed.as_bytes()].concat());
        self.streams.append(&mut products.streams);
        self.report(&products.diagnostics, sources);
    }

    fn gather(&mut self, machine: &mut Machine) {
        for &stream in &self.plan.peripherals.streams {
            let bytes = machine.take_stream(stream);
            if !bytes.is_empty() {
                self.streams.entry(stream).or_default().extend(bytes);
            }
        }
    }

    fn report(&mut self, diagnostics: &Diagnostics, sources: &Sources) {
        self.is_sound &= self.runner.terminal.report(diagnostics, sources);
    }
}
