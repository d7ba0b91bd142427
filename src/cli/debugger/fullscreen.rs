//! The debugger on a terminal, which is put back as it was however the session ends.

use std::io;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use ratatui::DefaultTerminal;
use ratatui::crossterm::style::force_color_output;
use ratatui::crossterm::{cursor, event, execute};

use crate::cli::console::Console;
use crate::cli::failure::Failure;
use crate::debug::{Activity, Face, Front, Panel, Reply, Typed, View};
use crate::source::{Diagnostic, Sources};

/// How often a running program is drawn, and the keyboard looked at.
const TICK: Duration = Duration::from_millis(50);

static IS_PANEL_UP: AtomicBool = AtomicBool::new(false);

/// Has the signals that end a process take the panel down first. A thread waits for them, since
/// reading from a terminal that has hung up never returns.
#[cfg(unix)]
fn restore_on_signals() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    static STARTED: std::sync::Once = std::sync::Once::new();
    STARTED.call_once(|| {
        // Without this the panel still works; only a kill would leave the terminal raw.
        let Ok(mut signals) =
            signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM])
        else {
            return;
        };
        std::thread::spawn(move || {
            for signal in &mut signals {
                // Holding stdout keeps the panel from being drawn again.
                let _stdout =
                    IS_PANEL_UP.load(Ordering::SeqCst).then(|| (io::stdout().lock(), restore()));
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        });
    });
}

fn restore() -> io::Result<()> {
    ratatui::try_restore()?;
    execute!(io::stdout(), cursor::Show)
}

struct Fullscreen {
    terminal: DefaultTerminal,
    panel: Panel,
    last_tick: Instant,
}

pub fn converse(front: &mut Front, runs_basic: bool, console: Console) -> Result<(), Failure> {
    force_color_output(console.colours(&io::stdout()));
    #[cfg(unix)]
    restore_on_signals();
    IS_PANEL_UP.store(true, Ordering::SeqCst);
    // This also installs a panic hook that restores the terminal.
    let done = ratatui::try_init().and_then(|terminal| {
        let mut face = Fullscreen { terminal, panel: Panel::default(), last_tick: Instant::now() };
        face.serve(front, runs_basic)
    });
    let restored = restore();
    IS_PANEL_UP.store(false, Ordering::SeqCst);
    done.and(restored).map_err(|error| Failure::usage(format!("cannot use the terminal: {error}")))
}

impl Fullscreen {
    fn serve(&mut self, front: &mut Front, runs_basic: bool) -> io::Result<()> {
        front.open(runs_basic, self);
        loop {
            let is_replacing = front.is_replacing();
            let activity = if is_replacing { Activity::Replacing } else { Activity::Waiting };
            self.terminal.draw(|frame| self.panel.draw(frame, &front.view(), activity))?;
            let Some(key) = event::read()?.as_key_press_event() else { continue };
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

    /// Draws a running program, and says whether to break in.
    fn tick(&mut self, view: &View<'_>) -> io::Result<bool> {
        self.terminal.draw(|frame| self.panel.draw(frame, view, Activity::Running))?;
        while event::poll(Duration::ZERO)? {
            if event::read()?.is_key_press() {
                return Ok(true);
            }
        }
        Ok(false)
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
