//! Ctrl-C at a terminal's prompt, where it stops the running word and nothing more.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

static IS_PRESSED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// From now on it no longer ends the process.
pub fn catch() {
    // Without this the prompt still works.
    let _ = signal_hook::flag::register(signal_hook::consts::SIGINT, IS_PRESSED.clone());
}

pub fn is_pressed() -> bool {
    IS_PRESSED.load(Ordering::Relaxed)
}

/// Whether it has been pressed since this was last asked.
pub fn take() -> bool {
    IS_PRESSED.swap(false, Ordering::Relaxed)
}
