//! Copies of the program's past, from which any moment since the oldest can be played again.

use std::collections::VecDeque;

use super::state::State;

/// T-states between checkpoints, which is about what one step back must replay.
const INTERVAL: u64 = 2_000_000;
/// The oldest checkpoints are dropped to keep within this many bytes.
const MEMORY_BOUND: usize = 64 << 20;

/// In order of time, and never empty.
pub struct History {
    checkpoints: VecDeque<State>,
    bound: usize,
}

fn time(state: &State) -> u64 {
    state.session.machine.tstates()
}

impl History {
    pub fn new(first: &State) -> Self {
        Self { checkpoints: VecDeque::from([first.clone()]), bound: MEMORY_BOUND }
    }

    pub fn start(&self) -> u64 {
        time(&self.checkpoints[0])
    }

    pub fn latest(&self) -> &State {
        &self.checkpoints[self.checkpoints.len() - 1]
    }

    pub fn newest_first(&self) -> impl Iterator<Item = &State> {
        self.checkpoints.iter().rev()
    }

    pub fn next_due(&self) -> u64 {
        time(self.latest()) + INTERVAL
    }

    /// Adds the present, in place of any checkpoint of the same moment.
    pub fn record(&mut self, state: &State) {
        self.checkpoints.pop_back_if(|latest| time(latest) == time(state));
        let mut checkpoint = state.clone();
        checkpoint.diagnostics = Default::default();
        self.checkpoints.push_back(checkpoint);
        let mut size: usize = self.checkpoints.iter().map(State::footprint).sum();
        while size > self.bound && self.checkpoints.len() > 1 {
            size -= self.checkpoints.pop_front().map_or(0, |oldest| oldest.footprint());
        }
    }

    pub fn forget_after(&mut self, moment: u64) {
        let kept = self.checkpoints.partition_point(|checkpoint| time(checkpoint) <= moment);
        self.checkpoints.truncate(kept.max(1));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::image::{Image, Model};
    use crate::machine::Machine;
    use crate::run::Session;

    #[test]
    fn the_oldest_checkpoints_make_room() {
        let mut state = State::new(Session::new(Machine::start(Model::Sbc), Image::default()));
        let mut history = History { bound: 3 * state.footprint() + 1000, ..History::new(&state) };
        state.session.machine.jump(crate::z80::Address(0x100));
        for moment in [40, 80, 120, 160, 160] {
            state.session.machine.run(moment);
            history.record(&state);
        }
        assert_eq!(history.newest_first().map(time).collect::<Vec<_>>(), [160, 120, 80]);
    }
}
