//! What a player sees, in a form that is cheap to keep and to send.

use std::sync::Arc;

use crate::machine::Picture;

/// How much of a terminal's text is kept.
const TEXT_BYTES: usize = 32 << 10;
/// In the high half of a run's byte, this says that its length follows.
const LONG_RUN: usize = 15;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sight {
    /// Runs of pixels. The low half of a byte is a colour, and the high half is the length less
    /// one, or else 15 and two more bytes have that, low byte first.
    Picture(Arc<[u8]>),
    /// The last of what has been printed, and how many bytes came before that.
    Text { tail: Arc<str>, start: u64 },
}

impl Sight {
    pub(super) fn of(picture: &Picture) -> Self {
        let mut bytes = Vec::new();
        let runs = picture.pixels.chunk_by(|one, next| one == next);
        for run in runs.flat_map(|run| run.chunks(1 << 16)) {
            let more = run.len() - 1;
            bytes.push((more.min(LONG_RUN) as u8) << 4 | run[0]);
            if more >= LONG_RUN {
                bytes.extend((more as u16).to_le_bytes());
            }
        }
        Self::Picture(bytes.into())
    }

    pub(super) fn blank_terminal() -> Self {
        Self::Text { tail: "".into(), start: 0 }
    }

    /// Adds to a terminal's text. A picture shows it already.
    pub(super) fn print(&mut self, text: &str) {
        if let (Self::Text { tail, start }, false) = (self, text.is_empty()) {
            let whole = [tail, text].concat();
            let cut = whole.ceil_char_boundary(whole.len().saturating_sub(TEXT_BYTES));
            (*tail, *start) = (whole[cut..].into(), *start + cut as u64);
        }
    }

    pub(super) fn footprint(&self) -> usize {
        match self {
            Self::Picture(runs) => runs.len(),
            Self::Text { tail, .. } => tail.len(),
        }
    }
}
