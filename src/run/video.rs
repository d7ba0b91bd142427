//! A run's frames as an animated GIF. Each holds only the rectangle that has changed.

use std::borrow::Cow;

use crate::machine::{Machine, Picture, Stop};

/// A frame's time, in a GIF's hundredths of a second.
const FRAME_DELAY: u16 = 2;
const WIDTH: usize = Picture::WIDTH as usize;
const IN_MEMORY: &str = "a picture of fixed size can be written to memory";

pub struct Video {
    encoder: gif::Encoder<Vec<u8>>,
    /// What the file shows so far.
    written: Option<Picture>,
    /// What comes next, and for how long it has lasted.
    waiting: Option<(Picture, u16)>,
}

impl Video {
    /// Frames past this many bytes are left out.
    pub const MAX_BYTES: usize = 256 << 20;

    pub(super) fn new() -> Self {
        let palette: Vec<u8> = (0..16).flat_map(Picture::rgb).collect();
        let [width, height] = [Picture::WIDTH, Picture::HEIGHT].map(|size| size as u16);
        let mut encoder = gif::Encoder::new(Vec::new(), width, height, &palette).expect(IN_MEMORY);
        encoder.set_repeat(gif::Repeat::Infinite).expect(IN_MEMORY);
        Self { encoder, written: None, waiting: None }
    }

    /// Has `run` take a machine that is drawing to `until`, and adds each frame that ends.
    pub(super) fn film(
        &mut self,
        machine: &mut Machine,
        until: u64,
        mut run: impl FnMut(&mut Machine, u64) -> Stop,
    ) -> Stop {
        loop {
            let frame = machine.frames();
            let stop = run(machine, until.min((frame + 1) * machine.frame_length()));
            if let Some(picture) = machine.last_frame() {
                (frame..machine.frames()).for_each(|_| self.add(picture));
            }
            if stop != Stop::Limit || machine.tstates() >= until {
                return stop;
            }
        }
    }

    /// The file, which ends with `last`.
    pub(super) fn finish(mut self, last: &Picture) -> Vec<u8> {
        if self.waiting.as_ref().is_none_or(|(picture, _)| picture != last) {
            self.add(last);
        }
        self.write_waiting();
        self.encoder.into_inner().expect(IN_MEMORY)
    }

    fn add(&mut self, picture: &Picture) {
        match &mut self.waiting {
            Some((same, delay)) if same == picture && *delay < u16::MAX - FRAME_DELAY => {
                *delay += FRAME_DELAY;
            }
            _ => {
                self.write_waiting();
                self.waiting = Some((picture.clone(), FRAME_DELAY));
            }
        }
    }

    fn write_waiting(&mut self) {
        let has_room = self.encoder.get_ref().len() < Self::MAX_BYTES;
        let Some((picture, delay)) = self.waiting.take().filter(|_| has_room) else { return };
        let [left, top, right, bottom] = changed_part(self.written.as_ref(), &picture);
        let rows = picture.pixels.chunks(WIDTH).take(bottom + 1).skip(top);
        let frame = gif::Frame {
            delay,
            dispose: gif::DisposalMethod::Keep,
            left: left as u16,
            top: top as u16,
            width: (right + 1 - left) as u16,
            height: (bottom + 1 - top) as u16,
            buffer: Cow::Owned(rows.flat_map(|row| &row[left..=right]).copied().collect()),
            ..gif::Frame::default()
        };
        self.encoder.write_frame(&frame).expect(IN_MEMORY);
        self.written = Some(picture);
    }
}

/// Its first and last columns and rows. It has a pixel at least.
fn changed_part(before: Option<&Picture>, now: &Picture) -> [usize; 4] {
    let is_changed = |&at: &usize| before.is_none_or(|it| it.pixels[at] != now.pixels[at]);
    let points = (0..now.pixels.len()).filter(is_changed).map(|at| (at % WIDTH, at / WIDTH));
    let parts = points.map(|(x, y)| [x, y, x, y]);
    parts
        .reduce(|[left, top, right, _], [x, y, ..]| [left.min(x), top, right.max(x), y])
        .unwrap_or_default()
}
