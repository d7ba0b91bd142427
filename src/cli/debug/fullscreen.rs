//! The debugger on a terminal, which is put back as it was however the session ends.

use std::io;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use ratatui::DefaultTerminal;
use ratatui::crossterm::event::{self, Event};
use ratatui::crossterm::style::force_color_output;
use signal_hook::{flag, low_level};

use crate::cli::Failure;
use crate::cli::console::Console;
use crate::debug::{Activity, Face, Front, Panel, Reply, Typed, View};
use crate::source::{Diagnostic, Sources};

/// How often a running program is drawn, and keys and signals are looked for.
const TICK: Duration = Duration::from_millis(50);

/// Signals that would end the process wait while the panel is up, until it has been taken down.
struct Signals {
    are_deadly: Arc<AtomicBool>,
    received: Arc<AtomicUsize>,
}

static SIGNALS: LazyLock<Signals> = LazyLock::new(|| {
    let signals = Signals { are_deadly: Arc::new(true.into()), received: Arc::default() };
    #[cfg(unix)]
    let hang_up = [signal_hook::consts::SIGHUP];
    #[cfg(not(unix))]
    let hang_up = [];
    for signal in signal_hook::consts::TERM_SIGNALS.iter().copied().chain(hang_up) {
        // Without these the panel still works; only a kill would leave the terminal raw.
        let _ = flag::register_conditional_default(signal, Arc::clone(&signals.are_deadly));
        let _ = flag::register_usize(signal, Arc::clone(&signals.received), signal as usize);
    }
    signals
});

impl Signals {
    fn received(&self) -> Option<i32> {
        Some(self.received.load(Ordering::SeqCst) as i32).filter(|signal| *signal != 0)
    }
}

struct Fullscreen {
    terminal: DefaultTerminal,
    panel: Panel,
    last_tick: Instant,
}

pub fn converse(front: &mut Front, runs_basic: bool, console: Console) -> Result<(), Failure> {
    force_color_output(console.colours(&io::stdout()));
    SIGNALS.are_deadly.store(false, Ordering::SeqCst);
    // This also installs a panic hook that restores the terminal.
    let done = ratatui::try_init().and_then(|terminal| {
        let mut face = Fullscreen { terminal, panel: Panel::default(), last_tick: Instant::now() };
        face.serve(front, runs_basic)
    });
    let restored = ratatui::try_restore();
    SIGNALS.are_deadly.store(true, Ordering::SeqCst);
    if let Some(signal) = SIGNALS.received() {
        let _ = low_level::emulate_default_handler(signal);
    }
    done.and(restored).map_err(|error| Failure::usage(format!("cannot use the terminal: {error}")))
}

impl Fullscreen {
    fn serve(&mut self, front: &mut Front, runs_basic: bool) -> io::Result<()> {
        front.open(runs_basic, self);
        loop {
            let is_replacing = front.is_replacing();
            let activity = if is_replacing { Activity::Replacing } else { Activity::Waiting };
            self.terminal.draw(|frame| self.panel.draw(frame, &front.view(), activity))?;
            let key = match self.next_event()? {
                Some(Event::Key(key)) if !key.is_release() => key,
                Some(_) => continue,
                None => return Ok(()),
            };
            match self.panel.press(key, is_replacing) {
                Typed::Nothing => {}
                Typed::Quit => return Ok(()),
                Typed::Line(line) => {
                    self.last_tick = Instant::now();
                    match front.execute(&line, self) {
                        Ok(Reply::Continue) => {}
                        Ok(Reply::Exit) => return Ok(()),
                        Err(message) => self.panel.fail(&message),
                    }
                }
            }
        }
    }

    /// Waits for one; `None` if a signal comes first.
    fn next_event(&mut self) -> io::Result<Option<Event>> {
        while SIGNALS.received().is_none() {
            if event::poll(TICK)? {
                return event::read().map(Some);
            }
        }
        Ok(None)
    }

    /// Draws a running program, and says whether to break in.
    fn tick(&mut self, view: &View<'_>) -> io::Result<bool> {
        self.terminal.draw(|frame| self.panel.draw(frame, view, Activity::Running))?;
        while event::poll(Duration::ZERO)? {
            if event::read()?.is_key_press() {
                return Ok(true);
            }
        }
        Ok(SIGNALS.received().is_some())
    }
}

impl Face for Fullscreen {
    fn line(&mut self, text: &str) {
        self.panel.log(text);
    }

    fn report(&mut self, diagnostic: &Diagnostic, sources: &Sources) {
        let place = diagnostic.span.map(|span| format!("{}: ", sources.place(span)));
        self.panel.log(&(place.unwrap_or_default() + &diagnostic.headline()));
    }

    fn poll(&mut self, view: &View<'_>) -> ControlFlow<()> {
        if self.last_tick.elapsed() < TICK {
            return ControlFlow::Continue(());
        }
        self.last_tick = Instant::now();
        match self.tick(view) {
            Ok(false) => ControlFlow::Continue(()),
            Ok(true) | Err(_) => ControlFlow::Break(()),
        }
    }
}
