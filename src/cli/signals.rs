//! Ctrl-C and `kill`. They end the process at once, unless a command that has results to write
//! has asked to be told instead. A hang-up is caught only on request, so that `nohup` works.

use std::ffi::c_int;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use signal_hook::consts::SIGINT;

use super::failure::Failure;
use crate::run::Interrupt;

/// The command that is to be told, if there is one.
static LISTENER: Mutex<Option<Interrupt>> = Mutex::new(None);
/// The signal that has come, or zero. Its handler sets this, since Ctrl-C also ends the command
/// that feeds ours, which may then finish before another thread has woken.
static CAUGHT: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

fn listener() -> MutexGuard<'static, Option<Interrupt>> {
    LISTENER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// While this lives, SIGINT and SIGTERM only request its interrupt.
pub struct Signals(Interrupt);

impl Signals {
    pub fn catch() -> Self {
        let interrupt = Interrupt::default();
        *listener() = Some(interrupt.clone());
        CAUGHT.store(0, Ordering::SeqCst);
        #[cfg(unix)]
        unix::watch();
        Self(interrupt)
    }

    /// Has the closing of the terminal do the same.
    pub fn catch_hang_up(&self) {
        #[cfg(unix)]
        unix::catch_hang_up();
    }

    pub fn interrupt(&self) -> Interrupt {
        self.0.clone()
    }

    /// The failure that a signal is, if one has come, and else `verdict`.
    pub fn overrule(self, verdict: Result<(), Failure>) -> Result<(), Failure> {
        drop(self);
        match CAUGHT.load(Ordering::SeqCst) {
            0 => verdict,
            signal => Err(Failure::Signal(signal as c_int)),
        }
    }
}

impl Drop for Signals {
    fn drop(&mut self) {
        *listener() = None;
    }
}

/// Passes `signal` on to the command, and says whether that is listening for it.
fn deliver(signal: c_int) -> bool {
    let is_caught = matches!(signal, SIGINT | signal_hook::consts::SIGTERM)
        || CAUGHT.load(Ordering::SeqCst) == signal as usize;
    listener().as_ref().filter(|_| is_caught).map(Interrupt::request).is_some()
}

/// Serves Ctrl-C as it comes from a raw terminal, which sends a key in place of the signal.
pub fn ctrl_c() -> Failure {
    CAUGHT.store(SIGINT as usize, Ordering::SeqCst);
    deliver(SIGINT);
    Failure::Signal(SIGINT)
}

#[cfg(unix)]
pub use unix::on_death;

#[cfg(unix)]
mod unix {
    use std::ffi::c_int;
    use std::sync::{Mutex, Once, OnceLock};
    use std::time::{Duration, Instant};

    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    use signal_hook::iterator::{Handle, Signals};

    /// A signal this soon after the first is the same request: `timeout` sends two.
    const ECHO: Duration = Duration::from_millis(500);
    /// How long a command has to finish, in case it is stuck on a pipe or in a long build.
    const GRACE: Duration = Duration::from_secs(5);

    static HANDLE: OnceLock<Handle> = OnceLock::new();
    static LAST_ACT: Mutex<Option<fn()>> = Mutex::new(None);

    /// Has `act` done before any signal ends the process.
    pub fn on_death(act: fn()) {
        watch();
        if let (Ok(mut last_act), Some(handle)) = (LAST_ACT.lock(), HANDLE.get()) {
            *last_act = Some(act);
            let _ = handle.add_signal(SIGHUP).and_then(|()| handle.add_signal(SIGQUIT));
        }
    }

    pub(super) fn catch_hang_up() {
        let noted =
            signal_hook::flag::register_usize(SIGHUP, super::CAUGHT.clone(), SIGHUP as usize);
        let _ = HANDLE.get().filter(|_| noted.is_ok()).map(|handle| handle.add_signal(SIGHUP));
    }

    /// A thread waits for signals, since the command may be blocked on a read or a write.
    pub(super) fn watch() {
        static STARTED: Once = Once::new();
        STARTED.call_once(|| {
            // Without this the command still works, and a signal ends it at once.
            let Ok(mut signals) = Signals::new([SIGINT, SIGTERM]) else { return };
            for signal in [SIGINT, SIGTERM] {
                let _ = signal_hook::flag::register_usize(
                    signal,
                    super::CAUGHT.clone(),
                    signal as usize,
                );
            }
            HANDLE.get_or_init(|| signals.handle());
            std::thread::spawn(move || {
                let mut first: Option<Instant> = None;
                for signal in &mut signals {
                    if first.is_some_and(|first| first.elapsed() > ECHO) || !super::deliver(signal)
                    {
                        die(signal);
                    } else if first.is_none() {
                        first = Some(Instant::now());
                        std::thread::spawn(move || {
                            std::thread::sleep(GRACE);
                            die(signal);
                        });
                    }
                }
            });
        });
    }

    fn die(signal: c_int) {
        if let Some(act) = LAST_ACT.lock().ok().and_then(|last_act| *last_act) {
            act();
        }
        let _ = signal_hook::low_level::emulate_default_handler(signal);
    }
}
