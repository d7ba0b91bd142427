//! Time: the frame, the place of the picture in it, and the waits that the display causes.

use crate::image::Model;

/// The fixed timing of one model, in T-states.
pub struct Timing {
    pub hertz: u32,
    pub frame: u32,
    pub line: u32,
    /// From the interrupt to the first pixel of the picture.
    pub first_pixel: u32,
    /// How long the frame's interrupt is held; zero if there is none.
    pub interrupt: u32,
    /// How long an access to contended memory waits, by the T-state at which it starts.
    pub waits: &'static Waits,
}

/// Covers every T-state at which the picture is drawn; later ones have no wait.
pub type Waits = [u8; 0x1_0000];

pub const PICTURE_LINES: u32 = 192;
/// The part of a line in which the picture is read from memory.
const PICTURE_TSTATES: u32 = 128;

const fn waits(first_pixel: u32, line: u32) -> Waits {
    let mut table = [0; 0x1_0000];
    let mut group = 0;
    while group < PICTURE_LINES * 16 {
        let start = (first_pixel - 1 + group / 16 * line + group % 16 * 8) as usize;
        let mut offset = 0;
        while offset < 6 {
            table[start + offset] = 6 - offset as u8;
            offset += 1;
        }
        group += 1;
    }
    table
}

static WAITS_48: Waits = waits(14_336, 224);
static WAITS_128: Waits = waits(14_362, 228);

static SPECTRUM_48: Timing = Timing {
    hertz: 3_500_000,
    frame: 69_888,
    line: 224,
    first_pixel: 14_336,
    interrupt: 32,
    waits: &WAITS_48,
};
static SPECTRUM_128: Timing = Timing {
    hertz: 3_546_900,
    frame: 70_908,
    line: 228,
    first_pixel: 14_362,
    interrupt: 36,
    waits: &WAITS_128,
};
static SERIAL_BOARD: Timing =
    Timing { hertz: 7_372_800, frame: 147_456, interrupt: 0, ..SPECTRUM_48 };
static CPM: Timing = Timing { hertz: 4_000_000, frame: 80_000, interrupt: 0, ..SPECTRUM_48 };

impl Timing {
    pub fn of(model: Model) -> &'static Self {
        match model {
            Model::Spectrum48 => &SPECTRUM_48,
            Model::Spectrum128 | Model::Next => &SPECTRUM_128,
            Model::Sbc => &SERIAL_BOARD,
            Model::Cpm => &CPM,
        }
    }

    /// Where in the screen's 6,912 bytes the display is reading at `tstate`, if it is.
    pub fn display_fetch(&self, tstate: u32) -> Option<usize> {
        let since = tstate.checked_sub(self.first_pixel)?;
        let (y, along) = (since / self.line, since % self.line);
        if y >= PICTURE_LINES || along >= PICTURE_TSTATES {
            return None;
        }
        let column = along / 8 * 2 + along % 8 / 4;
        match along % 8 {
            2 | 4 => Some(pixel_offset(y, column)),
            3 | 5 => Some(attribute_offset(y, column)),
            _ => None,
        }
    }
}

/// The place in the screen of the pixels at line `y` and character column `column`.
pub fn pixel_offset(y: u32, column: u32) -> usize {
    ((y & 0xC0) << 5 | (y & 7) << 8 | (y & 0x38) << 2 | column) as usize
}

/// The place of their colours.
pub fn attribute_offset(y: u32, column: u32) -> usize {
    (0x1800 + y / 8 * 32 + column) as usize
}

/// The T-state at which an access to contended memory that is due at `tstate` can start.
#[inline(always)]
pub fn after_wait(waits: &Waits, tstate: u32) -> u32 {
    if tstate < 0x1_0000 { tstate + waits[tstate as usize] as u32 } else { tstate }
}

/// The time, counted by frames.
#[derive(Clone)]
pub struct Clock {
    pub timing: &'static Timing,
    /// Frame interrupts so far. The first frame's is taken to be over, so that a short program
    /// runs undisturbed.
    pub frame: u64,
    /// Since this frame's interrupt. It passes the frame's length by at most one instruction.
    pub tstate: u32,
    /// What `tstate` was at time zero.
    start: u32,
}

impl Clock {
    pub fn new(model: Model, tstate: u32) -> Self {
        let timing = Timing::of(model);
        let tstate = tstate % timing.frame;
        Self { timing, frame: 0, tstate, start: tstate }
    }

    pub fn now(&self) -> u64 {
        self.frame * u64::from(self.timing.frame) + u64::from(self.tstate) - u64::from(self.start)
    }

    /// The value of `tstate` at `time`, or at the frame's end if that is sooner.
    pub fn deadline(&self, time: u64) -> u32 {
        let left = time.saturating_sub(self.now());
        left.saturating_add(self.tstate.into()).min(self.timing.frame.into()) as u32
    }

    pub fn is_interrupting(&self) -> bool {
        self.tstate < self.timing.interrupt && self.frame > 0
    }
}
