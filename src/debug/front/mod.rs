//! µSource's debugging commands, and ours, carried out a line at a time.

mod argument;
mod command;
mod display;
mod messages;
mod operand;
mod points;

pub use command::Command;
pub use display::Face;

use std::collections::BTreeMap;
use std::mem::swap;

use super::engine::{Debugger, Monitor, Motion, Pause};
use super::view::{Mode, View};
use crate::machine::{KeyScript, Machine};
use argument::{mask, ranged};
use command::Verb;
use display::Display;
use operand::Operand;

/// What Q and A move M by: one dump.
const PAGE: u16 = 0xB0;
const MAX_STEPS: usize = 1_000_000;

/// Whether the session goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reply {
    Continue,
    Exit,
}

/// A debugger, with all that µSource's commands remember.
pub struct Front {
    pub debugger: Debugger,
    display: Display,
    /// Whether lines are bytes for R.
    is_replacing: bool,
}

impl Front {
    /// `streams` are those from 3 to 15 that O may choose.
    pub fn new(debugger: Debugger, streams: &[u8]) -> Self {
        Self { display: Display::new(&debugger, streams), debugger, is_replacing: false }
    }

    /// Shows the first panel, having let BASIC run on to the program's own code if need be.
    pub fn open(&mut self, runs_basic: bool, face: &mut dyn Face) {
        if runs_basic {
            self.travel(face, |debugger, monitor| debugger.resume(Motion::IntoRam, monitor));
            self.display.settings.before = *self.debugger.machine().registers();
        }
        self.display.show(&self.debugger, face);
    }

    /// The debugger, and what O sent to each stream.
    pub fn close(self) -> (Debugger, BTreeMap<u8, Vec<u8>>) {
        (self.debugger, self.display.into_streams())
    }

    pub fn view(&self) -> View<'_> {
        View::of(&self.debugger, &self.display.settings)
    }

    /// Whether R waits for a byte.
    pub fn is_replacing(&self) -> bool {
        self.is_replacing
    }

    /// Carries out one line. After an error nothing has changed.
    pub fn execute(&mut self, line: &str, face: &mut dyn Face) -> Result<Reply, String> {
        let (verb, argument) = match self.is_replacing && !line.trim().is_empty() {
            true => (Verb::Replace, line.trim()),
            false => Command::parse(line)?,
        };
        let before = *self.debugger.machine().registers();
        let said = match verb {
            Verb::Exit => return Ok(Reply::Exit),
            Verb::Replace => return self.replace(argument).map(|()| Reply::Continue),
            Verb::Help => command::help(),
            Verb::Break | Verb::Watch if argument.is_empty() => points::list(&self.debugger),
            Verb::Break => vec![points::add_breakpoint(&mut self.debugger, argument)?],
            Verb::Watch => vec![points::add_watchpoint(&mut self.debugger, argument)?],
            Verb::Print => {
                vec![self.debugger.value(&self.debugger.expression(argument)?)?.to_string()]
            }
            Verb::Forget | Verb::Levels | Verb::Input => {
                self.set(verb, argument).map(|()| vec![])?
            }
            _ => {
                self.act(verb, argument, face)?;
                if *self.debugger.machine().registers() != before {
                    self.display.settings.before = before;
                }
                self.display.show(&self.debugger, face);
                vec![]
            }
        };
        said.iter().for_each(|line| self.display.say(line, face));
        Ok(Reply::Continue)
    }

    /// The commands that display nothing.
    fn set(&mut self, verb: Verb, argument: &str) -> Result<(), String> {
        match verb {
            Verb::Forget => points::forget(&mut self.debugger, argument),
            Verb::Input => {
                let script: KeyScript = argument.parse().map_err(|error| format!("{error}"))?;
                self.debugger.edit(|machine| machine.press(&script))
            }
            _ => {
                let (upper, lower) =
                    argument.split_once(',').ok_or("L takes two levels, as in `L 0,1`")?;
                let level = |text| ranged(&self.debugger, text, 0..=255, "a call level");
                let (upper, lower) = (level(upper)?, level(lower)?);
                self.display.levels = upper.min(lower)..=upper.max(lower);
                Ok(())
            }
        }
    }

    /// The commands after which the display is shown.
    fn act(&mut self, verb: Verb, argument: &str, face: &mut dyn Face) -> Result<(), String> {
        let settings = &mut self.display.settings;
        match verb {
            Verb::Panel => (settings.mode, self.is_replacing) = (Mode::Panel, false),
            Verb::Code => settings.mode = Mode::Code,
            Verb::Screen => settings.mode = Mode::Screen,
            Verb::Dump => settings.mode = Mode::Dump,
            Verb::Ascii => settings.mode = Mode::Ascii,
            Verb::ShowMask => settings.mode = Mode::Mask,
            Verb::PageBack => settings.pointer = settings.pointer - PAGE,
            Verb::PageForward => settings.pointer = settings.pointer + PAGE,
            Verb::Mask => {
                (self.display.mask, settings.mode) = (mask(&self.debugger, argument)?, Mode::Mask)
            }
            Verb::Output => {
                self.display.choose(ranged(&self.debugger, argument, 0..=15, "a stream")? as u8)?
            }
            Verb::Exchange => {
                self.debugger.edit(exchange)?;
                settings.is_alternate ^= true;
            }
            Verb::Update => {
                let (target, value) =
                    argument.split_once('=').ok_or("U takes `what = value`, as in `U a = 3Dh`")?;
                let value = match self.debugger.number(value)? {
                    value @ -0x8000..=0xFFFF => value as u16,
                    value => return Err(format!("{value} does not fit in 16 bits")),
                };
                match Operand::parse(target, &self.debugger)? {
                    Operand::Pointer => settings.pointer.0 = value,
                    operand => operand.store(value, &mut self.debugger)?,
                }
            }
            _ => {
                self.go(verb, argument, face)?;
                if let mode @ (Mode::Dump | Mode::Ascii) = &mut self.display.settings.mode {
                    *mode = Mode::Panel;
                }
            }
        }
        Ok(())
    }

    /// The commands that move through the program.
    fn go(&mut self, verb: Verb, argument: &str, face: &mut dyn Face) -> Result<(), String> {
        let count = |most| match argument {
            "" => Ok(1),
            _ => ranged(&self.debugger, argument, 1..=most, "a count"),
        };
        match verb {
            Verb::Step => self.repeat(Motion::Step, count(MAX_STEPS)?, face),
            Verb::Call => self.repeat(Motion::Over, count(MAX_STEPS)?, face),
            Verb::Finish => self.repeat(Motion::Out(count(255)?), 1, face),
            Verb::Go => self.repeat(Motion::Go, 1, face),
            Verb::RunBack => _ = self.travel(face, Debugger::run_back),
            Verb::StepBack => {
                let count = count(MAX_STEPS)?;
                self.travel(face, |debugger, monitor| debugger.step_back(count, monitor));
            }
            _ => {
                let address = self.debugger.address(argument)?;
                let mut watcher = self.display.watcher(&self.debugger, face);
                let pause = match verb {
                    Verb::Jump => self.debugger.call(address, &mut watcher)?,
                    _ => self.debugger.back_to_write(address, &mut watcher).ok_or_else(|| {
                        format!(
                            "no instruction has written to {address}, as far back as history goes"
                        )
                    })?,
                };
                self.announce(pause, face);
            }
        }
        Ok(())
    }

    fn repeat(&mut self, motion: Motion, count: usize, face: &mut dyn Face) {
        for remaining in (0..count).rev() {
            if self.travel(face, |debugger, monitor| debugger.resume(motion, monitor))
                != Pause::Arrived
            {
                break;
            }
            if remaining > 0 && self.display.settings.mode == Mode::Mask {
                self.display.show(&self.debugger, face);
            }
        }
    }

    fn travel(
        &mut self,
        face: &mut dyn Face,
        go: impl FnOnce(&mut Debugger, &mut dyn Monitor) -> Pause,
    ) -> Pause {
        let mut watcher = self.display.watcher(&self.debugger, face);
        let pause = go(&mut self.debugger, &mut watcher);
        self.announce(pause, face);
        pause
    }

    fn announce(&mut self, pause: Pause, face: &mut dyn Face) {
        self.display.pass_on_output(self.debugger.machine(), face);
        let diagnostics = self.debugger.take_diagnostics();
        diagnostics.iter().for_each(|diagnostic| face.report(diagnostic, self.debugger.sources()));
        if let Some(message) = messages::describe(pause, &self.debugger) {
            self.display.say(&message, face);
        }
    }

    /// Stores bytes, separated by commas, from M on.
    fn replace(&mut self, argument: &str) -> Result<(), String> {
        let byte = |text| match self.debugger.number(text)? {
            value @ -128..=255 => Ok(value as u8),
            value => Err(format!("{value} is not a byte")),
        };
        if !argument.is_empty() {
            let bytes = argument.split(',').map(byte).collect::<Result<Vec<u8>, String>>()?;
            let pointer = &mut self.display.settings.pointer;
            operand::poke(&mut self.debugger, *pointer, &bytes)?;
            *pointer = *pointer + bytes.len() as u16;
        }
        self.is_replacing = true;
        Ok(())
    }
}

fn exchange(machine: &mut Machine) {
    let registers = machine.registers_mut();
    let (af, af_alt) = (registers.af(), registers.af_alt);
    registers.set_af(af_alt);
    registers.af_alt = af;
    swap(&mut registers.bc, &mut registers.bc_alt);
    swap(&mut registers.de, &mut registers.de_alt);
    swap(&mut registers.hl, &mut registers.hl_alt);
}
