//! A machine's speed, its frame, and the waits that its display causes.

/// A frame lasts about a fiftieth of a second on every model, and emulated time is counted so.
pub const FRAMES_PER_SECOND: u64 = 50;
/// How long a program may run before it is taken to be looping.
pub const TIME_LIMIT_SECONDS: u64 = 5 * 60;

/// The fixed timing of one model, in T-states.
#[derive(Clone, Copy)]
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

impl Timing {
    /// The T-states in so many emulated seconds.
    pub fn seconds(&self, seconds: u64) -> u64 {
        seconds * FRAMES_PER_SECOND * u64::from(self.frame)
    }

    /// The T-states after which a program is taken to be looping: five emulated minutes.
    pub fn time_limit(&self) -> u64 {
        self.seconds(TIME_LIMIT_SECONDS)
    }
}

/// The waits of a ULA, which reads each of the picture's 192 lines in 16 groups of 8 T-states.
pub(super) const fn ula_waits(first_pixel: u32, line: u32) -> Waits {
    let mut table = [0; 0x1_0000];
    let mut group = 0;
    while group < 192 * 16 {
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
