//! `usrc run`.

use std::path::{Path, PathBuf};

use super::block_file::{self, BlockFile};
use super::console::Console;
use super::failure::Failure;
use super::options::{self, ProjectArgs, SourceArgs};
use super::outputs::Outputs;
use super::signals::Signals;
use super::terminal::StandardStreams;
use crate::build::{Input, LoadError, Project, Settings, extension};
use crate::formats::{tap, tzx};
use crate::machine::{KeyScript, MAX_AUDIO_FRAMES, Machine};
use crate::run::{
    self, Ending, ExpectedScreen, Finished, Guard, Peripherals, Plan, ProfileFormat, Terminal,
    Video,
};
use crate::source::{Diagnostic, Diagnostics, Sources};

// A program and what it is given, for `run` and `debug`.
#[derive(clap::Args)]
pub struct StartArgs {
    /// Source, a tape, a snapshot, .obj, .hex or FILE.bin@ADDRESS, and maps for their symbols
    /// [default: those of usrc.toml]
    #[arg(value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    project: ProjectArgs,
    /// Where the program starts
    #[arg(long, value_name = "NAME|ADDR")]
    entry: Option<String>,
    /// Type this text; \n is ENTER, and {wait 50} {hold q 10} {joy-left} time keys and the joystick
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, value_parser = |text: &str| text.parse::<KeyScript>().map_err(|error| error.to_string()))]
    keys: Option<KeyScript>,
    /// Take that text from a file, such as `usrc play --record` writes
    #[arg(long, value_name = "FILE", conflicts_with = "keys")]
    keys_file: Option<PathBuf>,
    /// The tape that the program's LOADs read
    #[arg(long, value_name = "FILE")]
    tape: Option<PathBuf>,
    /// Start with this .png or .scr on the screen, as the program's tape would
    #[arg(long, value_name = "FILE")]
    loading_screen: Option<PathBuf>,
    #[command(flatten)]
    pub source: SourceArgs,
}

impl StartArgs {
    /// Reads the inputs.
    pub fn load(&self, console: Console) -> Result<(Project, Peripherals, Sources), Failure> {
        let settings = Settings { entry: self.entry.clone(), ..self.source.settings() };
        let (mut project, mut sources) = options::load(&self.inputs, settings, console)?;
        options::add_screen(self.loading_screen.as_deref(), &mut project, &mut sources, console)?;
        let mut peripherals = Peripherals { keys: self.keys.clone(), ..Peripherals::of(&project) };
        if let Some(path) = &self.keys_file {
            peripherals.keys = Some(read_keys(path, &mut sources, console)?);
        }
        if let Some(path) = &self.tape {
            match Input::read(path, None, &mut sources)
                .map_err(|error| options::refuse(error, &sources, console))?
            {
                Input::Tape(tape) => peripherals.tape = tape,
                _ => return Err(Failure::usage(format!("{} is not a tape", path.display()))),
            }
        }
        Ok((project, peripherals, sources))
    }
}

fn read_keys(path: &Path, sources: &mut Sources, console: Console) -> Result<KeyScript, Failure> {
    let bytes = sources.read(path)?;
    let file = sources.add_file(path, bytes)?;
    let file = sources.file(file);
    KeyScript::read(file.text()).map_err(|(error, place)| {
        console.report(&Diagnostic::error(error.to_string()).at(file.span().slice(place)), sources);
        Failure::Call
    })
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  usrc run hello.asm
  usrc run game.tap --frames 200 --keys '{wait 50}{hold p 40}' --screenshot game.png
  usrc run sort.fs --expect-output sorted.txt --profile sort.svg")]
pub struct Args {
    /// Stop after this many frames, 50 to a second
    #[arg(long, value_name = "N")]
    frames: Option<u64>,
    /// Fail after this many T-states; 0 is never [default: five emulated minutes]
    #[arg(long, value_name = "N")]
    max_tstates: Option<u64>,
    /// Fail unless the program prints this file's text
    #[arg(long, value_name = "FILE")]
    expect_output: Option<PathBuf>,
    /// Fail unless the screen ends like this .png or .scr
    #[arg(long, value_name = "FILE")]
    expect_screen: Option<PathBuf>,
    /// If the screen differs, write a PNG with the wrong pixels in red
    #[arg(long, value_name = "FILE.png", requires = "expect_screen")]
    screen_diff: Option<PathBuf>,
    /// Write the last screen as .png or .scr
    #[arg(long, value_name = "FILE", value_parser = screenshot)]
    screenshot: Vec<PathBuf>,
    /// Write the beeper and the AY as a WAV
    #[arg(long, value_name = "FILE.wav")]
    audio: Option<PathBuf>,
    /// Write every frame as an animated GIF
    #[arg(long, value_name = "FILE.gif", value_parser = video)]
    video: Option<PathBuf>,
    /// Write how the run ended, as JSON
    #[arg(long, value_name = "FILE.json")]
    report: Option<PathBuf>,
    /// Write calls and T-states by routine: .json, a flame graph as .svg, else a table
    #[arg(long, value_name = "FILE")]
    profile: Vec<PathBuf>,
    /// Write what the program SAVEs, as .tap or .tzx
    #[arg(long, value_name = "FILE")]
    save_tape: Option<PathBuf>,
    #[command(flatten)]
    guards: GuardArgs,
    #[command(flatten)]
    pub start: StartArgs,
}

// The optional run-time checks.
#[derive(clap::Args)]
pub struct GuardArgs {
    /// Stop at the instruction that makes one of these mistakes
    #[arg(long, value_name = "KINDS", value_enum, value_delimiter = ',', num_args = 0.., require_equals = true, default_missing_value = "all")]
    pub check: Vec<Guard>,
}

fn screenshot(path: &str) -> Result<PathBuf, String> {
    match extension(path.as_ref()).as_str() {
        "png" | "scr" => Ok(path.into()),
        _ => Err("its extension must be .png or .scr".into()),
    }
}

fn video(path: &str) -> Result<PathBuf, &'static str> {
    (extension(path.as_ref()) == "gif").then(|| path.into()).ok_or("its extension must be .gif")
}

pub fn run(args: &Args, console: Console) -> Result<(), Failure> {
    let (mut project, peripherals, mut sources) = args.start.load(console)?;
    let expectations = Expectations::read(args, &mut sources)?;
    if args.video.is_some() && !project.model.description().ports.has_ula {
        return Err(Failure::usage("this machine has no picture for `--video`"));
    }
    let plan = args.plan(peripherals);
    let signals = Signals::catch();
    project.settings.is_abandoned = signals.interrupt().flag();
    let blocks = BlockFile::of(&project, &sources);
    let mut terminal =
        StandardStreams::new(console, signals.interrupt(), blocks, args.has_results());
    let finished = run::execute(&project, &plan, &mut sources, &mut terminal);
    terminal.end_line();
    let finished = finished
        .map_err(|error| options::refuse(error, &sources, console))?
        .ok_or(Failure::Program)?;

    // What shows how a run went is written even if it went badly; what the program made is not.
    let mut outputs = args.evidence(&finished);
    let mut unmet = match finished.ending {
        Ending::Interrupted => Diagnostics::default(),
        _ => expectations.check(&finished, args, &mut outputs),
    };
    if args.audio.is_some() && finished.session.machine.frames() > MAX_AUDIO_FRAMES {
        unmet.push(Diagnostic::warning("--audio holds only the first hour"));
    }
    if finished.video.as_ref().is_some_and(|video| video.len() >= Video::MAX_BYTES) {
        unmet.push(Diagnostic::warning("--video holds only the first 256 MB"));
    }
    let verdict = console.check(&unmet, &sources).and(if finished.is_success {
        Ok(())
    } else {
        Err(Failure::Program)
    });
    if verdict.is_ok() {
        outputs.add_streams(&finished.streams, &project.settings.streams);
        args.add_tape(&finished.session.machine, &mut outputs)?;
    }
    outputs.commit(&block_file::protected(&project, &sources))?;
    signals.overrule(terminal.overrule(verdict))
}

/// A run that `usrc test` has made as one of a project's checks.
pub struct Checked {
    /// `None` if it did not start.
    pub finished: Option<Finished>,
    pub unmet: Diagnostics,
    pub sources: Sources,
}

/// Runs and compares. It writes what shows how the run went, and nothing that the program made.
pub fn check(
    args: &Args,
    terminal: &mut dyn Terminal,
    console: Console,
) -> Result<Checked, Failure> {
    let (project, peripherals, mut sources) = args.start.load(console)?;
    let plan = Plan { keeps_output: true, ..args.plan(peripherals) };
    let (finished, mut unmet) = match run::execute(&project, &plan, &mut sources, terminal) {
        Ok(finished) => (finished, Diagnostics::default()),
        Err(LoadError::Source(errors)) => (None, errors),
        Err(LoadError::Call(message)) => return Err(Failure::usage(message)),
    };
    if let Some(finished) = &finished {
        // The screenshot is written even if there is nothing to compare it with yet.
        let (expectations, mut outputs) =
            (Expectations::read(args, &mut sources), args.evidence(finished));
        if let Ok(expectations) = &expectations {
            unmet = expectations.check(finished, args, &mut outputs);
        }
        outputs.commit(&sources.dependencies())?;
        expectations?;
    }
    Ok(Checked { finished, unmet, sources })
}

impl Args {
    fn plan(&self, peripherals: Peripherals) -> Plan {
        let recorded = peripherals.keys.as_ref().and_then(KeyScript::end);
        Plan {
            frames: self.frames.or(recorded.map(u64::from)),
            films: self.video.is_some(),
            max_tstates: self.max_tstates,
            peripherals: Peripherals { records_audio: self.audio.is_some(), ..peripherals },
            guards: self.guards.check.clone(),
            profiles: !self.profile.is_empty(),
            keeps_output: self.report.is_some() || self.expect_output.is_some(),
            draws: self
                .screenshot
                .iter()
                .chain(&self.expect_screen)
                .any(|path| extension(path) != "scr"),
        }
    }

    fn has_results(&self) -> bool {
        let files = [
            &self.expect_output,
            &self.expect_screen,
            &self.audio,
            &self.video,
            &self.report,
            &self.save_tape,
            &self.start.source.blocks,
        ];
        files.iter().any(|file| file.is_some())
            || !self.screenshot.is_empty()
            || !self.profile.is_empty()
            || !self.start.source.streams.is_empty()
    }

    fn evidence(&self, finished: &Finished) -> Outputs {
        let machine = &finished.session.machine;
        let mut outputs = Outputs::default();
        for path in &self.screenshot {
            outputs.add(
                path,
                if extension(path) == "scr" {
                    machine.screen_bytes()
                } else {
                    finished.picture().to_png()
                },
            );
        }
        for path in &self.profile {
            outputs.add(path, finished.profile(ProfileFormat::of(path)));
        }
        if let Some(path) = &self.audio {
            outputs.add(path, machine.audio_wav());
        }
        if let Some((path, video)) = self.video.as_ref().zip(finished.video.as_deref()) {
            outputs.add(path, video);
        }
        if let Some(path) = &self.report {
            outputs.add(path, run::report(finished));
        }
        outputs
    }

    fn add_tape(&self, machine: &Machine, outputs: &mut Outputs) -> Result<(), Failure> {
        let Some(path) = self.save_tape.as_ref().filter(|_| !machine.saved_blocks().is_empty())
        else {
            return Ok(());
        };
        let write = if extension(path) == "tzx" { tzx::write } else { tap::write };
        outputs.add(path, write(machine.saved_blocks()).map_err(Failure::Usage)?);
        Ok(())
    }
}

/// The files of `--expect-output` and `--expect-screen`, read before the run starts.
struct Expectations<'a> {
    output: Option<(&'a Path, String)>,
    screen: Option<(&'a Path, ExpectedScreen)>,
}

impl<'a> Expectations<'a> {
    fn read(args: &'a Args, sources: &mut Sources) -> Result<Self, Failure> {
        let mut expectations = Self { output: None, screen: None };
        if let Some(path) = &args.expect_output {
            let bytes = sources.read(path)?;
            let file = sources.add_file(path, bytes)?;
            expectations.output = Some((path, sources.file(file).text().into()));
        }
        if let Some(path) = &args.expect_screen {
            let screen = ExpectedScreen::read(&sources.read(path)?);
            expectations.screen = Some((
                path,
                screen.map_err(|reason| Failure::usage(format!("{}: {reason}", path.display())))?,
            ));
        }
        Ok(expectations)
    }

    fn check(&self, finished: &Finished, args: &Args, outputs: &mut Outputs) -> Diagnostics {
        let mut unmet = Diagnostics::default();
        if let Some((path, text)) = &self.output {
            unmet.extend(
                run::compare_output(&path.display().to_string(), text, &finished.output).err(),
            );
        }
        if let Some((path, screen)) = &self.screen
            && let Err((error, picture)) = screen.compare(&path.display().to_string(), finished)
        {
            let error: Diagnostic = match &args.screen_diff {
                Some(path) => {
                    outputs.add(path, picture.to_png());
                    error.with_note(format!("{} shows them in red", path.display()))
                }
                None => error.with_help("`--screen-diff FILE.png` draws them"),
            };
            unmet.push(error);
        }
        unmet
    }
}
