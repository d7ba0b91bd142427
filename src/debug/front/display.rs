//! What is on display, and where the display goes.

use std::collections::BTreeMap;
use std::ops::{ControlFlow, RangeInclusive};
use std::sync::Arc;

use super::operand::Operand;
use crate::basic::SCREEN_STREAM;
use crate::debug::engine::{Debugger, Monitor, Points, Trail};
use crate::debug::view::{Mode, Settings, View};
use crate::image::Image;
use crate::machine::Machine;
use crate::source::{Diagnostic, Sources};
use crate::z80::Address;

const SILENT_STREAM: u8 = 0;
/// A trace that is kept for a file stops growing here.
const MAX_STREAM_BYTES: usize = 64 << 20;

/// The user's side of the debugger: a pipe or a terminal.
pub trait Face {
    /// A line of a trace, or of an answer.
    fn line(&mut self, text: &str);

    /// Text that the program has printed.
    fn program_output(&mut self, _text: &str) {}

    /// An error or warning from the cartridge.
    fn report(&mut self, diagnostic: &Diagnostic, sources: &Sources);

    /// The panel, dump or screen after a command, for a face that does not redraw of itself.
    fn show(&mut self, _view: &View<'_>) {}

    /// Called often during a long move. `Break` interrupts it.
    fn poll(&mut self, view: &View<'_>) -> ControlFlow<()>;
}

pub struct Display {
    pub settings: Settings,
    /// What [`Mode::Mask`] shows, each item with its name.
    pub mask: Vec<(String, Operand)>,
    /// The call levels at which it does so during a move.
    pub levels: RangeInclusive<usize>,
    /// The one that O has chosen.
    stream: u8,
    streams: BTreeMap<u8, Vec<u8>>,
    /// How much of the program's output has been passed on.
    printed: usize,
}

impl Display {
    pub fn new(debugger: &Debugger, streams: &[u8]) -> Self {
        let settings = Settings {
            mode: Mode::Panel,
            pointer: Address(0),
            is_alternate: false,
            before: *debugger.machine().registers(),
            is_visible: true,
        };
        Self {
            settings,
            mask: Vec::new(),
            levels: 0..=0,
            stream: SCREEN_STREAM,
            streams: streams.iter().map(|&stream| (stream, Vec::new())).collect(),
            printed: 0,
        }
    }

    pub fn into_streams(self) -> BTreeMap<u8, Vec<u8>> {
        self.streams
    }

    pub fn choose(&mut self, stream: u8) -> Result<(), String> {
        if stream > SCREEN_STREAM && !self.streams.contains_key(&stream) {
            return Err(format!(
                "Bad Stream or Data: stream {stream} is not open; `--stream {stream}=FILE` opens it"
            ));
        }
        self.stream = stream;
        self.settings.is_visible = matches!(stream, 1 | SCREEN_STREAM);
        Ok(())
    }

    pub fn say(&mut self, line: &str, face: &mut dyn Face) {
        if self.settings.is_visible {
            face.line(line);
        } else if let Some(bytes) = self.streams.get_mut(&self.stream)
            && bytes.len() < MAX_STREAM_BYTES
        {
            bytes.extend([line, "\n"].concat().bytes());
            if bytes.len() >= MAX_STREAM_BYTES {
                face.line(&format!(
                    "stream {} is full at {} MB",
                    self.stream,
                    MAX_STREAM_BYTES >> 20
                ));
            }
        }
    }

    pub fn show(&mut self, debugger: &Debugger, face: &mut dyn Face) {
        let view = View::of(debugger, &self.settings);
        let lines = match self.settings.mode {
            _ if self.stream == SILENT_STREAM => return,
            Mode::Mask => {
                vec![self.mask_line(debugger.machine(), debugger.session().origin)]
            }
            _ if self.settings.is_visible => return face.show(&view),
            _ => view.text(),
        };
        lines.iter().for_each(|line| self.say(line, face));
    }

    fn mask_line(&self, machine: &Machine, origin: u64) -> String {
        let show = |(name, operand): &(String, Operand)| {
            format!("{name}={}", operand.show(machine, origin, self.settings.pointer))
        };
        self.mask.iter().map(show).collect::<Vec<_>>().join(" ")
    }

    /// After a move backwards, what is printed again is passed on again.
    pub fn pass_on_output(&mut self, machine: &Machine, face: &mut dyn Face) {
        let output = machine.output();
        if let Some(new) = output.get(self.printed..).filter(|new| !new.is_empty()) {
            face.program_output(new);
        }
        self.printed = output.len();
    }

    pub fn watcher<'a>(&'a mut self, debugger: &Debugger, face: &'a mut dyn Face) -> Watcher<'a> {
        let (image, origin) = (Arc::clone(&debugger.session().image), debugger.session().origin);
        let (sources, points) = (debugger.sources().clone(), debugger.points.clone());
        Watcher { display: self, face, image, sources, points, origin }
    }
}

/// Keeps the display going while the debugger is busy with a move.
pub struct Watcher<'a> {
    display: &'a mut Display,
    face: &'a mut dyn Face,
    image: Arc<Image>,
    sources: Sources,
    points: Points,
    origin: u64,
}

impl Monitor for Watcher<'_> {
    fn trace(&mut self, machine: &Machine, level: usize) {
        if self.display.settings.mode == Mode::Mask && self.display.levels.contains(&level) {
            let line = self.display.mask_line(machine, self.origin);
            self.display.pass_on_output(machine, self.face);
            self.display.say(&line, self.face);
        }
    }

    fn poll(&mut self, machine: &Machine, trail: &Trail) -> ControlFlow<()> {
        let Self { image, sources, points, origin, .. } = self;
        let settings = &self.display.settings;
        let view = View { machine, trail, image, sources, points, origin: *origin, settings };
        self.face.poll(&view)
    }
}
