//! As much of a run as passes between two looks at the world outside.

use crate::machine::{Machine, Stop};

/// The time at which a program that began at `origin` has had so many `frames`.
pub fn end_of_frames(machine: &Machine, origin: u64, frames: u64) -> u64 {
    let length = machine.frame_length();
    (origin / length).saturating_add(frames).saturating_mul(length)
}

/// Has `run` take the machine a second further, or to `deadline`. A program that is then writing a
/// file gets up to a second more, so that a FLUSH is not seen or broken off half done.
pub fn stint(
    machine: &mut Machine,
    deadline: u64,
    mut run: impl FnMut(&mut Machine, u64) -> Stop,
) -> Stop {
    let timing = machine.description().timing;
    let [end, latest] =
        [1, 2].map(|seconds| deadline.min(machine.tstates() + timing.seconds(seconds)));
    let mut stop = run(machine, end);
    while stop == Stop::Limit && machine.is_writing_file() && machine.tstates() < latest {
        stop = run(machine, latest.min(machine.tstates() + machine.frame_length()));
    }
    stop
}
