//! What code costs, and how long to look for the cheapest.

/// How hard to search.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// About how many nodes may be written in trying places for one loop's values.
    pub(super) trial_nodes: usize,
    /// How many paths are kept in those trials, in a loop's final code, and outside loops.
    pub(super) trial_width: usize,
    pub(super) loop_width: usize,
    pub(super) word_width: usize,
}

impl Effort {
    /// A larger program gets less for each step, so that it still builds at once. The last few
    /// per cent of speed take most of the search.
    pub fn for_steps(steps: usize) -> Self {
        match steps {
            0..500 => Self { trial_nodes: 200, trial_width: 2, loop_width: 6, word_width: 3 },
            500..1200 => Self { trial_nodes: 100, trial_width: 1, loop_width: 3, word_width: 2 },
            1200..2000 => Self { trial_nodes: 50, trial_width: 1, loop_width: 2, word_width: 1 },
            _ => Self { trial_nodes: 24, trial_width: 1, loop_width: 1, word_width: 1 },
        }
    }
}

/// What a T-state costs outside any loop, and what a byte costs.
#[derive(Clone, Copy, Debug)]
pub struct Weights {
    pub time: f64,
    pub size: f64,
}
