//! Joins the program that is played to its page, its files and the terminal.

use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::ValueEnum;

use super::builds::Builds;
use super::check;
use super::origin::Origin;
use crate::build::manifest::FILE_NAME;
use crate::cartridge::Cartridge;
use crate::cli::block_file::BlockFile;
use crate::cli::console::{self, Console};
use crate::cli::failure::Failure;
use crate::cli::watch::PAUSE;
use crate::formats::z80;
use crate::image::Image;
use crate::machine::Keys;
use crate::play::{Audience, Command, Control, Moment, Program, Update};
use crate::run::Interrupt;
use crate::serve::page::{Event, Facts, Message, Request, Server};
use crate::source::{Diagnostics, Sources};

pub struct Stage<'a> {
    server: Server,
    builds: Builds<'a>,
    origin: &'a dyn Origin,
    interrupt: Interrupt,
    console: Console,
    facts: Facts,
    blocks: BlockFile,
    inputs: Vec<PathBuf>,
    has_cartridge: bool,
    /// When the files are next looked at.
    next_look: Instant,
    /// The last is given first.
    commands: Vec<Command>,
}

impl<'a> Stage<'a> {
    pub fn new(
        server: Server,
        builds: Builds<'a>,
        origin: &'a dyn Origin,
        interrupt: Interrupt,
        console: Console,
    ) -> Self {
        Self {
            server,
            builds,
            origin,
            interrupt,
            console,
            facts: Facts { has_screen: true, ..Facts::default() },
            blocks: BlockFile::default(),
            inputs: Vec::new(),
            has_cartridge: false,
            next_look: Instant::now(),
            commands: Vec::new(),
        }
    }

    /// Those of the last good build.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    pub fn describe(&mut self, change: impl FnOnce(&mut Facts)) {
        change(&mut self.facts);
        self.server.announce(Message::facts(&self.facts));
    }

    /// The page and the terminal are both told of a failure.
    pub fn build(&mut self) -> Result<Program, Failure> {
        let (built, report) = overhear(self.console, || self.builds.build());
        let built = built.inspect_err(|_| {
            self.describe(|facts| (facts.build_report, facts.is_broken) = (report.clone(), true));
        })?;
        let (session, model) = (&built.program.session, built.program.session.machine.model());
        (self.blocks, self.inputs) = (built.blocks, built.inputs);
        self.has_cartridge = session.cartridge.as_ref().is_some_and(Cartridge::is_invoked);
        self.describe(|facts| {
            *facts = Facts {
                name: built.name,
                machine: model
                    .to_possible_value()
                    .map(|it| it.get_name().into())
                    .unwrap_or_default(),
                frame_length: session.machine.frame_length(),
                has_screen: model.description().ports.has_ula,
                builds: facts.builds + 1,
                build_report: report,
                is_broken: false,
                run_report: String::new(),
                ..*facts
            }
        });
        Ok(built.program)
    }

    /// Waits for a build that succeeds, or for Ctrl-C.
    pub fn await_program(&mut self) -> Option<Program> {
        loop {
            match self.next_command(None, None) {
                Some(Command::Load { program, .. }) => {
                    self.commands
                        .push(Command::Control(Control::Watch(self.server.has_visitors())));
                    return Some(*program);
                }
                Some(Command::Quit) => return None,
                _ => {}
            }
        }
    }

    fn next_command(
        &mut self,
        deadline: Option<Instant>,
        moment: Option<&Moment<'_>>,
    ) -> Option<Command> {
        loop {
            if self.interrupt.is_requested() {
                return Some(Command::Quit);
            } else if let Some(command) = self.commands.pop().or_else(|| self.rebuild()) {
                return Some(command);
            }
            let until = deadline.map_or(self.next_look, |it| it.min(self.next_look));
            match self.server.next_event(until) {
                Some(Event::Came(_)) => return Some(Command::Control(Control::Watch(true))),
                Some(Event::Left(_)) => {
                    // Whatever it held is let go.
                    let is_watched = Control::Watch(self.server.has_visitors());
                    let controls = [Control::Fast(false), Control::Rewind(false), is_watched];
                    self.commands.extend(controls.map(Command::Control));
                    return Some(Command::Hold(Keys::default()));
                }
                Some(Event::Asked(visitor, request)) => {
                    self.heed(request, moment).into_iter().for_each(|reply| visitor.tell(reply));
                }
                None if deadline.is_some_and(|it| it <= Instant::now()) => return None,
                None => {}
            }
        }
    }

    fn rebuild(&mut self) -> Option<Command> {
        (Instant::now() >= self.next_look).then_some(())?;
        self.next_look = Instant::now() + PAUSE;
        let program = self.builds.is_stale().then(|| self.build().ok())??;
        Some(Command::Load { program: Box::new(program), replays: self.facts.replays })
    }

    /// Gives any reply.
    fn heed(&mut self, request: Request, moment: Option<&Moment<'_>>) -> Option<Message> {
        let stem =
            Path::new(&self.facts.name).file_stem().unwrap_or_default().display().to_string();
        let file =
            |extension: &str, bytes: &[u8]| Message::file(&format!("{stem}.{extension}"), bytes);
        let command = match request {
            Request::Keys { down } => {
                let keys = down.iter().filter_map(|name| name.parse().ok());
                Command::Hold(keys.fold(Keys::default(), Keys::with))
            }
            Request::Text { text } => Command::Send(text.into()),
            Request::Pause { on } => Command::Control(Control::Pause(on)),
            Request::Step => Command::Control(Control::Step),
            Request::Fast { on } => Command::Control(Control::Fast(on)),
            Request::Rewind { on } => Command::Control(Control::Rewind(on)),
            Request::Reset => Command::Reset,
            Request::Replay { on } => {
                self.describe(|facts| facts.replays = on);
                return None;
            }
            Request::Screenshot => return Some(file("png", &moment?.picture().to_png())),
            Request::Script => return Some(file("keys", moment?.script().as_bytes())),
            Request::Snapshot => {
                let refusal = |reason: String| Message::notice(&reason, true);
                return Some(self.snapshot(moment?).map_or_else(refusal, |it| file("z80", &it)));
            }
            Request::Check { name } => return Some(self.save_check(&name, moment?)),
        };
        self.commands.push(command);
        None
    }

    fn snapshot(&self, moment: &Moment<'_>) -> Result<Vec<u8>, String> {
        let description = moment.machine.description();
        if !description.ports.has_ula || description.has_next_opcodes {
            return Err("A snapshot can hold only a 48K or a 128K.".into());
        } else if self.has_cartridge {
            return Err("A snapshot cannot hold the cartridge. Build a tape, and play that.".into());
        }
        let image = Image { model: moment.machine.model(), ..Image::default() };
        // A frame ends as its interrupt begins, which not every emulator would take on loading.
        let mut machine = moment.machine.clone();
        machine.run(machine.tstates() + u64::from(description.timing.interrupt));
        z80::write(&machine.snapshot(), &image).map_err(|error| error.message.clone())
    }

    fn save_check(&mut self, name: &str, moment: &Moment<'_>) -> Message {
        if self.facts.is_broken {
            return Message::notice("The source does not build, so no check of it can pass.", true);
        }
        let (saved, report) = overhear(self.console, || {
            check::save(name, moment, self.origin, &self.interrupt, self.console)
        });
        saved.iter().for_each(|_| self.builds.overlook(FILE_NAME.as_ref()));
        saved.map_or_else(|_| Message::notice(&report, true), |done| Message::notice(&done, false))
    }
}

/// The outcome of `work`, and all that the terminal has been told of it.
fn overhear<T>(
    console: Console,
    work: impl FnOnce() -> Result<T, Failure>,
) -> (Result<T, Failure>, String) {
    console::overhear(|| {
        work().inspect_err(|failure| {
            if let Failure::Usage(error) = failure {
                console.report(error, &Sources::default());
            }
        })
    })
}

impl Audience for Stage<'_> {
    fn show(&mut self, update: Update) {
        self.server.announce(update.into());
    }

    fn report(&mut self, diagnostics: &Diagnostics, sources: &Sources) {
        let console = self.console;
        let say = || diagnostics.iter().for_each(|it| console.report(it, sources));
        self.describe(|facts| facts.run_report = console::overhear(say).1);
    }

    fn keep_blocks(&mut self, contents: &[u8]) {
        if let (Err(_), report) = overhear(self.console, || self.blocks.replace(contents)) {
            self.server.announce(Message::notice(&report, true));
        }
    }

    fn command(&mut self, deadline: Option<Instant>, moment: &Moment<'_>) -> Option<Command> {
        self.next_command(deadline, Some(moment))
    }
}
