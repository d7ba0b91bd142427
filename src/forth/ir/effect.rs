//! Stack effects.

/// How many cells something takes from the data stack, and how many it leaves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effect {
    pub inputs: u8,
    pub outputs: u8,
}

impl Effect {
    pub const fn new(inputs: u8, outputs: u8) -> Self {
        Self { inputs, outputs }
    }
}
